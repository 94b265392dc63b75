import assert from "node:assert/strict";
import {
  type ErrorCode,
  type Job,
  type NoticeReport,
  type Row,
  readRows,
  type ScanOptions,
  type Sink,
  scan,
  type Task,
  type TaskResult,
  VecferryError,
  type WriteJobOptions,
  type WriteMode,
  type WriteResult,
  writeJob,
} from "@vecferry/core";
import type { Field, RecordBatch } from "apache-arrow";
import type { Connector, Target } from "./connector.ts";
import { createDataset, type Dataset } from "./dataset.ts";

/** How a job went that the sink was free to refuse. */
interface Outcome {
  /** The job failed with a VecferryError. */
  refused: boolean;
  /** The sink reported a loss or a change, or gave a warning. */
  announced: boolean;
  /** The rows that the sink did not reject. */
  accepted: Row[];
}

/** One case's target, and the steps that cases share. */
export class Trial {
  constructor(
    readonly connector: Connector,
    readonly target: Target,
    readonly data: Dataset,
  ) {}

  /** The same target, for rows with other columns after `id` and `vector`. */
  withFields(fields: Field[]): Trial {
    return new Trial(this.connector, this.target, createDataset(this.connector.layout, fields));
  }

  /** Begins a job that creates the target. */
  async begin(): Promise<{ sink: Sink; job: Job }> {
    const sink = await this.target.sink();
    return { sink, job: await sink.begin(this.data.schema, "error") };
  }

  /** Begins such a job, or skips the case if the job does not make the promise that the case tests. */
  async beginIf(promises: (job: Job) => boolean, reason: string): Promise<{ sink: Sink; job: Job }> {
    const { sink, job } = await this.begin();
    if (promises(job)) return { sink, job };

    await sink.abort(job);
    skip(reason);
  }

  /** Runs a whole job that the sink may refuse, in whole or row by row. */
  async offer(rows: readonly Row[], mode: WriteMode): Promise<Outcome> {
    const outcome = { refused: false, announced: false };
    const rejected = new Set<number>();
    const onWarning = () => (outcome.announced = true);
    const onNotice = ({ kind }: NoticeReport) => kind !== "caution" && onWarning();

    const sink = await this.target.sink();
    let job: Job | undefined;
    try {
      job = await sink.begin(this.data.schema, mode, { onNotice, onWarning });
      if (!job.skip) {
        const task: Task = { id: "0", onNotice, onReject: ({ row }) => rejected.add(row) };
        await sink.commit(job, [await this.runTask(sink, job, task, rows)], { onNotice });
      }
    } catch (error) {
      if (job) await sink.abort(job);
      if (!(error instanceof VecferryError) || error.code === "internal") throw error;
      outcome.refused = true;
    }
    return { ...outcome, accepted: rows.filter((_, index) => !rejected.has(index + 1)) };
  }

  /** A whole job. The default mode creates the target, as every sink can. */
  async write(rows: readonly Row[], options: WriteJobOptions = {}): Promise<WriteResult> {
    return writeJob(await this.target.sink(), this.data.schema, this.data.batches(rows), {
      mode: "error",
      ...options,
    });
  }

  async read(options?: ScanOptions): Promise<Row[]> {
    return rowsOf(scan(await this.target.source(), options));
  }

  /** A target that does not exist holds no rows. */
  async visibleRows(): Promise<Row[]> {
    return unlessMissing(this.read());
  }

  async assertHolds(rows: readonly Row[], context?: string): Promise<void> {
    this.data.assertRows(await this.read(), rows, context);
  }

  /** Runs a task to its end: on another sink and a copy of the job, unless the job forbids that. */
  async runTask(
    sink: Sink,
    job: Job,
    task: Task,
    rows: readonly Row[],
    end: "commit" | "abort" = "commit",
  ): Promise<TaskResult> {
    const writer = await (await this.elsewhere(sink, job)).open(this.sent(job, "The job"), task);
    try {
      for (const batch of this.data.batches(rows)) await writer.write(batch);
      if (end === "commit") return this.sent(await writer.commit(), "The task's result");
    } catch (error) {
      await writer.abort();
      throw error;
    }

    await writer.abort();
    return { written: 0 };
  }

  async elsewhere(sink: Sink, job: Job): Promise<Sink> {
    return job.sequential ? sink : this.target.sink();
  }

  /** A value as another process would get it. Fails unless it is plain JSON without secrets. */
  sent<T>(value: T, subject: string): T {
    const text = JSON.stringify(value, function (this: Record<string, unknown>, key, member) {
      assert.ok(isPlainJson(this[key]), `${subject} is not plain JSON: see "${key}".`);
      return member;
    });

    for (const secret of this.connector.secrets ?? []) {
      const spellings = [JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)];
      assert.ok(!spellings.some((spelling) => text.includes(spelling)), `${subject} holds a secret.`);
    }
    return JSON.parse(text);
  }

  /** Fails unless `work` ends in a VecferryError, with this code if one is given. */
  async assertFails(work: Promise<unknown>, subject: string, code?: ErrorCode): Promise<VecferryError> {
    const error = await work.then(
      () => assert.fail(`${subject} must fail, but it succeeded.`),
      (thrown: unknown) => thrown,
    );

    assert.ok(error instanceof VecferryError, `${subject} must fail with a VecferryError, not with ${error}`);
    assert.equal(
      error.code,
      code ?? error.code,
      `${subject} must fail with the code ${code}, not ${error.code}: ${error.message}`,
    );
    this.sent(error.message, "An error message");
    return error;
  }
}

function isPlainJson(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object") return ["string", "boolean", "undefined"].includes(typeof value);
  return (
    value === null || Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value))
  );
}

export async function rowsOf(batches: AsyncIterable<RecordBatch>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of batches) rows.push(...readRows(batch));
  return rows;
}

/** The rows of a read, or none if what it reads does not exist. */
export async function unlessMissing(reading: Promise<Row[]>): Promise<Row[]> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof VecferryError && error.code === "not_found") return [];
    throw error;
  }
}

export class NothingToTest extends Error {}

/** Ends a case that has nothing to test for this connector. The case is reported as skipped, not as passed. */
export function skip(reason: string): never {
  throw new NothingToTest(reason);
}

export type Check = (trial: Trial) => Promise<void>;

/** Cases by name. A case that the connector's `lacks` rules out is `false`, and is left out. */
export type Cases = Record<string, Check | false>;
