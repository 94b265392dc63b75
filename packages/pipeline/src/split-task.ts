import {
  checkTaskBalance,
  IdRecorder,
  isBalanced,
  type Job,
  type NoticeHandler,
  NoticeLog,
  type PackedIds,
  type Reject,
  rejectError,
  type Sink,
  type Split,
  type TaskResult,
  type TaskWriter,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { SplitResult } from "./engine.ts";
import type { SplitCounts } from "./progress.ts";
import type { RateLimiter } from "./rate-limiter.ts";
import { readSplit } from "./read/read-split.ts";
import type { RowReading } from "./read/row-reading.ts";
import type { RejectStage, SplitState } from "./read/split-state.ts";
import { SplitTracker } from "./read/split-tracker.ts";
import type { RejectedRow } from "./rejects-file.ts";

export interface SplitTaskOptions {
  /** The job has other splits, so a row's number must name its own. */
  namesSplit: boolean;
  /** Where an earlier run left the split. */
  state?: SplitState;
  /** The split may be resumed in the middle. */
  resumable?: boolean;
  rate?: RateLimiter;
  /** Records a reject before it returns, and stops the job by rejecting. Without it, the first reject is an error. */
  onReject?: (reject: RejectedRow) => unknown;
  onNotice?: NoticeHandler;
  onProgress?: (splitId: string, counts: SplitCounts) => void;
}

/** Moves one split from its source to a sink, and checks that its rows add up. */
export class SplitTask {
  readonly tracker: SplitTracker;
  /** The sink's counts did not add up, so nothing that it has confirmed can be trusted. */
  isUnbalanced = false;
  /** The task has failed, and rows that the sink has not confirmed may have reached the target. */
  hasUnconfirmedRows = false;
  private readonly batches: AsyncGenerator<RecordBatch>;
  private readonly notices = new NoticeLog();
  private peeked: Promise<IteratorResult<RecordBatch>> | undefined;
  private ids: IdRecorder | undefined;
  /** The rows that earlier runs stored, and how many of those they recorded no id for. */
  private readonly earlier: { stored: number; uncounted: number };

  constructor(
    private readonly reading: RowReading,
    readonly split: Split,
    private readonly options: SplitTaskOptions,
  ) {
    const { state, resumable } = options;
    this.tracker = new SplitTracker(state, resumable);
    this.earlier = { stored: this.tracker.stored, uncounted: state?.uncounted ?? this.tracker.stored };
    for (const report of state?.notices ?? []) this.notices.report(report);

    this.batches = readSplit(reading, split, this.tracker, {
      onReject: (reject, stage, nth) => this.reject(reject, stage, nth),
      onNotice: this.onNotice,
    });
  }

  /** Reads the first batch ahead of `run`. If that fails, `run` fails in the same way. */
  async peek(): Promise<RecordBatch | undefined> {
    this.peeked ??= this.batches.next();
    return (await this.peeked).value;
  }

  /** Frees the source of a task that was peeked at and will not run. */
  async close(): Promise<void> {
    await this.batches.return(undefined).catch(() => {});
  }

  /** Notes that the ids of earlier runs are no longer on record. */
  forgetEarlierIds(): void {
    this.earlier.uncounted = this.earlier.stored;
  }

  /** `onIds` receives the ids that the sink stores. */
  async run(to: Sink, job: Job, onIds?: (ids: PackedIds) => void): Promise<TaskResult> {
    const { tracker, split, earlier } = this;
    let written = earlier.stored;
    const report = () => this.options.onProgress?.(split.id, tracker.counts(written));
    this.ids = onIds && new IdRecorder(onIds);

    const writer = await to.open(job, {
      id: split.id,
      offset: tracker.handled,
      signal: this.reading.options.signal,
      onReject: (reject) =>
        this.reject({ ...reject, row: tracker.sourceRow(reject.row) }, "sink", reject.row),
      onNotice: this.onNotice,
      onId: this.ids?.record,
      onConfirmed(progress) {
        tracker.confirm(progress.handled);
        written = earlier.stored + progress.written;
        report();
      },
    });

    try {
      await this.writeAll(writer, report);
      const own = await writer.commit();
      written = earlier.stored + own.written;

      const balance = {
        sent: tracker.counts().read,
        written,
        rejected: tracker.recordedRejects.sink,
        skipped: own.skipped,
      };
      this.isUnbalanced = !isBalanced(balance);
      checkTaskBalance(to, balance);

      this.ids?.flush();
      tracker.finish({ ...own, written });
      report();
      return { ...own, written };
    } catch (error) {
      await writer.abort();
      this.hasUnconfirmedRows = (writer.sent ?? tracker.counts().read) > written - earlier.stored;
      throw error;
    }
  }

  /** The balance of a task that has finished, in this run or an earlier one. */
  result(): SplitResult {
    const { result, position, recordedRejects } = this.tracker;

    return {
      ...(result as TaskResult),
      rejected: this.tracker.counts().rejected,
      taken: position.taken,
      unreadable: recordedRejects.source,
      idCount: this.tracker.stored - this.uncounted(),
      notices: this.notices.reports(),
    };
  }

  /** What a later run may rely on; undefined when it has to start the split over. */
  snapshot(): SplitState | undefined {
    this.ids?.flush();
    const state = this.tracker.snapshot();
    const notices = this.notices.reports();
    return (
      state && { ...state, uncounted: this.uncounted(), notices: notices.length > 0 ? notices : undefined }
    );
  }

  private uncounted(): number {
    const { earlier, tracker, ids } = this;
    return earlier.uncounted + Math.max(0, tracker.stored - earlier.stored - (ids?.count ?? 0));
  }

  private async writeAll(writer: TaskWriter, onWritten: () => void): Promise<void> {
    const { rate } = this.options;
    const write = async (batch: RecordBatch) => {
      for await (const piece of rate?.pace(batch, this.reading.options.signal) ?? [batch]) {
        await writer.write(piece);
        onWritten();
      }
    };

    if (this.peeked) await this.peek().then((batch) => batch && write(batch));
    this.peeked = undefined;
    for await (const batch of this.batches) await write(batch);
  }

  private readonly onNotice: NoticeHandler = (report) => {
    this.notices.report(report);
    this.options.onNotice?.(report);
  };

  private reject(reject: Reject, stage: RejectStage | "sink", n: number): unknown {
    const { onReject, namesSplit } = this.options;
    if (this.tracker.isRecorded(stage, n)) return undefined;

    const { row, location, column, reason, value, layout } = reject;
    const split = namesSplit ? this.split.id : undefined;
    if (!onReject) throw rejectError({ ...reject, location: location ?? (split && `split ${split}`) });

    // Recording and counting happen in one tick, so no checkpoint sees one without the other.
    const pending = onReject({ position: row, split, location, column, reason, row: value, layout });
    this.tracker.recordReject(stage, n);
    return pending;
  }
}
