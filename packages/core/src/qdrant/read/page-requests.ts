import { LIMITS } from "../../limits.ts";
import type { PageSize } from "./page-size.ts";
import { type Position, pointsLeft, positionAfter, type Scroll } from "./scroll-position.ts";
import { UpcomingIds } from "./upcoming-ids.ts";
import type { Reader, ScrollAnswer, ScrollRequest } from "./wire.ts";

/** A larger answer of several points is refused unread, and asked for again in parts. */
const ANSWER_BYTES = 64 * 1024 * 1024;
/** Pages under way at once: for one partition, and for all. Each partition has one at least. */
const PAGES_AHEAD = { each: 4, all: 16 };
/** What the pages under way for one partition may hold, if they are several. */
const BYTES_AHEAD = 8 * 1024 * 1024;

export interface SentRequest {
  request: ScrollRequest;
  answer: Promise<ScrollAnswer>;
}

/** Sends the requests of one scroll, several of them before their turn. */
export class PageRequests {
  private readonly upcoming: UpcomingIds[];

  constructor(
    private readonly reader: Reader,
    private readonly signal: AbortSignal,
    private readonly scroll: Scroll,
    private readonly size: PageSize,
  ) {
    const idsOnly = { filter: scroll.filter, with_payload: false, with_vector: false };
    this.upcoming = (scroll.shard_keys ?? [undefined]).map(
      (shard_key) => new UpcomingIds((offset, limit) => this.call({ ...idsOnly, offset, limit, shard_key })),
    );
  }

  /** Asks for the page at a position. */
  send(at: Position): SentRequest {
    const { filter, with_payload, with_vector, shard_keys } = this.scroll;
    const limit = Math.min(this.size.points, pointsLeft(this.scroll, at));
    const request = {
      filter,
      with_payload,
      with_vector,
      offset: at.offset,
      limit,
      shard_key: shard_keys?.[at.key],
    };
    const answer = this.call(request);

    // If the consumer stops, nobody waits for a page that was asked for early.
    answer.catch(() => {});
    return { request, answer };
  }

  /** How many pages of this many bytes may be under way at once. */
  depthFor(pageBytes: number): number {
    const share = Math.floor(PAGES_AHEAD.all / this.reader.options.partitions);
    return Math.min(PAGES_AHEAD.each, share, Math.floor(BYTES_AHEAD / (pageBytes + 1)));
  }

  /**
   * Has up to `depth` requests under way: for the page at `next`, which is certain, and for those that are expected
   * after it. A request in `sent` is kept only if it starts where the page before it ends, so a wrong expectation
   * costs time and never a point.
   */
  sendAhead(next: Position, depth: number, sent: readonly SentRequest[]): SentRequest[] {
    const { scroll } = this;
    const upcoming = depth > 1 ? this.upcoming[next.key] : undefined;
    const ids =
      next.offset === undefined
        ? undefined
        : upcoming?.idsFrom(next.offset, this.size.points, pointsLeft(scroll, next));
    const requests: SentRequest[] = [];

    for (let at = next; pointsLeft(scroll, at) > 0 && at.key === next.key; ) {
      const earlier = sent[requests.length];
      const page = earlier && this.fits(earlier.request, at) ? earlier : this.send(at);
      const asked = page.request.limit;
      const following = ids?.[at.points + asked - next.points];

      if (requests.push(page) >= depth || following === undefined) break;
      at = positionAfter(scroll, at, { asked, read: asked, next: following });
    }
    return requests;
  }

  private fits({ offset, limit, shard_key }: ScrollRequest, at: Position): boolean {
    const { scroll } = this;
    return (
      offset === at.offset && limit <= pointsLeft(scroll, at) && shard_key === scroll.shard_keys?.[at.key]
    );
  }

  private call(request: ScrollRequest): Promise<ScrollAnswer> {
    const { wire, options } = this.reader;
    const maxBytes = request.limit > 1 ? ANSWER_BYTES : LIMITS.blockBytes;
    return wire.scroll(
      options.collection,
      { ...request, consistency: options.consistency },
      { signal: this.signal, maxBytes },
    );
  }
}
