import { buildData, isValueError, type Reject, rowReader, toReject } from "@vecferry/core";
import type { Data, RecordBatch, Schema } from "apache-arrow";
import type { Column } from "../types/column.ts";
import { formatMark, marksColumn } from "../types/null-marks.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { membersEncoder } from "./encode-column.ts";

export interface EncodedBatch {
  /** One for each column of the table that is written, and a last one with the null marks. */
  columns: Data[];
  /** In row order, with `row` counted from 0. Their slots in `columns` hold blanks. */
  rejects: Reject[];
}

/** Checks batches of a schema against a table's columns. Throws at once if they cannot fit. */
export function batchEncoder(
  schema: Schema,
  columns: readonly Column[],
  options: TypeOptions,
): (batch: RecordBatch) => EncodedBatch {
  const encode = membersEncoder(schema.fields, columns, options);
  const marksType = marksColumn().field.type;

  return (batch) => {
    const errors = new Map<number, unknown>();
    const marks: (string[] | undefined)[] = new Array(batch.numRows);

    const encoded = encode(batch.data, {
      reject: (row, error) => errors.set(row, errors.get(row) ?? error),
      mark(row, path) {
        marks[row] ??= [];
        marks[row].push(formatMark(path));
      },
    });

    const read = errors.size > 0 ? rowReader(batch) : () => ({});
    const rejects = [...errors]
      .sort(([left], [right]) => left - right)
      .map(([row, error]) => {
        try {
          return toReject(error, row, read(row));
        } catch (unreadable) {
          if (!isValueError(unreadable)) throw unreadable;
          return toReject(error, row, "");
        }
      });
    return { columns: [...encoded, buildData(marksType, Array.from(marks))], rejects };
  };
}
