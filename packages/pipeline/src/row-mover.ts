import { resolve } from "node:path";
import {
  decodeSchema,
  type FinishOptions,
  type Job,
  type Row,
  sampleOf,
  throwIfAborted,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { checkBalance } from "./check-balance.ts";
import type { Checkpoint } from "./checkpoint/checkpoint-file.ts";
import type { Resumption } from "./checkpoint/resume.ts";
import type { SplitResult } from "./engine.ts";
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

interface RunContext {
  notices: JobNotices;
  signal: AbortSignal;
  /** Called whenever the counts change. */
  onProgress(): void;
  /** Stops the other splits. */
  onFailure(error: unknown): void;
}

/** Moves the rows of all the splits of a copy, here or on an engine, and accounts for each of them. */
export class RowMover {
  readonly counts = new JobCounts();
  readonly reading: RowReading;
  readonly rejects: JobRejects;
  readonly rejectsFile: RejectsFile | undefined;
  private readonly rate: RateLimiter | undefined;
  private readonly merges: MergeCount;
  private readonly tasks: SplitTask[];
  /** An earlier run began the job. */
  private readonly isResumed: boolean;
  private allWritten = false;

  constructor(
    private readonly settings: CopySettings,
    private readonly planned: PlannedCopy,
    private readonly context: RunContext,
  ) {
    const { from, checkpoint, rejects, max_rejects, on_reject, rate, transform } = settings;
    const { plan, record, sourceCount } = planned;
    const { notices, signal } = context;
    this.isResumed = record.job !== undefined;

    const earlierSchema = record.schema === undefined ? undefined : decodeSchema(record.schema);
    // With an engine, this process reads only a sample, whose notices the tasks give too.
    const onNotice = settings.engine ? undefined : notices.aboutJob;
    const options = { ...settings, earlierSchema, signal, onNotice };
    this.reading = new RowReading({ schema: plan.schema, filters: record.filters }, options);
    for (const state of record.states) this.reading.rowsLeft -= state?.position.taken ?? 0;

    if (rejects) this.rejectsFile = new RejectsFile(rejectsPath(rejects, [from.name, plan.splits]));
    if (rate !== undefined) this.rate = new RateLimiter(rate);
    this.merges = new MergeCount(checkpoint);
    this.rejects = new JobRejects({
      file: this.rejectsFile,
      onReject: on_reject,
      limit: max_rejects,
      total: transform ? undefined : sourceCount.before,
      onNotice: notices.aboutJob,
    });

    this.tasks = record.splits.map((split, index) => {
      const task = new SplitTask(this.reading, split, {
        namesSplit: record.splits.length > 1,
        state: structuredClone(record.states[index]) ?? undefined,
        resumable: checkpoint !== undefined && plan.fingerprint !== undefined,
        rate: this.rate,
        onReject: this.rejects.handler,
        onNotice: notices.log.report,
        onProgress: this.progress,
      });
      this.counts.set(split.id, task.tracker.counts());
      return task;
    });
    this.rejects.count = this.counts.sum.rejected;
  }

  /** The sink's counts of some split did not add up. */
  get isUnbalanced(): boolean {
    return this.tasks.some((task) => task.isUnbalanced);
  }

  /** After a failure: the target may hold rows beyond those that are counted as written. */
  get hasUnconfirmedRows(): boolean {
    if (this.allWritten) return false;
    if (this.isResumed || this.settings.engine) return true;
    return this.tasks.some((task) => task.hasUnconfirmedRows || task.isUnbalanced);
  }

  /** Takes up the ids and rejects that earlier runs left in their files. */
  async restore(resumption: Resumption): Promise<void> {
    const { rejectsFile } = this;
    const { record } = this.planned;

    const hasAllIds = await this.merges.restore(record.idBytes ?? 0);
    if (!hasAllIds) for (const task of this.tasks) task.forgetEarlierIds();
    if (!rejectsFile || record.rejects?.path !== resolve(rejectsFile.path)) return;

    const kept = new Set(record.splits.filter((_, index) => record.states[index]).map(({ id }) => id));
    const keep = (split = record.splits[0]?.id ?? "") => kept.has(split);
    if (await rejectsFile.rewind(record.rejects.bytes, resumption === "split" ? keep : undefined)) return;

    const message = `${rejectsFile.path} has lost rejects that an earlier run wrote to it.`;
    this.context.notices.aboutJob(pipelineNotices.rejects_file_shortened(message));
  }

  /** Before the sink begins: settles the schema and the paths to reshape, and returns the sink's sample. */
  async lookAhead(): Promise<Row[]> {
    const { reading, settings, planned } = this;
    const wanted = reading.needsFirstRows || settings.to.wantsSample?.(reading.schema) !== false;
    const first = wanted ? await this.firstBatch() : undefined;

    await reading.checkPathsAhead(planned.plan, planned.request, settings.engine !== undefined);
    return sampleOf(first);
  }

  /** Runs the unfinished splits, and resolves with the results of all. */
  async move(job: Job): Promise<SplitResult[]> {
    const { settings, tasks, merges } = this;
    const { to, engine, limit, concurrency } = settings;
    const { plan, record } = this.planned;
    const { signal, notices, onFailure } = this.context;
    const onIds = idsMayRepeat(settings, plan, job) ? merges.add : undefined;

    if (engine) {
      record.inOrder = false;
      const results = await runOnEngine(engine, settings, {
        job,
        plan,
        transformedSchema: record.schema,
        signal,
        onProgress: this.progress,
        onIds,
      });
      for (const report of results.flatMap((result) => result.notices ?? [])) notices.log.report(report);
      this.allWritten = true;
      return results;
    }

    // A limit means the first rows in the plan's order, whichever run or `verify` reads them. So does "the later
    // row wins" for a sink in which writing a split again would not put that right.
    const oneAtATime = job.sequential || limit !== undefined || (onIds !== undefined && !job.replaces);
    const width = oneAtATime ? 1 : concurrency;
    if (width > 1) record.inOrder = false;

    const unfinished = [...tasks.entries()].filter(([, task]) => !task.tracker.result);
    await runParallel(unfinished, width, onFailure, ([index, task]) => {
      throwIfAborted(signal);
      return task.run(to, job, onIds && ((ids) => onIds(index, ids)));
    });
    this.allWritten = true;
    return tasks.map((task) => task.result());
  }

  /**
   * Checks the balance, sees to it that the later row of an id wins, and returns the number of merged rows. A split
   * that is written again gets its new state in `results`.
   */
  async check(job: Job, results: SplitResult[], options: Required<FinishOptions>): Promise<number> {
    const { settings, rejects, reading, rate } = this;
    const { plan, request, record, sourceCount } = this.planned;

    // This run has not seen the rows of earlier runs. With a fingerprint, the first run has checked the paths.
    if (!this.isResumed) reading.checkPathsAtEnd();
    else if (plan.fingerprint === undefined) await reading.checkPathsAhead(plan, request, true);

    await checkBalance(settings, results, { ...options, job, rejects, sourceCount });
    if (!idsMayRepeat(settings, plan, job)) return 0;

    const { merged, laterSplits } = await this.merges.finish(job, results, options);
    if (record.inOrder || laterSplits.length === 0) return merged;

    const rewrite = { ...options, reading: reading.again(), rate, splits: record.splits, laterSplits };
    for (const [index, state] of await rewriteLaterSplits(settings, job, rewrite)) {
      results[index] = { ...(results[index] as SplitResult), state };
      this.tasks[index]?.tracker.replaceSinkState(state);
    }
    return merged;
  }

  /** The part of a checkpoint that says where the rows stand. */
  snapshot(): Pick<Checkpoint, "states" | "idBytes" | "rejects"> {
    const { rejectsFile } = this;
    rejectsFile?.sync();

    // Taking a task's state writes its last ids, so the states come first.
    const states = this.tasks.map((task) => task.snapshot() ?? null);
    const rejects = rejectsFile && { path: resolve(rejectsFile.path), bytes: rejectsFile.bytes };
    return { states, idBytes: this.merges.file?.bytes, rejects: rejects ?? this.planned.record.rejects };
  }

  /** For a job that no run will go on with. */
  removeIdsFile(): void {
    this.merges.file?.remove();
  }

  /** Frees the sources of the splits that were looked at and have not run. */
  async closeSources(): Promise<void> {
    await Promise.all(this.tasks.map((task) => task.close()));
  }

  closeFiles(): void {
    this.rejectsFile?.close();
    this.merges.close();
  }

  /** A task in this process goes on from this batch, so the source is not read twice. */
  private async firstBatch(): Promise<RecordBatch | undefined> {
    const { reading, settings, planned } = this;
    if (settings.engine) return firstBatch(reading, planned.plan.splits);

    try {
      let first: RecordBatch | undefined;
      for (const task of this.tasks) first ??= await task.peek();
      return first;
    } catch (error) {
      // A bad row does not matter to a job that will be skipped. Any other job meets it again.
      if (settings.mode === "ignore" && reading.schemaIsKnown) return undefined;
      throw error;
    }
  }

  private readonly progress = (splitId: string, counts: SplitCounts): void => {
    this.counts.set(splitId, counts);
    this.context.onProgress();
  };
}
