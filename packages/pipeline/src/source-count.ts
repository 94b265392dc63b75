import { type NoticeHandler, rowsText, type ScanRequest, type Source, VecferryError } from "@vecferry/core";
import { pipelineNotices } from "./notices.ts";

/** What a job has read of its source. */
export interface RowsRead {
  /** Rows that passed the filters and the limit. */
  taken: number;
  /** Rows that the source rejected. Its count may or may not include them, since they could not be filtered. */
  unreadable: number;
}

/** After these, planning would only wait as long again to fail in the same way. */
const FATAL_CODES = ["aborted", "unreachable", "unavailable"];

/** Compares the rows that a job reads with the source's own count, taken before and after. */
export class SourceCount {
  /** Undefined if the source cannot count itself, or the job has a limit. */
  before: number | undefined;
  private failure: VecferryError | undefined;

  constructor(
    private readonly from: Source,
    private readonly request: ScanRequest,
  ) {}

  /** Call it before planning: a plan may fix the rows, and a row that is added after that must move the count. */
  async start(): Promise<void> {
    if (this.request.limit === undefined) this.before = await this.count();
  }

  /** Throws if the source stood still and yet gave other rows than it counts. */
  async check({ taken, unreadable }: RowsRead, onNotice: NoticeHandler): Promise<void> {
    const { from, before } = this;
    const { limit } = this.request;
    const comparable = limit === undefined ? before !== undefined : taken < limit;
    const after = comparable ? await this.count() : undefined;

    if (this.failure) {
      const message = `${from.name} could not count its rows, so the rows read are not checked against that.`;
      onNotice(pipelineNotices.source_not_counted(`${message} ${this.failure.message}`));
    }
    if (after === undefined) return;

    if (before !== undefined && before !== after) {
      const change = `${from.name} had ${rowsText(before)} before the read and ${rowsText(after)} after it`;
      const effect = "Rows that were added, changed or deleted meanwhile may be missing or out of date";
      onNotice(pipelineNotices.source_count_moved(`${change}. ${effect}.`, Math.abs(after - before)));
      return;
    }

    const gap = Math.max(taken - after, after - taken - unreadable);
    if (gap <= 0) return;

    const problem = `${from.name} counts ${rowsText(after)}, but reading it gave ${rowsText(taken + unreadable)}.`;
    // A source that can resume while it changes is one whose rows may come and go in equal numbers.
    if (before !== undefined && !from.confirmResume) throw new VecferryError("mismatch", problem);
    onNotice(pipelineNotices.source_count_moved(`${problem} It may have changed during the read.`, gap));
  }

  private async count(): Promise<number | undefined> {
    try {
      return await this.from.count?.(this.request);
    } catch (cause) {
      this.failure = VecferryError.from(cause);
      if (FATAL_CODES.includes(this.failure.code)) throw cause;
      return undefined;
    }
  }
}
