import type { RecordBatch, Schema } from "apache-arrow";
import {
  checkEmptyOverwrite,
  checkTaskBalance,
  settleMerged,
  settleMode,
  warningsAsNotices,
} from "../balance/balance-rules.ts";
import { IdCounter } from "../balance/id-counter.ts";
import { IdRecorder } from "../balance/id-recorder.ts";
import type { Notice, NoticeHandler } from "../contract/notice.ts";
import { NoticeLog } from "../contract/notice-log.ts";
import { type Reject, reportReject } from "../contract/reject.ts";
import type { BeginOptions, Job, Sink, Task, TaskWriter, WriteMode } from "../contract/sink.ts";
import { throwIfAborted } from "../vecferry-error.ts";

export interface WriteJobOptions extends BeginOptions, Pick<Task, "onReject" | "onConfirmed"> {
  /** What to do when the target exists. By default the sink decides. */
  mode?: WriteMode;
  /** Fails the job, before it commits, at a notice of loss or change. */
  strict?: boolean;
}

/** The balance of a finished write. */
export interface WriteResult {
  /** It is `written` plus `rejected`, and any rows that an option skipped, which a notice counts. */
  read: number;
  written: number;
  rejected: number;
  /** Of `written`, the rows that gave way to another row of this job with the same id. */
  merged: number;
  /** What the job changed, dropped, merged or cannot promise. */
  notices: Notice[];
}

/** A whole job of one task: it begins, takes rows, checks their balance, and commits or aborts. */
export class SingleTaskJob {
  written = 0;
  rejected = 0;
  /** Undefined until the sink has begun. */
  job: Job | undefined;
  /** What the sink's `abort` threw, if the job failed and so did that. */
  cleanUpError: unknown;
  readonly log: NoticeLog;
  private writer: TaskWriter | undefined;
  private sent = 0;
  /** The numbers of the rows that were rejected before they reached the sink, in ascending order. */
  private readonly withheld: number[] = [];

  constructor(
    private readonly sink: Sink,
    private readonly options: WriteJobOptions,
  ) {
    settleMode(sink, options.mode);
    this.log = new NoticeLog(options);
  }

  /** The number that the next row of the input has, counted from 1. */
  get nextRow(): number {
    return this.sent + this.withheld.length + 1;
  }

  readonly onNotice: NoticeHandler = (report) => {
    this.log.report(report);
    this.options.onNotice?.(report);
  };

  /** Runs the job. `feed` gives it the rows, through `write`, `add` and `withhold`. */
  async run(schema: Schema, sample: BeginOptions["sample"], feed: () => Promise<void>): Promise<WriteResult> {
    const { sink, onNotice } = this;
    const { mode = sink.mode, signal, jobId, distributed } = this.options;
    const onWarning = warningsAsNotices(onNotice);

    const job = await sink.begin(schema, mode, { signal, jobId, distributed, sample, onNotice, onWarning });
    this.job = job;
    if (job.skip) return this.result(0);

    const ids = job.idColumns && new IdCounter();
    const recorder = ids && new IdRecorder((packed) => ids.add(0, packed));
    try {
      const writer = await sink.open(job, this.task(recorder));
      this.writer = writer;
      await feed();
      const result = await writer.commit();
      this.writer = undefined;
      this.written = result.written;

      const { sent, written, rejected } = this;
      checkTaskBalance(sink, { ...result, sent, rejected: rejected - this.withheld.length });
      await checkEmptyOverwrite(sink, job, { mode, written, rejected }, { signal, onNotice });

      recorder?.flush();
      const uncounted = Math.max(0, written - (recorder?.count ?? 0));
      const merged = ids ? settleMerged(job, await ids.finish(signal), { written, uncounted }, onNotice) : 0;

      this.log.throwIfRefused();
      throwIfAborted(signal);
      await sink.commit(job, [result], { signal, onNotice });
      return this.result(merged);
    } catch (error) {
      await this.writer?.abort();
      // The first failure is the one to report.
      await sink.abort(job).catch((cleanUpError) => {
        this.cleanUpError = cleanUpError;
      });
      throw error;
    } finally {
      ids?.close();
    }
  }

  write(batch: RecordBatch): Promise<void> {
    this.sent += batch.numRows;
    return (this.writer as TaskWriter).write(batch);
  }

  /** For a sink whose tasks take plain objects. It returns a promise only when the caller must wait. */
  add(row: object): Promise<unknown> | undefined {
    this.sent++;
    return (this.writer as Required<TaskWriter>).add(row);
  }

  /** Rejects a row that the sink will not get. */
  async withhold(reject: Reject): Promise<void> {
    await reportReject(reject, this.options.onReject);
    this.withheld.push(reject.row);
    this.rejected++;
  }

  private task(recorder: IdRecorder | undefined): Task {
    const { signal, onReject, onConfirmed } = this.options;

    return {
      id: "0",
      signal,
      onNotice: this.onNotice,
      onId: recorder?.record,
      onReject: async (reject) => {
        await reportReject({ ...reject, row: this.inputNumber(reject.row) }, onReject);
        this.rejected++;
      },
      onConfirmed: (progress) => {
        this.written = progress.written;
        onConfirmed?.(progress);
      },
    };
  }

  /** The sink numbers only the rows that reach it. This finds how many were withheld before one of those. */
  private inputNumber(sinkNumber: number): number {
    let [low, high] = [0, this.withheld.length];

    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.withheld[middle] as number) - middle <= sinkNumber) low = middle + 1;
      else high = middle;
    }
    return sinkNumber + low;
  }

  private result(merged: number): WriteResult {
    const { written, rejected } = this;
    return { read: this.nextRow - 1, written, rejected, merged, notices: this.log.notices() };
  }
}
