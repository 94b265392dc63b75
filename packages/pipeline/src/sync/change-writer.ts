import {
  checkTaskBalance,
  type Job,
  type NoticeHandler,
  type Reject,
  type Sink,
  type Task,
  type TaskResult,
  type TaskWriter,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { RateLimiter } from "../rate-limiter.ts";

/** Where a row is in the source. */
export interface Origin {
  split: string;
  position: number;
}

/** A row that the target lacks or holds in another form. */
export interface Change extends Origin {
  kind: "added" | "changed";
}

interface ChangeWriterOptions {
  to: Sink;
  /** Undefined in a dry run. */
  job: Job | undefined;
  signal: AbortSignal;
  rate: RateLimiter | undefined;
  onNotice: NoticeHandler;
  onReject(reject: Reject, origin: Origin): unknown;
  onId?: Task["onId"];
}

/** Writes the changes of one pass as one task, and counts those that the target has not rejected. */
export class ChangeWriter {
  readonly counts = { added: 0, changed: 0 };
  private task: TaskWriter | undefined;
  /** The changes that the sink has yet to confirm, by their number in the task. */
  private readonly unconfirmed = new Map<number, Change>();
  private sent = 0;
  private confirmed = 0;
  private rejected = 0;

  constructor(private readonly options: ChangeWriterOptions) {}

  /** `changes` has one entry for each row of the batch. */
  async write(batch: RecordBatch, changes: readonly Change[]): Promise<void> {
    const { job, rate, signal } = this.options;
    for (const change of changes) this.counts[change.kind]++;
    if (!job || changes.length === 0) return;

    for (const change of changes) this.unconfirmed.set(++this.sent, change);
    this.task ??= await this.open(job);
    for await (const piece of rate?.pace(batch, signal) ?? [batch]) await this.task.write(piece);
  }

  /** Resolves when the target has confirmed every row, with what the job's commit needs. */
  async finish(): Promise<TaskResult[]> {
    if (!this.task) return [];

    const result = await this.task.commit();
    this.task = undefined;
    checkTaskBalance(this.options.to, { ...result, sent: this.sent, rejected: this.rejected });
    return [result];
  }

  async abort(): Promise<void> {
    await this.task?.abort();
  }

  private open(job: Job): Promise<TaskWriter> {
    const { to, signal, onNotice, onReject, onId } = this.options;

    return to.open(job, {
      id: "changes",
      signal,
      onNotice,
      onId,
      onConfirmed: ({ handled }) => {
        while (this.confirmed < handled) this.unconfirmed.delete(++this.confirmed);
      },
      onReject: (reject) => {
        const change = this.unconfirmed.get(reject.row) as Change;
        this.counts[change.kind]--;
        this.rejected++;
        return onReject(reject, change);
      },
    });
  }
}
