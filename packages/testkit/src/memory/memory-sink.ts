import { randomUUID } from "node:crypto";
import {
  type Guarantee,
  type Job,
  type Row,
  readRows,
  reportReject,
  type Sink,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";

/** What memory sinks write to. Sinks that share one act like processes that share a database. */
export class MemoryTable {
  /** Undefined until a job has created the table. */
  schema: Schema | undefined;
  /** The visible rows, each under the job, task and position that wrote it. */
  stored = new Map<string, Row>();
  /** The jobs that have neither committed nor aborted. */
  readonly jobs = new Map<string, { schema: Schema; staged: Map<string, Row> }>();

  get rows(): Row[] {
    return [...this.stored.values()];
  }
}

export interface MemorySinkOptions {
  table?: MemoryTable;
  /** Defaults to `idempotent`, the only one that can resume. An overwrite is always atomic. */
  guarantee?: Guarantee;
  /** Defaults to false. */
  schemaless?: boolean;
  /** Gives the reason to reject a row, or undefined to store it. It may wait, or throw to fail the task. */
  check?: (row: Row) => string | undefined | Promise<string | undefined>;
}

export interface MemorySink extends Sink {
  readonly table: MemoryTable;
}

/** A sink that keeps its rows in `table.rows`. */
export function memorySink(options: MemorySinkOptions = {}): MemorySink {
  const { table = new MemoryTable(), guarantee = "idempotent", schemaless = false, check } = options;

  return {
    name: "memory",
    guarantee,
    schemaless,
    table,

    async begin(schema, mode = "append", { jobId = randomUUID(), signal } = {}) {
      throwIfAborted(signal);
      if (table.schema && mode === "error") {
        throw new VecferryError("already_exists", "The table exists; choose the mode append or overwrite.");
      }

      const skip = table.schema !== undefined && mode === "ignore";
      const own = mode === "overwrite" ? "atomic" : guarantee;
      if (!skip) table.jobs.set(jobId, { schema, staged: new Map() });
      if (own !== "atomic") table.schema ??= schema;

      return {
        id: jobId,
        guarantee: own,
        skip,
        resumable: own === "idempotent",
        sequential: false,
        state: mode,
      };
    },

    async open(job, { id, offset = 0, signal, onReject, onConfirmed }) {
      const rows = destination(table, job);
      const attempt = job.guarantee === "at-least-once" ? randomUUID() : job.id;
      let handled = offset;
      let written = 0;

      return {
        async write(batch) {
          throwIfAborted(signal);

          for (const value of readRows(batch)) {
            const row = ++handled;
            const reason = await check?.(value);
            if (reason === undefined) {
              rows.set(JSON.stringify([attempt, id, row]), value);
              written++;
            } else {
              await reportReject({ row, reason, value }, onReject);
            }
          }
          onConfirmed?.({ handled, written });
        },
        commit: async () => ({ written }),
        abort: async () => {},
      };
    },

    async commit(job) {
      const pending = table.jobs.get(job.id);
      if (!pending) return;

      const kept = job.state === "overwrite" ? [] : table.stored;
      if (job.guarantee === "atomic") table.stored = new Map([...kept, ...pending.staged]);
      if (job.state === "overwrite" || !table.schema) table.schema = pending.schema;
      table.jobs.delete(job.id);
    },

    async abort(job) {
      table.jobs.delete(job.id);
    },
  };
}

function destination(table: MemoryTable, job: Job): Map<string, Row> {
  const pending = table.jobs.get(job.id);
  if (!pending) throw new VecferryError("not_found", `The job ${job.id} has ended, or was never begun.`);
  return job.guarantee === "atomic" ? pending.staged : table.stored;
}
