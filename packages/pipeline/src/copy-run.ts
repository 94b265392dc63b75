import {
  encodeSchema,
  type FinishOptions,
  type Job,
  type TaskResult,
  throwIfAborted,
  VecferryError,
  warningsAsNotices,
} from "@vecferry/core";
import type { Checkpoint } from "./checkpoint/checkpoint-file.ts";
import { Checkpointer } from "./checkpoint/checkpointer.ts";
import { type Resumption, resumption, resumptionNotice } from "./checkpoint/resume.ts";
import type { SplitResult } from "./engine.ts";
import type { FailedJob } from "./failure-advice.ts";
import type { JobNotices } from "./job-notices.ts";
import type { CopySettings } from "./options.ts";
import type { PlannedCopy } from "./plan-copy.ts";
import { RowMover } from "./row-mover.ts";
import type { Verification } from "./verify/verification.ts";
import { CopyVerifier } from "./verify/verify-copy.ts";

/** When the checks before the commit fail with one of these, the rows are wrong, and no later run could mend them. */
const FINAL_CODES = ["mismatch", "invalid_row", "invalid_option"];

/** One run of a job, from wherever its record stands: it begins, moves the rows, checks them, and commits. */
export class CopyRun {
  readonly rows: RowMover;
  private readonly record: Checkpoint;
  private readonly checkpointer: Checkpointer | undefined;
  private readonly verifier: CopyVerifier;
  private resumption: Resumption | undefined;
  private phase: "write" | "check" | "commit" = "write";
  private failedForGood = false;

  constructor(
    private readonly settings: CopySettings,
    private readonly planned: PlannedCopy,
    private readonly notices: JobNotices,
    private readonly stop: AbortController,
  ) {
    const { checkpoint } = settings;
    this.record = planned.record;
    this.verifier = new CopyVerifier(settings, this.record, notices.aboutJobAgain);

    const onProgress = () => {
      this.checkpointer?.touch();
      this.report();
    };
    this.rows = new RowMover(settings, planned, {
      notices,
      signal: stop.signal,
      onProgress,
      onFailure: this.fail,
    });

    const snapshot = () => ({ ...this.record, ...this.rows.snapshot(), notices: notices.snapshot() });
    if (checkpoint) this.checkpointer = new Checkpointer(checkpoint, snapshot, this.fail);
  }

  get merged(): number {
    return Math.max(this.record.checked?.merged ?? 0, this.verifier.merged);
  }

  async run(): Promise<Job> {
    const { record, settings, rows } = this;
    if (record.finished && record.job) return record.job;

    try {
      const job = record.job ? await this.resume(record.job) : await this.begin();
      if (!job.skip) await this.finish(job);
      return job;
    } catch (error) {
      const failedCheck = this.phase === "check" && FINAL_CODES.includes(VecferryError.from(error).code);
      this.failedForGood = failedCheck || rows.isUnbalanced;
      this.fail(error);
      await rows.closeSources();

      // The first failure is the one to report.
      if (record.job && !this.resumable) await settings.to.abort(record.job).catch(() => {});
      await (this.resumable ? this.checkpointer?.save() : this.removeCheckpoint())?.catch(() => {});
      throw error;
    } finally {
      await rows.closeSources();
      rows.closeFiles();
    }
  }

  /** After the commit: the outcome of `verify`, which runs now unless it has checked the staged rows. */
  verification(job: Job): Promise<Verification | undefined> {
    return this.verifier.afterCommit(this.copied(job, this.merged));
  }

  /** How far a failed run had come; undefined if the sink had not begun. */
  stateAtFailure(): FailedJob | undefined {
    const { job } = this.record;
    if (!job) return undefined;

    const { resumable, failedForGood, rows } = this;
    return {
      // Once the ids have proved wrong, a run with other ids replaces nothing.
      job: failedForGood && job.mergeError !== undefined ? { ...job, replaces: false } : job,
      written: job.guarantee !== "atomic" || resumable ? rows.counts.sum.written : 0,
      hasUnconfirmedRows: rows.hasUnconfirmedRows,
      resumable,
      committing: this.phase === "commit",
      refused: failedForGood || (this.notices.log.refusal ?? rows.rejects.refusal) !== undefined,
    };
  }

  /** A failed run has left a checkpoint that the next can go on from. */
  private get resumable(): boolean {
    if (this.failedForGood) return false;
    return this.resumption === "row" || this.resumption === "split" || this.record.finished;
  }

  private async resume(job: Job): Promise<Job> {
    this.resumption = resumption(this.settings, this.planned.plan, job);
    await this.rows.restore(this.resumption);
    return job;
  }

  private async begin(): Promise<Job> {
    const { record, rows } = this;
    const { reading } = rows;
    const { to, mode, engine } = this.settings;
    const { signal } = this.stop;

    const sample = await rows.lookAhead();
    await this.verifier.prepare(reading.schema, { signal, sample });
    if (reading.transformedSchema) record.schema = encodeSchema(reading.transformedSchema);

    // With the job's id on disk first, a run that is killed inside `begin` leaves no staging without an owner.
    await this.checkpointer?.save();
    const onNotice = this.notices.aboutJob;
    record.job = await to.begin(reading.schema, mode, {
      signal,
      jobId: record.jobId,
      distributed: engine !== undefined,
      sample,
      onNotice,
      onWarning: warningsAsNotices(onNotice),
    });

    if (record.job.skip) await this.removeCheckpoint();
    return record.job;
  }

  private async finish(job: Job): Promise<void> {
    const { settings, checkpointer, record, rows } = this;

    if (checkpointer) {
      this.resumption = resumption(settings, this.planned.plan, job);
      const notice = resumptionNotice(settings, job, this.resumption);
      if (notice) this.notices.aboutJobAgain(notice);
    }
    rows.rejectsFile?.touch();
    await checkpointer?.save();
    this.report();

    const results = await rows.move(job);
    throwIfAborted(this.stop.signal);
    await checkpointer?.save();

    record.checked ??= await this.check(job, results);
    await checkpointer?.save();

    this.phase = "commit";
    await settings.to.commit(job, forSink(results), this.finishOptions());
    record.finished = true;
    await checkpointer?.save();
    rows.removeIdsFile();
  }

  private async check(job: Job, results: SplitResult[]): Promise<{ merged: number }> {
    const { record } = this;
    const options = this.finishOptions();
    this.phase = "check";
    const merged = await this.rows.check(job, results, options);

    // The first release kept no note of having reached its commit, after which nothing is staged any more.
    const mayHaveCommitted = record.columns === undefined && record.states.every((state) => state?.result);
    if (!mayHaveCommitted)
      await this.verifier.beforeCommit(this.copied(job, merged), forSink(results), options);

    this.notices.log.throwIfRefused();
    throwIfAborted(options.signal);
    return { merged };
  }

  private copied(job: Job, merged: number) {
    const { written, rejected } = this.rows.counts.sum;
    const { transformedSchema } = this.rows.reading;
    return { job, written, rejected, merged, transformedSchema, request: this.planned.request };
  }

  private finishOptions(): Required<FinishOptions> {
    const onStatus = (status: string) => this.report(status);
    return { signal: this.stop.signal, onNotice: this.notices.aboutJobAgain, onStatus };
  }

  private async removeCheckpoint(): Promise<void> {
    await this.checkpointer?.remove();
    this.rows.removeIdsFile();
  }

  private report(status?: string): void {
    const total = Math.min(this.planned.plan.estimatedRows ?? Infinity, this.settings.limit ?? Infinity);
    this.settings.on_progress?.({
      phase: "copy",
      ...this.rows.counts.sum,
      total: total < Infinity ? total : undefined,
      ...(status !== undefined && { status }),
    });
  }

  private readonly fail = (error: unknown): void => {
    this.stop.abort(VecferryError.from(error));
  };
}

/** Only what the sink's own tasks returned. */
function forSink(results: readonly SplitResult[]): TaskResult[] {
  return results.map(({ rejected, taken, unreadable, idCount, notices, ...own }) => own);
}
