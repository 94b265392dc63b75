import type { NoticeHandler, NoticeReport } from "../../contract/notice.ts";

/**
 * Adds up what a task reports for each row, so that the job hears of it once a batch. The first report of a kind
 * is passed on at once, which lets a strict job stop before the row is sent.
 */
export class NoticeCounter {
  private readonly counts = new Map<NoticeReport, number>();

  constructor(private readonly notify: NoticeHandler) {}

  /** Reports of one kind must be the same object. */
  add(report: NoticeReport): void {
    const count = this.counts.get(report);
    if (count === undefined) this.notify(report);
    this.counts.set(report, count === undefined ? 0 : count + 1);
  }

  flush(): void {
    for (const [report, count] of this.counts) {
      this.counts.set(report, 0);
      if (count > 0) this.notify({ ...report, count });
    }
  }
}
