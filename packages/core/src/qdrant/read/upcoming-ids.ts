import { compareIds, type PointId } from "../point.ts";
import { recycle } from "../pooled-buffer.ts";
import type { ScrollAnswer } from "./wire.ts";

const PAGES_A_REQUEST = 16;
const MAX_IDS = 16_384;
/** Strict mode may refuse these requests or count them against a rate, so a failure ends them for a while. */
const PAUSED_PAGES = 256;

/**
 * A scroll learns where a page starts only from the page before. Ids alone are cheap to scroll, so this class
 * reads them early and tells where later pages will probably start. Nobody waits for it, and it may be wrong.
 */
export class UpcomingIds {
  private ids: PointId[] = [];
  /** The id that follows `ids`. */
  private next: PointId | undefined;
  private state: "idle" | "asking" | "finished" = "idle";
  private paused = 0;

  constructor(private readonly scrollIds: (offset: PointId, limit: number) => Promise<ScrollAnswer>) {}

  /** The ids known from `offset` on, for a read that wants `left` more points in pages of `size`. */
  idsFrom(offset: PointId, size: number, left: number): readonly PointId[] {
    const at = this.ids.findIndex((id) => compareIds(id, offset) >= 0);
    this.ids.splice(0, at < 0 ? this.ids.length : at);

    const limit = Math.min(size * PAGES_A_REQUEST, MAX_IDS, left - this.ids.length);
    if (this.paused > 0) this.paused--;
    else if (this.state === "idle" && limit > size && this.ids.length < limit)
      void this.ask(this.ids.length > 0 ? (this.next as PointId) : offset, limit);

    return this.ids[0] === offset ? this.ids : [];
  }

  private async ask(offset: PointId, limit: number): Promise<void> {
    this.state = "asking";
    try {
      const answer = await this.scrollIds(offset, limit);
      for (const { id } of answer.decode()) this.ids.push(id);
      recycle(answer.bytes);
      this.next = answer.next;
      this.state = answer.next === undefined ? "finished" : "idle";
    } catch {
      // The pages themselves report whatever is wrong with the server.
      this.state = "idle";
      this.paused = PAUSED_PAGES;
    }
  }
}
