// A snapshot can be shared only while the transaction that exported it stays open. This is the one connection that
// outlives the call that made it. It takes no lock on any table, and never keeps the process alive.
import type { Database } from "../connection/database.ts";
import type { Session } from "../connection/session.ts";

/** An open snapshot holds back VACUUM, so one that no split of this process is reading is given up. */
const IDLE_MS = 120_000;

interface Holder {
  session: Session;
  /** The ids of the splits that have not been read to their end. */
  unread: Set<string>;
  readers: number;
  timer: NodeJS.Timeout;
}

const holders = new Map<string, Holder>();

const holderKey = (database: Database, snapshot: string) => `${database.url} ${snapshot}`;

export type SharedSnapshot = {
  /** What `SET TRANSACTION SNAPSHOT` takes. */
  id: string;
  /** The transactions that it sees. A later snapshot with the same text sees the same rows. */
  sees: string;
};

/** Exports a snapshot, and holds it until each of the splits has been read. */
export async function holdSnapshot(
  database: Database,
  splitIds: string[],
  signal: AbortSignal | undefined,
): Promise<SharedSnapshot> {
  const session = await database.connect(signal);
  try {
    await database.begin(session, "snapshot");
    const snapshot = await session.value<SharedSnapshot>(
      "json_build_object('id', pg_export_snapshot(), 'sees', txid_current_snapshot()::text)",
    );

    const key = holderKey(database, snapshot.id);
    const timer = setTimeout(() => (holder.readers > 0 ? timer.refresh() : release(key)), IDLE_MS).unref();
    const holder: Holder = { session, unread: new Set(splitIds), readers: 0, timer };
    holders.set(key, holder);
    session.socket.unref();
    return snapshot;
  } catch (error) {
    await session.close();
    throw error;
  }
}

/** Keeps a snapshot of this process while a split is read. Call the result when the read ends, however it ends. */
export function useSnapshot(
  database: Database,
  { id }: SharedSnapshot,
  splitId: string,
): (outcome: { jobStopped: boolean }) => Promise<void> {
  const key = holderKey(database, id);
  const holder = holders.get(key);
  if (holder) holder.readers++;

  return async ({ jobStopped }) => {
    if (!holder) return;
    holder.readers--;
    holder.unread.delete(splitId);
    if (jobStopped || (holder.unread.size === 0 && holder.readers === 0)) await release(key);
    else if (holders.has(key)) holder.timer.refresh();
  };
}

async function release(key: string): Promise<void> {
  const holder = holders.get(key);
  if (!holder) return;

  holders.delete(key);
  clearTimeout(holder.timer);
  holder.session.socket.ref();
  await holder.session.close();
}
