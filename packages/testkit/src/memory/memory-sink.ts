import { randomUUID } from "node:crypto";
import {
  findDifference,
  type Guarantee,
  getKey,
  type Job,
  mergeSchemas,
  type Row,
  readRows,
  reportReject,
  type Sink,
  stringifyJson,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { MemoryTable } from "./memory-table.ts";

export interface MemorySinkOptions {
  table?: MemoryTable;
  /** Defaults to `idempotent`, the only one that can resume. An overwrite is always atomic. */
  guarantee?: Guarantee;
  /** Defaults to false. */
  schemaless?: boolean;
  /**
   * The columns of the table's key. With them the table keeps the last row written for each id, and the sink can
   * delete rows. Without them, which is the default, every row is kept.
   */
  idColumns?: readonly string[];
  /** Gives the reason to reject a row, or undefined to store it. It may wait, or throw to fail the task. */
  check?: (row: Row) => string | undefined | Promise<string | undefined>;
}

export interface MemorySink extends Sink {
  readonly table: MemoryTable;
}

/** A sink that keeps its rows in `table.rows`. */
export function memorySink(options: MemorySinkOptions = {}): MemorySink {
  const {
    table = new MemoryTable(),
    guarantee = "idempotent",
    schemaless = false,
    check,
    idColumns,
  } = options;

  return {
    name: "memory",
    guarantee,
    schemaless,
    table,
    ...(idColumns && keyedAbilities(table, idColumns, schemaless)),

    async begin(schema, mode = "append", { jobId = randomUUID(), signal } = {}) {
      throwIfAborted(signal);
      if (table.schema && mode === "error") {
        throw new VecferryError("already_exists", "The table exists; choose the mode append or overwrite.");
      }

      const skip = table.schema !== undefined && mode === "ignore";
      const own = mode === "overwrite" ? "atomic" : guarantee;
      if (!skip) table.jobs.set(jobId, { schema, staged: new Map() });
      if (own !== "atomic" && !skip) addColumns(table, schema);

      return {
        id: jobId,
        guarantee: own,
        skip,
        resumable: own === "idempotent",
        sequential: false,
        ...(idColumns && { idColumns: [...idColumns], replaces: true }),
        state: mode,
      };
    },

    async open(job, { id, offset = 0, signal, onReject, onConfirmed, onId }) {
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
              const rowId = idColumns && idOf(value, idColumns);
              rows.set(rowId ?? JSON.stringify([attempt, id, row]), value);
              if (rowId !== undefined) onId?.(rowId);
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

    hasOldRows: async () => table.stored.size > 0,
    stage: async (job) => (job.state === "overwrite" ? { job: job.id } : undefined),

    async commit(job) {
      const pending = table.jobs.get(job.id);
      if (!pending) return;

      const kept = job.state === "overwrite" ? [] : table.stored;
      if (job.guarantee === "atomic") table.stored = new Map([...kept, ...pending.staged]);
      if (job.state === "overwrite") table.schema = pending.schema;
      else addColumns(table, pending.schema);
      table.jobs.delete(job.id);
    },

    async abort(job) {
      table.jobs.delete(job.id);
    },
  };
}

/** An append may bring further columns or wider types, and the table's schema must describe every row. */
function addColumns(table: MemoryTable, schema: Schema): void {
  table.schema = table.schema && table.schema !== schema ? mergeSchemas(table.schema, schema) : schema;
}

function destination(table: MemoryTable, job: Job): Map<string, Row> {
  const pending = table.jobs.get(job.id);
  if (!pending) throw new VecferryError("not_found", `The job ${job.id} has ended, or was never begun.`);
  return job.guarantee === "atomic" ? pending.staged : table.stored;
}

/** A row's id as JSON text: the value of the one id column, or a list of the values of several. */
function idOf(row: Row, idColumns: readonly string[]): string {
  const values = idColumns.map((column) => getKey(row, column) ?? null);
  return stringifyJson(values.length === 1 ? (values[0] ?? null) : values, { nonFinite: true });
}

function keyedAbilities(
  table: MemoryTable,
  idColumns: readonly string[],
  schemaless: boolean,
): Pick<Sink, "expectation" | "deleteRows"> {
  return {
    expectation: async () => ({
      unique: true,
      expected: (row) => row,
      actual: (row) => row,
      key: (row) => idOf(row, idColumns),
      difference: (expected, actual) =>
        findDifference(expected, actual, { absentIsNull: !schemaless, wholeIsInteger: !schemaless }),
    }),

    async deleteRows(stored, { signal } = {}) {
      throwIfAborted(signal);
      for (const row of stored) table.stored.delete(idOf(row, idColumns));
    },
  };
}
