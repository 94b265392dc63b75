import { resolve } from "node:path";
import {
  createLeftover,
  decodeSchema,
  encodeSchema,
  type Job,
  type NoticeLog,
  type Plan,
  readRows,
  type TaskResult,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { Checkpoint } from "./checkpoint-file.ts";
import { Checkpointer } from "./checkpointer.ts";
import type { Engine } from "./engine.ts";
import { freshState, Ledger } from "./ledger.ts";
import type { CopySettings } from "./options.ts";
import { type SplitCounts, Tally } from "./progress.ts";
import type { Route } from "./read-split.ts";
import { type RejectedRow, RejectsFile, rejectsPath } from "./rejects-file.ts";
import { type Resumption, resumption, resumptionWarning } from "./resume.ts";
import { runParallel } from "./run-parallel.ts";
import { SplitTask } from "./split-task.ts";
import { Transformer } from "./transform.ts";

/** One run of a job, from wherever its record stands to the sink's commit. */
export class CopyRun {
  readonly tally = new Tally();
  readonly rejects: RejectsFile | undefined;
  /** The sink has been asked to commit. */
  committing = false;
  private readonly route: Route;
  private readonly tasks: SplitTask[];
  private readonly checkpointer: Checkpointer | undefined;
  private how: Resumption | undefined;

  constructor(
    private readonly settings: CopySettings,
    private readonly plan: Plan,
    private readonly record: Checkpoint,
    private readonly stop: AbortController,
    private readonly log: NoticeLog,
  ) {
    const { from, to, transform, checkpoint, rejects, limit, on_reject } = settings;
    const { signal } = stop;

    const schema = record.schema === undefined ? settings.schema : decodeSchema(record.schema);
    this.route = {
      from,
      leftover: createLeftover({ schema: plan.schema, filters: record.filters }, settings),
      transformer: transform && new Transformer(transform, schema, { schemaless: to.schemaless, signal }),
      budget: {
        rows: record.states.reduce((left, state) => left - (state?.mark.taken ?? 0), limit ?? Infinity),
      },
      signal,
      onNotice: log.report,
    };

    if (rejects) this.rejects = new RejectsFile(rejectsPath(rejects, [from.name, plan.splits]));
    if (checkpoint) this.checkpointer = new Checkpointer(checkpoint, () => this.snapshot(), this.fail);

    const hooks = {
      namesSplit: record.splits.length > 1,
      onReject: rejects || on_reject ? this.reject : undefined,
      onProgress: this.progress,
    };
    const tracked = checkpoint !== undefined && plan.fingerprint !== undefined;
    this.tasks = record.splits.map((split, index) => {
      const ledger = new Ledger(record.states[index] ?? freshState(), tracked);
      this.tally.set(split.id, ledger.counts());
      return new SplitTask(this.route, split, ledger, hooks);
    });
  }

  /** The schema of the rows that the sink gets. */
  get schema() {
    return this.route.transformer?.schema ?? this.route.leftover.schema;
  }

  /** A failed run has left a checkpoint that the next can go on from. */
  get resumable(): boolean {
    return this.how === "row" || this.how === "split" || this.record.finished;
  }

  async run(): Promise<Job> {
    const { record, settings } = this;
    if (record.finished && record.job) return record.job;

    try {
      await this.rewindRejects();
      const job = record.job ?? (await this.begin());
      if (!job.skip) await this.write(job);
      return job;
    } catch (error) {
      this.fail(error);
      await Promise.all(this.tasks.map((task) => task.close()));

      // The first failure is the one to report.
      if (record.job && !this.resumable) await settings.to.abort(record.job).catch(() => {});
      await (this.resumable ? this.checkpointer?.save() : this.checkpointer?.remove())?.catch(() => {});
      throw error;
    } finally {
      this.rejects?.close();
    }
  }

  private async begin(): Promise<Job> {
    const { record, settings, route } = this;
    const { to, mode, engine, on_warning } = settings;

    let first: RecordBatch | undefined;
    for (const task of this.tasks) first ??= await task.peek();
    if (route.transformer?.schema) record.schema = encodeSchema(route.transformer.schema);

    // With the job's id on disk first, a run that is killed inside `begin` leaves no staging without an owner.
    await this.checkpointer?.save();
    record.job = await to.begin(this.schema, mode, {
      signal: route.signal,
      jobId: record.jobId,
      distributed: engine !== undefined,
      onWarning: on_warning,
      onNotice: this.log.report,
      sample: first ? readRows(first.slice(0, 100)) : [],
    });

    if (record.job.skip) await this.checkpointer?.remove();
    return record.job;
  }

  private async write(job: Job): Promise<void> {
    const { settings, checkpointer } = this;

    if (checkpointer) {
      this.how = resumption(settings, this.plan, job);
      const warning = resumptionWarning(settings, job, this.how);
      if (warning) settings.on_warning?.(warning);
    }
    this.rejects?.touch();
    await checkpointer?.save();
    this.report();

    const results = await (settings.engine ? this.runElsewhere(settings.engine, job) : this.runHere(job));
    throwIfAborted(this.stop.signal);
    await checkpointer?.save();

    this.committing = true;
    await settings.to.commit(job, results, { signal: this.stop.signal, onNotice: this.log.report });
    this.record.finished = true;
    await checkpointer?.save();
  }

  private async runHere(job: Job): Promise<TaskResult[]> {
    const { to, limit, concurrency } = this.settings;
    // A limit means the first rows in the plan's order, whichever run or `verify` reads them.
    const width = job.sequential || limit !== undefined ? 1 : concurrency;
    const unfinished = this.tasks.filter(({ ledger }) => !ledger.result);

    await runParallel(unfinished, width, this.fail, (task) => {
      throwIfAborted(this.stop.signal);
      return task.run(to, job);
    });
    return this.tasks.map(({ ledger }) => ledger.result as TaskResult);
  }

  private async runElsewhere(engine: Engine, job: Job): Promise<TaskResult[]> {
    const { splits, filters } = this.record;
    const results = await engine.run({
      recipe: { schema: encodeSchema(this.plan.schema), filters, columns: this.settings.columns, job },
      splits,
      signal: this.stop.signal,
      onProgress: (id, progress) => this.progress(id, { ...progress, rejected: 0 }),
    });

    if (results.length !== splits.length) {
      const message = `${engine.name} finished ${results.length} of ${splits.length} splits, so nothing is committed.`;
      throw new VecferryError("internal", message);
    }
    for (const [index, { id }] of splits.entries()) {
      const { written } = results[index] as TaskResult;
      this.progress(id, { read: written, written, rejected: 0 });
    }
    return results;
  }

  private async rewindRejects(): Promise<void> {
    const { rejects, record, settings } = this;
    if (record.job) this.how = resumption(settings, this.plan, record.job);
    if (!rejects || !record.job || record.rejects?.path !== resolve(rejects.path)) return;

    const kept = new Set(record.splits.filter((_, index) => record.states[index]).map(({ id }) => id));
    const keep = (split = record.splits[0]?.id ?? "") => kept.has(split);
    const whole = await rejects.rewind(record.rejects.bytes, this.how === "split" ? keep : undefined);
    if (!whole) settings.on_warning?.(`${rejects.path} has lost rejects that an earlier run wrote to it.`);
  }

  private snapshot(): Checkpoint {
    const { rejects, record } = this;
    rejects?.sync();

    return {
      ...record,
      states: this.tasks.map(({ ledger }) => ledger.snapshot() ?? null),
      rejects: rejects ? { path: resolve(rejects.path), bytes: rejects.bytes } : record.rejects,
    };
  }

  private report(): void {
    const { estimatedRows } = this.plan;
    const total = Math.min(estimatedRows ?? Infinity, this.settings.limit ?? Infinity);
    this.settings.on_progress?.({
      phase: "copy",
      ...this.tally.sum,
      total: total < Infinity ? total : undefined,
    });
  }

  private readonly progress = (splitId: string, counts: SplitCounts): void => {
    this.tally.set(splitId, counts);
    this.checkpointer?.touch();
    this.report();
  };

  private readonly reject = (reject: RejectedRow): unknown => {
    this.rejects?.add(reject);
    return this.settings.on_reject?.(reject);
  };

  private readonly fail = (error: unknown): void => {
    this.stop.abort(VecferryError.from(error));
  };
}
