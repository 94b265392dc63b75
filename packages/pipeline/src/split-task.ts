import { type Job, type Reject, rejectError, type Sink, type Split, type TaskResult } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { Ledger, Stage } from "./ledger.ts";
import type { SplitCounts } from "./progress.ts";
import { type Route, readSplit } from "./read-split.ts";
import type { RejectedRow } from "./rejects-file.ts";

export interface TaskHooks {
  /** The job has other splits, so a position must name its own. */
  namesSplit: boolean;
  /** Files a reject before it returns. Without it, the first reject is an error. */
  onReject?: (reject: RejectedRow) => unknown;
  onProgress: (splitId: string, counts: SplitCounts) => void;
}

/** Moves one split from its source to a sink. */
export class SplitTask {
  private readonly batches: AsyncGenerator<RecordBatch>;
  private peeked: IteratorResult<RecordBatch> | undefined;

  constructor(
    private readonly route: Route,
    readonly split: Split,
    readonly ledger: Ledger,
    private readonly hooks: TaskHooks,
  ) {
    this.batches = readSplit(route, split, ledger, (reject, stage, nth) => this.reject(reject, stage, nth));
  }

  /** Reads the first batch ahead of `run`, and tells whether there is one. */
  async peek(): Promise<RecordBatch | undefined> {
    this.peeked = await this.batches.next();
    return this.peeked.value;
  }

  /** Frees the source of a task that was peeked at and will not run. */
  async close(): Promise<void> {
    await this.batches.return(undefined).catch(() => {});
  }

  async run(to: Sink, job: Job): Promise<TaskResult> {
    const { ledger, split } = this;
    const earlier = ledger.stored;
    let written = earlier;
    const report = () => this.hooks.onProgress(split.id, ledger.counts(written));

    const writer = await to.open(job, {
      id: split.id,
      offset: ledger.handled,
      signal: this.route.signal,
      onReject: (reject) => this.reject({ ...reject, row: ledger.position(reject.row) }, "sink", reject.row),
      onNotice: this.route.onNotice,
      onConfirmed(progress) {
        ledger.confirm(progress.handled);
        written = earlier + progress.written;
        report();
      },
    });

    try {
      if (this.peeked && !this.peeked.done) await writer.write(this.peeked.value);
      this.peeked = undefined;
      for await (const batch of this.batches) {
        await writer.write(batch);
        report();
      }

      const own = await writer.commit();
      written = earlier + own.written;
      ledger.finish({ ...own, written });
      report();
      return { ...own, written };
    } catch (error) {
      await writer.abort();
      throw error;
    }
  }

  private reject(reject: Reject, stage: Stage | "sink", n: number): unknown {
    const { onReject, namesSplit } = this.hooks;
    if (this.ledger.isFiled(stage, n)) return undefined;

    const { row, location, column, reason, value, layout } = reject;
    const split = namesSplit ? this.split.id : undefined;
    if (!onReject) throw rejectError({ ...reject, location: location ?? (split && `split ${split}`) });

    // Filing and counting happen in one tick, so no checkpoint sees one without the other.
    const pending = onReject({ position: row, split, location, column, reason, row: value, layout });
    this.ledger.file(stage, n);
    return pending;
  }
}
