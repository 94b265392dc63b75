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

/** Pages shrink to about this size, so that large points do not fill memory. */
const PAGE_BYTES = 16 * 1024 * 1024;
/** Pages under way at once, over all partitions. Each partition has one at least. */
const PAGES_AHEAD = 4;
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

  type Fetch = { request: ScrollRequest; answer: Promise<ScrollAnswer> };
  let ahead: Fetch[] = [];
  const scouts = keys.map(
    (shard_key) =>
      new PageScout((offset, limit) =>
        wire.scroll(
          options.collection,
          { filter, with_payload: false, with_vector: false, offset, limit, shard_key },
          { signal: session.signal, maxBytes: PAGE_BYTES },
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
    const maxBytes = request.limit > 1 ? 4 * PAGE_BYTES : LIMITS.blockBytes;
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
   * kept only while it is the very one wanted, so a wrong guess costs time and never a point.
   */
  function fetchAhead(next: Position, count: number, underWay: readonly Fetch[]): Fetch[] {
    const places = [next];
    if (count > 1 && next.offset !== undefined) {
      for (const offset of scouts[next.key]?.startsAfter(next.offset, size, count - 1, left(next)) ?? []) {
        const last = places.at(-1) as Position;
        const place = advance(last, wanted(last), offset, wanted(last));
        if (place.key !== next.key) break;
        places.push(place);
      }
    }

    return places
      .filter((place) => wanted(place) > 0)
      .map((place, index) => {
        const sent = underWay[index];
        const { offset, limit, shard_key } = sent?.request ?? {};
        const same = offset === place.offset && limit === wanted(place) && shard_key === keys[place.key];
        return sent && same ? sent : fetch(place);
      });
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
    size = Math.max(
      1,
      Math.min(ceiling, Math.floor((request.limit * PAGE_BYTES) / (answer.bytes.length + 1))),
    );

    // A read that ends within two pages sends no scout.
    const room = at.points === 0 ? 1 : Math.floor(BYTES_AHEAD / (answer.bytes.length + 1));
    const count = Math.max(underWay.length, Math.min(room, Math.ceil(PAGES_AHEAD / options.partitions)));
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
