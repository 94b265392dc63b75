import { setImmediate as nextTurn } from "node:timers/promises";
import { LIMITS } from "../../limits.ts";
import { withRetry } from "../../retry.ts";
import { throwIfAborted } from "../../vecferry-error.ts";
import type { Session } from "../connection.ts";
import { compareIds, type PointId, type ShardKey } from "../point.ts";
import { recycle } from "../pooled-buffer.ts";
import { hasCode, malformedAnswer } from "../server-error.ts";
import { PageScout } from "./page-scout.ts";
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

/** A larger answer of several points is refused unread, and asked for again in parts. */
const ANSWER_BYTES = 64 * 1024 * 1024;
/** Pages under way at once: for one partition, and for all. Each partition has one at least. */
const PAGES_AHEAD = { each: 4, all: 16 };
/** What the pages under way for one partition may hold, if they are several. */
const BYTES_AHEAD = 8 * 1024 * 1024;

/** Scrolls a range page by page. The next pages are on their way while one is decoded and consumed. */
export async function* scrollPages(
  { client, wire, options }: Reader,
  session: Session,
  scroll: Scroll,
  { start, payloadAsJson }: { start?: Position; payloadAsJson?: boolean } = {},
): AsyncGenerator<Page> {
  const { filter, with_payload, with_vector, from, to, limit = Infinity, max_asked = Infinity } = scroll;
  const keys = scroll.shard_keys ?? [undefined];
  let ceiling = scroll.page_size;
  let size = ceiling;
  const depth = Math.min(PAGES_AHEAD.each, Math.floor(PAGES_AHEAD.all / options.partitions));

  type Fetch = { request: ScrollRequest; answer: Promise<ScrollAnswer> };
  let ahead: Fetch[] = [];
  const scouts = keys.map(
    (shard_key) =>
      new PageScout((offset, limit) =>
        wire.scroll(
          options.collection,
          { filter, with_payload: false, with_vector: false, offset, limit, shard_key },
          { signal: session.signal, maxBytes: ANSWER_BYTES },
        ),
      ),
  );

  const left = (at: Position) =>
    at.key < keys.length ? Math.min(limit - at.points, max_asked - at.asked) : 0;
  const wanted = (at: Position) => Math.min(size, left(at));

  function fetch(at: Position): Fetch {
    const request = {
      filter,
      with_payload,
      with_vector,
      offset: at.offset,
      limit: wanted(at),
      shard_key: keys[at.key],
    };
    const maxBytes = request.limit > 1 ? ANSWER_BYTES : LIMITS.blockBytes;
    const answer = wire.scroll(options.collection, request, { signal: session.signal, maxBytes });

    // If the consumer stops, nobody waits for the page ahead.
    answer.catch(() => {});
    return { request, answer };
  }

  function advance(at: Position, asked: number, next: PointId | undefined, count: number): Position {
    const points = at.points + count;
    const ends = next === undefined || (to !== undefined && compareIds(next, to) >= 0);
    if (ends) return { key: at.key + 1, offset: from, points, asked: at.asked + count };
    return { key: at.key, offset: next, points, asked: at.asked + asked };
  }

  /**
   * The page at `next`, which is certain, and those that the scout expects after it. A page that is under way is
   * kept only if it starts where the one before it ends, so a wrong guess costs time and never a point.
   */
  function fetchAhead(next: Position, count: number, underWay: readonly Fetch[]): Fetch[] {
    const scout = count > 1 ? scouts[next.key] : undefined;
    const ids = next.offset === undefined ? undefined : scout?.idsFrom(next.offset, size, left(next));
    const pages: Fetch[] = [];

    for (let at = next; wanted(at) > 0 && at.key === next.key; ) {
      const sent = underWay[pages.length];
      const fits = sent && sent.request.offset === at.offset && sent.request.limit <= left(at);
      const page = fits && sent.request.shard_key === keys[at.key] ? sent : fetch(at);
      const asked = page.request.limit;
      const offset = ids?.[at.points + asked - next.points];

      if (pages.push(page) >= count || offset === undefined) break;
      at = advance(at, asked, offset, asked);
    }
    return pages;
  }

  async function attempt(at: Position): Promise<Page> {
    const [{ request, answer: pending } = fetch(at), ...underWay] = ahead;
    ahead = [];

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
    const fitting = Math.floor((request.limit * options.page_bytes) / (answer.bytes.length + 1));
    size = Math.max(1, Math.min(ceiling, fitting));

    // A read that ends within two pages sends no scout.
    const room = at.points === 0 ? 1 : Math.floor(BYTES_AHEAD / (answer.bytes.length + 1));
    const count = Math.max(underWay.length, Math.min(room, depth));
    const next = fetchAhead(advance(at, request.limit, answer.next, request.limit), count, underWay);
    // The requests leave at the event loop's next turn, which decoding would hold up.
    if (next.length > 0) await nextTurn();

    const decoded = answer.decode(payloadAsJson);
    recycle(answer.bytes);

    const inRange = to === undefined ? decoded : decoded.filter(({ id }) => compareIds(id, to) < 0);
    const points = inRange.slice(0, limit - at.points);
    ahead = next;
    return {
      points,
      bytes: answer.bytes.length,
      after: advance(at, request.limit, answer.next, points.length),
    };
  }

  for (let at = start ?? { key: 0, offset: from, points: 0, asked: 0 }; wanted(at) > 0; ) {
    const page = await withRetry(() => attempt(at), session.policy);
    at = page.after;
    if (page.points.length > 0) yield page;
    throwIfAborted(session.signal);
  }
}
