import { createHash } from "node:crypto";
import { inspect } from "node:util";
import {
  compileFilters,
  createBatchBuilder,
  inferSchema,
  type Row,
  reportReject,
  type Source,
  throwIfAborted,
  toReject,
  VecferryError,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { MemoryTable } from "./memory-table.ts";

export interface MemorySourceOptions {
  /** Inferred by default. A row that does not fit it is a reject. */
  schema?: Schema;
  /** Defaults to 1. */
  splits?: number;
  /** Defaults to 100. */
  batchRows?: number;
  /** Whether it offers cursors. Defaults to true. */
  seekable?: boolean;
  /** Whether it has the method `count`. Defaults to false for an array, and to true for a table. */
  countable?: boolean;
  /** A column that its plans declare to hold no value twice. The source does not check that. */
  uniqueColumn?: string;
}

/**
 * A source of the given rows, or of the rows that a memory table holds at each call. A source of a table can also
 * read what a memory sink has staged. It pushes nothing down.
 */
export function memorySource(
  input: readonly object[] | MemoryTable,
  options: MemorySourceOptions = {},
): Source {
  return "jobs" in input ? tableSource(input, options) : arraySource(input, options, true);
}

/** Reads the table's visible rows or, given a job, the rows that this job has staged. */
function tableSource(table: MemoryTable, options: MemorySourceOptions, jobId?: string): Source {
  const { countable = true } = options;

  function current(fingerprinted = false): Source {
    const { schema, staged: rows } =
      jobId === undefined ? { schema: table.schema, staged: table.stored } : (table.jobs.get(jobId) ?? {});
    if (!schema || !rows) throw new VecferryError("not_found", "The memory table does not exist.");
    return arraySource(
      [...rows.values()],
      { ...options, schema: options.schema ?? schema, countable },
      fingerprinted,
    );
  }

  return {
    name: "memory",
    schema: async () => current().schema(),
    plan: async (request) => current(request?.resumable).plan(request),
    async *read(split, readOptions) {
      yield* current().read(split, readOptions);
    },
    ...(countable && { count: async (request) => current().count?.(request) }),
    staged: (location) => tableSource(table, options, (location as { job: string }).job),
  };
}

function arraySource(rows: readonly object[], options: MemorySourceOptions, fingerprinted: boolean): Source {
  const { splits = 1, batchRows = 100, seekable = true, countable = false, uniqueColumn } = options;
  const schema = options.schema ?? inferSchema(rows);
  const bound = (split: number) => Math.ceil((rows.length * split) / splits);

  return {
    name: "memory",
    schema: async () => schema,

    async plan({ filters = [], signal } = {}) {
      throwIfAborted(signal);
      return {
        schema,
        splits: Array.from({ length: splits }, (_, at) => ({
          id: String(at),
          start: bound(at),
          end: bound(at + 1),
        })),
        filters: [...filters],
        estimatedRows: rows.length,
        fingerprint: fingerprinted ? fingerprint(rows) : undefined,
        ...(uniqueColumn !== undefined && { uniqueColumn }),
      };
    },

    ...(countable && {
      count: async ({ filters = [] } = {}) => (rows as Row[]).filter(compileFilters(filters, schema)).length,
    }),

    async *read(split, { signal, onReject, onCursor, cursor } = {}) {
      const start = Number(split.start);
      // A table may have lost rows since the plan was made.
      const end = Math.min(Number(split.end), rows.length);
      const builder = createBatchBuilder(schema);

      for (let index = Number(cursor ?? start); index < end; index++) {
        throwIfAborted(signal);
        const row = rows[index] as Row;
        try {
          builder.add(row);
        } catch (error) {
          await reportReject(toReject(error, index - start + 1, row), onReject);
        }

        if (builder.rows === batchRows || (builder.rows > 0 && index === end - 1)) {
          if (seekable) onCursor?.(index + 1);
          yield builder.flush();
        }
      }
    },
  };
}

function fingerprint(rows: readonly object[]): string {
  const whole = { depth: null, maxArrayLength: null, maxStringLength: null };
  return createHash("sha256").update(inspect(rows, whole)).digest("hex");
}
