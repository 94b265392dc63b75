import { resolve } from "node:path";
import {
  decodeSchema,
  encodeSchema,
  type FinishOptions,
  type Job,
  type Row,
  sampleOf,
  throwIfAborted,
  VecferryError,
  warningsAsNotices,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { checkBalance } from "./check-balance.ts";
import type { Checkpoint } from "./checkpoint/checkpoint-file.ts";
import { Checkpointer } from "./checkpoint/checkpointer.ts";
import { type Resumption, resumption, resumptionNotice } from "./checkpoint/resume.ts";
import type { SplitResult } from "./engine.ts";
import type { FailedJob } from "./failure-advice.ts";
import type { JobNotices } from "./job-notices.ts";
import { JobRejects } from "./job-rejects.ts";
import { idsMayRepeat, MergeCount } from "./merge-count.ts";
import { pipelineNotices } from "./notices.ts";
import type { CopySettings } from "./options.ts";
import type { PlannedCopy } from "./plan-copy.ts";
import { JobCounts, type SplitCounts } from "./progress.ts";
import { RateLimiter } from "./rate-limiter.ts";
import { firstBatch } from "./read/read-plan.ts";
import { RowReading } from "./read/row-reading.ts";
import { RejectsFile, rejectsPath } from "./rejects-file.ts";
import { rewriteLaterSplits } from "./rewrite-later-splits.ts";
import { runOnEngine } from "./run-on-engine.ts";
import { runParallel } from "./run-parallel.ts";
import { SplitTask } from "./split-task.ts";
import type { Verification } from "./verify/verification.ts";
import { CopyVerifier } from "./verify/verify-copy.ts";

/** When the checks before the commit fail with one of these, the rows are wrong, and no later run could mend them. */
const FINAL_CODES = ["mismatch", "invalid_row", "invalid_option"];

/** One run of a job, from wherever its record stands: it begins, moves the rows, checks them, and commits. */
export class CopyRun {
  readonly counts = new JobCounts();
  readonly rejectsFile: RejectsFile | undefined;
  private readonly record: Checkpoint;
  /** An earlier run began the job. */
  private readonly isResumed: boolean;
  private readonly reading: RowReading;
  private readonly rejects: JobRejects;
  private readonly rate: RateLimiter | undefined;
  private readonly merges: MergeCount;
  private readonly tasks: SplitTask[];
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
    const { from, checkpoint, rejects, max_rejects, on_reject, rate } = settings;
    const { plan, record } = planned;
    this.record = record;
    this.isResumed = record.job !== undefined;

    const earlierSchema = record.schema === undefined ? undefined : decodeSchema(record.schema);
    const options = { ...settings, earlierSchema, signal: stop.signal, onNotice: notices.aboutJob };
    this.reading = new RowReading({ schema: plan.schema, filters: record.filters }, options);
    for (const state of record.states) this.reading.rowsLeft -= state?.position.taken ?? 0;

    if (rejects) this.rejectsFile = new RejectsFile(rejectsPath(rejects, [from.name, plan.splits]));
    if (checkpoint) this.checkpointer = new Checkpointer(checkpoint, () => this.snapshot(), this.fail);
    if (rate !== undefined) this.rate = new RateLimiter(rate);
    this.merges = new MergeCount(checkpoint);
    this.verifier = new CopyVerifier(settings, record, notices.aboutJobAgain);
    this.rejects = new JobRejects({
      file: this.rejectsFile,
      onReject: on_reject,
      limit: max_rejects,
      onNotice: notices.aboutJob,
    });

    this.tasks = record.splits.map((split, index) => {
      const task = new SplitTask(this.reading, split, {
        namesSplit: record.splits.length > 1,
        state: record.states[index] ?? undefined,
        resumable: checkpoint !== undefined && plan.fingerprint !== undefined,
        rate: this.rate,
        onReject: this.rejects.handler,
        onNotice: notices.log.report,
        onProgress: this.progress,
      });
      this.counts.set(split.id, task.tracker.counts());
      return task;
    });
  }

  get merged(): number {
    return Math.max(this.record.checked?.merged ?? 0, this.verifier.merged);
  }

  async run(): Promise<Job> {
    const { record, settings } = this;
    if (record.finished && record.job) return record.job;

    try {
      await this.restore();
      const job = record.job ?? (await this.begin());
      if (!job.skip) await this.finish(job);
      return job;
    } catch (error) {
      this.failedForGood =
        this.tasks.some((task) => task.isUnbalanced) ||
        (this.phase === "check" && FINAL_CODES.includes(VecferryError.from(error).code));
      this.fail(error);
      await this.closeTasks();

      // The first failure is the one to report.
      if (record.job && !this.resumable) await settings.to.abort(record.job).catch(() => {});
      await (this.resumable ? this.checkpointer?.save() : this.removeCheckpoint())?.catch(() => {});
      throw error;
    } finally {
      await this.closeTasks();
      this.rejectsFile?.close();
      this.merges.close();
    }
  }

  /** After the commit: the outcome of `verify`, which runs now unless it has checked the staged rows. */
  verification(job: Job): Promise<Verification | undefined> {
    return this.verifier.afterCommit(this.copied(job));
  }

  /** How far a failed run had come; undefined if the sink had not begun. */
  stateAtFailure(): FailedJob | undefined {
    const { job } = this.record;
    if (!job) return undefined;

    const { resumable, failedForGood } = this;
    return {
      // Once the ids have proved wrong, a run with other ids replaces nothing.
      job: failedForGood && job.mergeError !== undefined ? { ...job, replaces: false } : job,
      written: job.guarantee !== "atomic" || resumable ? this.counts.sum.written : 0,
      resumable,
      committing: this.phase === "commit",
      refused: (this.notices.log.refusal ?? this.rejects.refusal) !== undefined,
    };
  }

  /** A failed run has left a checkpoint that the next can go on from. */
  private get resumable(): boolean {
    if (this.failedForGood) return false;
    return this.resumption === "row" || this.resumption === "split" || this.record.finished;
  }

  /** Takes up the rejects and ids that earlier runs left in their files. */
  private async restore(): Promise<void> {
    const { rejectsFile, record, settings, planned } = this;
    this.rejects.count = this.counts.sum.rejected;
    if (!settings.transform) this.rejects.total = planned.sourceCount.before ?? settings.limit;
    if (!record.job) return;

    this.resumption = resumption(settings, planned.plan, record.job);
    if (!(await this.merges.restore(record.idBytes ?? 0)))
      for (const task of this.tasks) task.forgetEarlierIds();
    if (!rejectsFile || record.rejects?.path !== resolve(rejectsFile.path)) return;

    const kept = new Set(record.splits.filter((_, index) => record.states[index]).map(({ id }) => id));
    const keep = (split = record.splits[0]?.id ?? "") => kept.has(split);
    if (await rejectsFile.rewind(record.rejects.bytes, this.resumption === "split" ? keep : undefined))
      return;

    const message = `${rejectsFile.path} has lost rejects that an earlier run wrote to it.`;
    this.notices.aboutJob(pipelineNotices.rejects_file_shortened(message));
  }

  private async begin(): Promise<Job> {
    const { record, settings, reading, planned } = this;
    const { to, mode, engine } = settings;
    const { signal } = this.stop;

    await this.verifier.prepare(reading.schemaIsKnown ? reading.schema : undefined, signal);
    const sample = await this.sample();
    await reading.checkPathsAhead(planned.plan, planned.request, engine !== undefined);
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

  /** Reads the first batch if the sink or the reshaping wants to see it. A task here goes on from that batch. */
  private async sample(): Promise<Row[]> {
    const { reading, settings, planned } = this;
    if (!reading.needsFirstRows && settings.to.wantsSample?.(reading.schema) === false) return [];
    if (settings.engine) return sampleOf(await firstBatch(reading.again(), planned.plan.splits));

    try {
      let first: RecordBatch | undefined;
      for (const task of this.tasks) first ??= await task.peek();
      return sampleOf(first);
    } catch (error) {
      // A bad row does not matter to a job that will be skipped. Any other job meets it again.
      if (settings.mode === "ignore" && reading.schemaIsKnown) return [];
      throw error;
    }
  }

  private async finish(job: Job): Promise<void> {
    const { settings, checkpointer, record, notices } = this;

    if (checkpointer) {
      this.resumption = resumption(settings, this.planned.plan, job);
      const notice = resumptionNotice(settings, job, this.resumption);
      if (notice) notices.aboutJobAgain(notice);
    }
    this.rejectsFile?.touch();
    await checkpointer?.save();
    this.report();

    // An earlier release kept no note of having reached its commit, after which nothing is staged any more.
    const mayHaveCommitted =
      record.columns === undefined && this.tasks.every(({ tracker }) => tracker.result);
    const results = await this.moveRows(job);
    throwIfAborted(this.stop.signal);
    await checkpointer?.save();

    if (!record.checked) {
      this.phase = "check";
      const merged = await this.check(job, results);
      if (!mayHaveCommitted)
        await this.verifier.beforeCommit(this.copied(job, merged), forSink(results), this.finishOptions());

      notices.log.throwIfRefused();
      throwIfAborted(this.stop.signal);
      record.checked = { merged };
      await checkpointer?.save();
    }

    this.phase = "commit";
    await settings.to.commit(job, forSink(results), this.finishOptions());
    record.finished = true;
    await checkpointer?.save();
    this.merges.file?.remove();
  }

  private async moveRows(job: Job): Promise<SplitResult[]> {
    const { settings, record, tasks, merges } = this;
    const { to, engine, limit, concurrency } = settings;
    const { signal } = this.stop;
    const countsIds = idsMayRepeat(settings, this.planned.plan, job);

    if (engine) {
      record.inOrder = false;
      const onIds = countsIds ? merges.add : undefined;
      const results = await runOnEngine(engine, settings, {
        job,
        plan: this.planned.plan,
        signal,
        onProgress: this.progress,
        onIds,
      });
      for (const report of results.flatMap((result) => result.notices ?? [])) this.notices.log.report(report);
      return results;
    }

    // A limit means the first rows in the plan's order, whichever run or `verify` reads them. So does "the later
    // row wins" for a sink in which writing a split again would not put that right.
    const oneAtATime = job.sequential || limit !== undefined || (countsIds && !job.replaces);
    const width = oneAtATime ? 1 : concurrency;
    if (width > 1) record.inOrder = false;

    const unfinished = [...tasks.entries()].filter(([, task]) => !task.tracker.result);
    await runParallel(unfinished, width, this.fail, ([index, task]) => {
      throwIfAborted(signal);
      return task.run(to, job, countsIds ? (ids) => merges.add(index, ids) : undefined);
    });
    return tasks.map((task) => task.result());
  }

  /** Checks the balance, sees to it that the later row of an id wins, and returns the number of merged rows. */
  private async check(job: Job, results: SplitResult[]): Promise<number> {
    const { settings, planned, record, rejects, reading, rate } = this;
    const options = {
      ...this.finishOptions(),
      onNotice: this.notices.aboutJobAgain,
      signal: this.stop.signal,
    };

    if (!this.isResumed) reading.checkPathsAtEnd();
    await checkBalance(settings, results, {
      rejects,
      sourceCount: planned.sourceCount,
      onNotice: options.onNotice,
    });
    if (!idsMayRepeat(settings, planned.plan, job)) return 0;

    const { merged, laterSplits } = await this.merges.finish(job, results, options);
    if (!record.inOrder && laterSplits.length > 0) {
      const again = reading.again();
      const states = await rewriteLaterSplits(settings, job, {
        ...options,
        reading: again,
        rate,
        splits: record.splits,
        laterSplits,
      });
      for (const [index, state] of states) {
        results[index] = { ...(results[index] as SplitResult), state };
        this.tasks[index]?.tracker.replaceSinkState(state);
      }
    }
    return merged;
  }

  private copied(job: Job, merged = this.merged) {
    const { written, rejected } = this.counts.sum;
    const { reading, planned } = this;
    return {
      job,
      written,
      rejected,
      merged,
      transformedSchema: reading.transformedSchema,
      request: planned.request,
    };
  }

  private finishOptions(): FinishOptions {
    return {
      signal: this.stop.signal,
      onNotice: this.notices.aboutJobAgain,
      onStatus: (status) => this.report(status),
    };
  }

  private snapshot(): Checkpoint {
    const { rejectsFile, record } = this;
    rejectsFile?.sync();

    // Taking a task's state writes its last ids, so the states come first.
    const states = this.tasks.map((task) => task.snapshot() ?? null);
    return {
      ...record,
      states,
      idBytes: this.merges.file?.bytes,
      notices: this.notices.snapshot(),
      rejects: rejectsFile ? { path: resolve(rejectsFile.path), bytes: rejectsFile.bytes } : record.rejects,
    };
  }

  private async removeCheckpoint(): Promise<void> {
    await this.checkpointer?.remove();
    this.merges.file?.remove();
  }

  private async closeTasks(): Promise<void> {
    await Promise.all(this.tasks.map((task) => task.close()));
  }

  private report(status?: string): void {
    const total = Math.min(this.planned.plan.estimatedRows ?? Infinity, this.settings.limit ?? Infinity);
    this.settings.on_progress?.({
      phase: "copy",
      ...this.counts.sum,
      total: total < Infinity ? total : undefined,
      ...(status !== undefined && { status }),
    });
  }

  private readonly progress = (splitId: string, counts: SplitCounts): void => {
    this.counts.set(splitId, counts);
    this.checkpointer?.touch();
    this.report();
  };

  private readonly fail = (error: unknown): void => {
    this.stop.abort(VecferryError.from(error));
  };
}

/** Only what the sink's own tasks returned. */
function forSink(results: readonly SplitResult[]) {
  return results.map(({ rejected, taken, unreadable, idCount, notices, ...own }) => own);
}
