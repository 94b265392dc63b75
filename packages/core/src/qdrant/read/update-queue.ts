import { setTimeout as delay } from "node:timers/promises";
import type { NoticeHandler } from "../../contract/notice.ts";
import type { JsonObject } from "../../values/value.ts";
import { section } from "../collection.ts";
import type { Session } from "../connection.ts";
import type { FoundCollection } from "./find-collection.ts";
import { readNotices } from "./notices.ts";
import { FIRST_ID, scrollPoints } from "./scroll.ts";

const POLL_MS = 50;
/** A writer that never pauses can keep the queue from ever being empty. */
const MAX_SECONDS_WITHOUT_PROGRESS = 10;

/** Qdrant reports its queue from 1.17 on. Deferred points are stored, but hidden from reads until they are indexed. */
function queuedUpdates(info: JsonObject | undefined): number {
  const { length, deferred_points } = section(info, "update_queue");
  return Number(length ?? 0) + Number(deferred_points ?? 0);
}

/**
 * Waits for the writes that Qdrant has acknowledged but not yet applied, as it does with `wait=false`. It waits for as
 * long as the queue keeps shrinking.
 */
export async function awaitQueuedUpdates(
  { reader, info }: FoundCollection,
  session: Session,
  onNotice: NoticeHandler,
): Promise<void> {
  const { collection, timeout } = reader.options;
  const patienceMs = Math.min(timeout, MAX_SECONDS_WITHOUT_PROGRESS) * 1000;
  let queued = queuedUpdates(info);
  if (queued === 0) return;

  for (let shortest = queued, progressAt = Date.now(); queued > 0; ) {
    if (Date.now() - progressAt > patienceMs) {
      const message = `Qdrant has acknowledged writes to "${collection}" that it has not applied, and its queue is not shrinking. The read may miss them. Pause the writers, or catch up with sync.`;
      return onNotice(readNotices.updates_still_queued(message, queued));
    }

    // The next call throws if the session was aborted.
    await delay(POLL_MS, undefined, { signal: session.signal }).catch(() => {});
    queued = queuedUpdates(await session.api.collectionInfo(collection));
    if (queued < shortest) [shortest, progressAt] = [queued, Date.now()];
  }

  // The last update leaves the queue before it is applied. A scroll waits for it, which a count does not.
  await scrollPoints(reader, session, FIRST_ID);
}
