import { setImmediate as nextTurn } from "node:timers/promises";
import { withRetry } from "../../retry.ts";
import { throwIfAborted } from "../../vecferry-error.ts";
import type { Session } from "../connection.ts";
import { compareIds } from "../point.ts";
import { recycle } from "../pooled-buffer.ts";
import { malformedAnswer } from "../server-error.ts";
import { PageRequests, type SentRequest } from "./page-requests.ts";
import { PageSize } from "./page-size.ts";
import { firstPosition, type Position, pointsLeft, positionAfter, type Scroll } from "./scroll-position.ts";
import type { Reader, StoredPoint } from "./wire.ts";

export interface Page {
  points: StoredPoint[];
  bytes: number;
  after: Position;
}

/** Scrolls a range page by page. The next pages are on their way while one is decoded and consumed. */
export async function* scrollPages(
  reader: Reader,
  session: Session,
  scroll: Scroll,
  { start, payloadAsJson }: { start?: Position; payloadAsJson?: boolean } = {},
): AsyncGenerator<Page> {
  const { to, limit = Infinity } = scroll;
  const size = new PageSize(scroll.page_size, reader.options.page_bytes);
  const requests = new PageRequests(reader, session.signal, scroll, size);
  let sent: SentRequest[] = [];

  async function attempt(at: Position): Promise<Page> {
    const [{ request, answer: pending } = requests.send(at), ...later] = sent;
    const asked = request.limit;
    // After a failure, the next attempt starts with no request under way.
    sent = [];

    const answer = await pending.catch((error: unknown) => {
      if (!size.shrinkAfter(error, asked)) throw error;
    });
    if (!answer) return attempt(at);

    const { next, bytes } = answer;
    if (next !== undefined && next === request.offset) {
      throw malformedAnswer(reader.client.address, "its next page is this page again");
    }
    size.adjust(asked, bytes.length);

    // After the first page only one request leaves, so a read that ends within two pages never scrolls ids.
    const depth = Math.max(later.length, at.points === 0 ? 1 : requests.depthFor(bytes.length));
    const ahead = requests.sendAhead(positionAfter(scroll, at, { asked, read: asked, next }), depth, later);
    // The requests leave at the event loop's next turn, which decoding would hold up.
    if (ahead.length > 0) await nextTurn();

    const decoded = answer.decode(payloadAsJson);
    recycle(bytes);

    const inRange = to === undefined ? decoded : decoded.filter(({ id }) => compareIds(id, to) < 0);
    const points = inRange.slice(0, limit - at.points);
    sent = ahead;
    return {
      points,
      bytes: bytes.length,
      after: positionAfter(scroll, at, { asked, read: points.length, next }),
    };
  }

  for (let at = start ?? firstPosition(scroll); pointsLeft(scroll, at) > 0; ) {
    const page = await withRetry(() => attempt(at), session.policy);
    at = page.after;
    if (page.points.length > 0) yield page;
    throwIfAborted(session.signal);
  }
}

/** All the points of a scroll that is known to be short. */
export async function scrollPoints(reader: Reader, session: Session, scroll: Scroll): Promise<StoredPoint[]> {
  const pages: StoredPoint[][] = [];
  for await (const { points } of scrollPages(reader, session, scroll)) pages.push(points);
  return pages.flat();
}

/** A scroll of the first point's id and shard key, and nothing else. */
export const FIRST_ID: Scroll = { with_payload: false, with_vector: false, page_size: 1, limit: 1 };
