import { createHash } from "node:crypto";
import { inspect } from "node:util";
import {
  createBatchBuilder,
  inferSchema,
  type Row,
  reportReject,
  type Source,
  throwIfAborted,
  toReject,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";

export interface MemorySourceOptions {
  /** Inferred by default. A row that does not fit it is a reject. */
  schema?: Schema;
  /** Defaults to 1. */
  splits?: number;
  /** Defaults to 100. */
  batchRows?: number;
  /** Whether it offers cursors. Defaults to true. */
  seekable?: boolean;
}

/** A source of the given rows. It pushes nothing down. */
export function memorySource(rows: readonly object[], options: MemorySourceOptions = {}): Source {
  const { splits = 1, batchRows = 100, seekable = true } = options;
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
        fingerprint: fingerprint(rows),
      };
    },

    async *read(split, { signal, onReject, onCursor, cursor } = {}) {
      const { start, end } = split as unknown as { start: number; end: number };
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
