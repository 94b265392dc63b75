import type { Reject } from "../../contract/reject.ts";
import { withRetry } from "../../retry.ts";
import type { Row } from "../../values/value.ts";
import type { Session } from "../connection.ts";
import type { PointId, ShardKey } from "../point.ts";
import { type PooledBuffer, recycle } from "../pooled-buffer.ts";
import { hasCode } from "../server-error.ts";
import { needsExisting } from "./mapping/mapping-options.ts";
import type { Writer } from "./writer.ts";

/** A point and the row that it came from. */
export interface Entry {
  id: PointId;
  number: number;
  /** For a reject. */
  row(): Row;
  /** Where its bytes are in the batch's buffer. */
  start: number;
  end: number;
}

export interface Batch {
  entries: Entry[];
  buffer: PooledBuffer;
  shardKeys?: ShardKey[];
  /** An attempt has failed, so a socket may still be reading the buffer. */
  retried?: boolean;
}

export interface SenderContext {
  writer: Writer;
  session: Session;
  collection: string;
  /** The most points and bytes in a request. The sender lowers them when the server refuses a size. */
  limits: { points: number; bytes: number };
  /** Ends the waits between attempts, and leaves requests under way to finish. */
  giveUp: AbortSignal;
  /** The column to name when a row's id is unknown. */
  idColumn: string | undefined;
  onWritten(entries: readonly Entry[], shardKeys: ShardKey[] | undefined): void;
  onReject(reject: Reject): Promise<void>;
  /** Called for each row that `unknown_ids` passes over. */
  onSkipped(): void;
}

/** Gets one batch onto the server, in as many attempts and pieces as it takes, keeping its order. */
export function createBatchSender(context: SenderContext): (batch: Batch) => Promise<void> {
  const { writer, session, collection, limits } = context;
  const { operation, ordering, unknown_ids } = writer.options;
  const policy = { ...session.policy, signal: context.giveUp };
  // The switch to a staging collection must find every point applied.
  const wait = writer.options.wait || collection !== writer.collection;

  async function send(entries: readonly Entry[], batch: Batch): Promise<void> {
    const [first] = entries;
    if (!first) return;
    if (entries.length > limits.points) return inPieces(entries, limits.points, batch);

    const request = {
      collection,
      operation,
      ordering,
      wait,
      shardKeys: batch.shardKeys,
      points: bytesOf(entries, batch),
    };
    const attempt = () =>
      writer.wire.send(request, session.signal).catch((error: unknown) => {
        batch.retried = true;
        // When the size is only suspected, halving is a better next attempt than the same request.
        throw entries.length > 1 && hasCode(error, "too_large")
          ? error.amend(error.message, { transient: false })
          : error;
      });

    try {
      await withRetry(attempt, policy);
      context.onWritten(entries, batch.shardKeys);
    } catch (error) {
      if (!hasCode(error, "too_large") || error.transient) throw error;
      if (entries.length === 1) {
        return context.onReject({
          row: first.number,
          reason: `the point ${first.id} is too large by itself. ${error.message}`,
          value: first.row(),
        });
      }

      const half = Math.ceil(entries.length / 2);
      const bytes = entries.reduce((sum, entry) => sum + entry.end - entry.start, 0);
      if (/rate limit|Limit exceeded/i.test(error.message)) limits.points = Math.min(limits.points, half);
      else limits.bytes = Math.min(limits.bytes, Math.ceil(bytes / 2));
      await inPieces(entries, half, batch);
    }
  }

  async function inPieces(entries: readonly Entry[], size: number, batch: Batch): Promise<void> {
    for (let start = 0; start < entries.length; start += size)
      await send(entries.slice(start, start + size), batch);
  }

  /** Qdrant applies such a batch in part and names one unknown id at most, or none for a delete. */
  async function onlyExisting({ entries, shardKeys }: Batch): Promise<Entry[]> {
    const found = new Set(
      await session.api.findIds(collection, { ids: entries.map(({ id }) => id), shardKeys }),
    );

    for (const { id, number, row } of entries) {
      if (found.has(id)) continue;
      if (unknown_ids === "ignore") {
        context.onSkipped();
        continue;
      }
      const reason = `the collection has no point with the id ${id}; set unknown_ids "ignore" to pass over such rows`;
      await context.onReject({ row: number, column: context.idColumn, reason, value: row() });
    }
    return entries.filter(({ id }) => found.has(id));
  }

  return async (batch) => {
    await send(needsExisting(operation) ? await onlyExisting(batch) : batch.entries, batch);
    if (!batch.retried) recycle(batch.buffer.bytes);
  };
}

/** The entries' bytes in as few pieces as there can be. */
function bytesOf(entries: readonly Entry[], { buffer: { bytes } }: Batch): Uint8Array[] {
  const runs: { start: number; end: number }[] = [];

  for (const { start, end } of entries) {
    const last = runs.at(-1);
    if (last?.end === start) last.end = end;
    else runs.push({ start, end });
  }
  return runs.map(({ start, end }) => bytes.subarray(start, end));
}
