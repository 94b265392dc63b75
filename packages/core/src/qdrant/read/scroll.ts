import { setImmediate as nextTurn } from "node:timers/promises";
import { LIMITS } from "../../limits.ts";
import { withRetry } from "../../retry.ts";
import { throwIfAborted } from "../../vecferry-error.ts";
import type { Session } from "../connection.ts";
import { compareIds, type PointId, type ShardKey } from "../point.ts";
import { recycle } from "../pooled-buffer.ts";
import { hasCode, malformedAnswer } from "../server-error.ts";
import type { Reader, ScrollAnswer, ScrollRequest, Selection, StoredPoint } from "./wire.ts";

/** The points with `from <= id < to`, under each of the shard keys in turn. */
export type Range = {
  shard_keys?: ShardKey[];
  from?: PointId;
  to?: PointId;
};

/** Where a scroll of a range goes on. Checkpoints store it. */
export type Position = {
  /** An index into the range's shard keys. */
  key: number;
  offset?: PointId;
  /** Points read so far. */
  points: number;
  /** Points asked for so far, which is what `max_pages` counts. */
  asked: number;
};

export type Scroll = Selection &
  Range & {
    page_size: number;
    limit?: number;
    max_asked?: number;
  };

export interface Page {
  points: StoredPoint[];
  bytes: number;
  after: Position;
}

/** Pages shrink to about this size, so that large points do not fill memory. */
const PAGE_BYTES = 16 * 1024 * 1024;

/** Scrolls a range page by page. The next page is on its way while one is decoded and consumed. */
export async function* scrollPages(
  { client, wire, options }: Reader,
  session: Session,
  scroll: Scroll,
  start?: Position,
): AsyncGenerator<Page> {
  const { filter, with_payload, with_vector, from, to, limit = Infinity, max_asked = Infinity } = scroll;
  const keys = scroll.shard_keys ?? [undefined];
  let ceiling = scroll.page_size;
  let size = ceiling;

  type Fetch = { request: ScrollRequest; answer: Promise<ScrollAnswer> };
  let ahead: Fetch | undefined;

  const wanted = (at: Position) =>
    at.key < keys.length ? Math.min(size, limit - at.points, max_asked - at.asked) : 0;

  function fetch(at: Position): Fetch {
    const request = {
      filter,
      with_payload,
      with_vector,
      offset: at.offset,
      limit: wanted(at),
      shard_key: keys[at.key],
    };
    const maxBytes = request.limit > 1 ? 4 * PAGE_BYTES : LIMITS.blockBytes;
    const answer = wire.scroll(options.collection, request, { signal: session.signal, maxBytes });

    // If the consumer stops, nobody waits for the page ahead.
    answer.catch(() => {});
    return { request, answer };
  }

  function advance(
    at: Position,
    { limit: asked }: ScrollRequest,
    next: PointId | undefined,
    count: number,
  ): Position {
    const points = at.points + count;
    const ends = next === undefined || (to !== undefined && compareIds(next, to) >= 0);
    if (ends) return { key: at.key + 1, offset: from, points, asked: at.asked + count };
    return { key: at.key, offset: next, points, asked: at.asked + asked };
  }

  async function attempt(at: Position): Promise<Page> {
    const { request, answer: pending } = ahead ?? fetch(at);
    ahead = undefined;

    const answer = await pending.catch((error: unknown) => {
      if (!hasCode(error, "too_large") || request.limit === 1) throw error;
      const allowed = Number(/Limit exceeded \d+ > (\d+)/.exec(error.message)?.[1] ?? Infinity);
      size = ceiling = Math.max(1, allowed < request.limit ? allowed : request.limit >> 2);
      return undefined;
    });
    if (!answer) return attempt(at);

    if (answer.next !== undefined && answer.next === request.offset) {
      throw malformedAnswer(client.address, "its next page is this page again");
    }
    size = Math.max(
      1,
      Math.min(ceiling, Math.floor((request.limit * PAGE_BYTES) / (answer.bytes.length + 1))),
    );

    const guess = advance(at, request, answer.next, request.limit);
    const next = wanted(guess) > 0 ? fetch(guess) : undefined;
    // The request leaves at the event loop's next turn, which decoding would hold up.
    if (next) await nextTurn();

    const decoded = answer.decode();
    recycle(answer.bytes);

    const inRange = to === undefined ? decoded : decoded.filter(({ id }) => compareIds(id, to) < 0);
    const points = inRange.slice(0, limit - at.points);
    ahead = next;
    return { points, bytes: answer.bytes.length, after: advance(at, request, answer.next, points.length) };
  }

  for (let at = start ?? { key: 0, offset: from, points: 0, asked: 0 }; wanted(at) > 0; ) {
    const page = await withRetry(() => attempt(at), session.policy);
    at = page.after;
    if (page.points.length > 0) yield page;
    throwIfAborted(session.signal);
  }
}
