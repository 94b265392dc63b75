import { type NoticeHandler, rejectError, type VecferryError } from "@vecferry/core";
import { pipelineNotices } from "./notices.ts";
import { type RejectLimit, rejectLimitError } from "./reject-limit.ts";
import type { RejectedRow, RejectsFile } from "./rejects-file.ts";

interface JobRejectsOptions {
  file?: RejectsFile;
  onReject?: (reject: RejectedRow) => unknown;
  limit?: RejectLimit;
  /** How many rows the whole job reads, if that is known ahead. */
  total?: number;
  onNotice: NoticeHandler;
}

/** Takes the bad rows of a job: keeps them where the options say, and stops the job when there are too many. */
export class JobRejects {
  /** The rejects of all runs so far. */
  count = 0;
  /** The error with which the limit has stopped the job, if it has. */
  refusal: VecferryError | undefined;
  private last: RejectedRow | undefined;
  private unkeptMessage: string | undefined;

  constructor(private readonly options: JobRejectsOptions) {}

  /** Undefined when the job has no use for bad rows, so that the first is an error. */
  get handler(): ((reject: RejectedRow) => unknown) | undefined {
    const { file, onReject, limit } = this.options;
    return file || onReject || limit ? (reject) => this.add(reject) : undefined;
  }

  /** Throws if the limit does not allow this many rejects. */
  check(rejected: number, total: number | undefined): void {
    const { limit } = this.options;
    if (!limit) return;

    this.refusal ??= rejectLimitError(limit, {
      rejected,
      total,
      last: this.last && describeReject(this.last),
    });
    if (this.refusal) throw this.refusal;
  }

  private add(reject: RejectedRow): unknown {
    const { file, onReject, limit } = this.options;
    file?.add(reject);
    const pending = onReject?.(reject);
    this.count++;
    this.last = reject;

    return limit ? this.judge(reject, this.count, pending) : pending;
  }

  /** It is asynchronous so that the task counts the row, which is on file by now, before the job stops. */
  private async judge(reject: RejectedRow, count: number, pending: unknown): Promise<void> {
    const { file, onReject, onNotice } = this.options;
    await pending;
    this.check(count, this.options.total);
    if (file || onReject) return;

    const problem = "Bad rows were left out, and no rejects file keeps them. The first was this one.";
    this.unkeptMessage ??= `${problem} ${describeReject(reject)}`;
    onNotice(pipelineNotices.rejects_not_kept(this.unkeptMessage));
  }
}

function describeReject({ position, split, location, column, reason, row }: RejectedRow): string {
  const place = location ?? (split && `split ${split}`);
  return rejectError({ row: position, location: place, column, reason, value: row }).message;
}
