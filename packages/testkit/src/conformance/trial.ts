import assert from "node:assert/strict";
import {
  type ErrorCode,
  type Job,
  type Row,
  readRows,
  type ScanOptions,
  type Sink,
  scan,
  type Task,
  type TaskResult,
  VecferryError,
  type WriteJobOptions,
  writeJob,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { Connector, Target } from "./connector.ts";
import type { Dataset } from "./dataset.ts";

/** One case's target, and the steps that cases share. */
export class Trial {
  constructor(
    readonly connector: Connector,
    readonly target: Target,
    readonly data: Dataset,
  ) {}

  /** A whole job. The default mode creates the target, as every sink can. */
  async write(rows: readonly Row[], options: WriteJobOptions = {}): Promise<{ written: number }> {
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
    try {
      return await this.read();
    } catch (error) {
      if (error instanceof VecferryError && error.code === "not_found") return [];
      throw error;
    }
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

/** Cases by name. A case that does not apply to a connector is `false` or `undefined`. */
export type Cases = Record<string, ((trial: Trial) => Promise<void>) | false | undefined>;
