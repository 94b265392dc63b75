import {
  buildData,
  columnReader,
  fieldKind,
  isAbsentWhenNull,
  isValueError,
  type Reject,
  type Row,
  rowReader,
  sliceReader,
  toReject,
} from "@vecferry/core";
import { type Data, DataType, type Field, makeData, type RecordBatch, Schema, Uint8 } from "apache-arrow";
import type { Column } from "../types/column.ts";
import { holdsNull } from "../types/conform-value.ts";
import { formatMark, marksColumn } from "../types/null-marks.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { membersEncoder } from "./encode-column.ts";
import { checkVectors, type VectorRule } from "./vector-rules.ts";

/** Plain rows may come with this further column, which lists the keys that each lacks, apart from its nulls. */
export const ABSENT_KEYS = "_vecferry_absent";

export function withoutAbsentKeys(schema: Schema): Schema {
  const fields = schema.fields.filter(({ name }) => name !== ABSENT_KEYS);
  return fields.length === schema.fields.length ? schema : new Schema(fields, schema.metadata);
}

export interface EncodedBatch {
  rows: number;
  /** One for each column of the table that is written. The slots of a rejected row may hold blanks. */
  columns: Data[];
  marks: Data;
  /** For each column that has a DEFAULT: 1 for the rows that are to get it. */
  defaults: (Data | undefined)[];
  /** Rejects a row, counted from 0, unless it is rejected already. */
  reject(row: number, error: unknown): void;
  /** In row order, with `row` counted from 0. */
  rejects(): Reject[];
}

/** Checks batches of a schema against a table's columns. Throws at once if they cannot fit. */
export function batchEncoder(
  schema: Schema,
  columns: readonly Column[],
  options: TypeOptions,
  vectorRules: readonly VectorRule[] = [],
): (batch: RecordBatch) => EncodedBatch {
  // The list of absent keys is the last column, so leaving it out moves no other.
  const encode = membersEncoder(withoutAbsentKeys(schema).fields, columns, options);
  const marksType = marksColumn().field.type;

  return (batch) => {
    const errors = new Map<number, unknown>();
    const reject = (row: number, error: unknown) => void errors.set(row, errors.get(row) ?? error);
    const marks: (string[] | undefined)[] = new Array(batch.numRows);

    const flags = columns.map((column) =>
      column.hasDefault ? defaultFlags(batch, column, options) : undefined,
    );
    const takesDefault = (column: number, row: number) => flags[column]?.[row] === 1;
    const mark = (row: number, path: (string | number)[]) => {
      marks[row] ??= [];
      marks[row].push(formatMark(path));
    };

    const skips = flags.map((own, at) =>
      own?.includes(1) ? (row: number) => takesDefault(at, row) : undefined,
    );
    const encoded = encode(batch.data, { reject, mark }, skips);
    for (const rule of vectorRules) checkVectors(rule, columns, encoded, takesDefault, reject);

    return {
      rows: batch.numRows,
      columns: encoded,
      marks: buildData(marksType, Array.from(marks)),
      defaults: flags.map((own) => own && makeData({ type: new Uint8(), data: own })),
      reject,
      rejects: () => toRejects(batch, errors),
    };
  };
}

/** A row gets the DEFAULT if it lacks the key, and on request also for a null that the column cannot hold. */
function defaultFlags(batch: RecordBatch, column: Column, options: TypeOptions): Uint8Array {
  const { name } = column.field;
  const columnOf = (wanted: string) => {
    const at = batch.schema.fields.findIndex((field) => field.name === wanted);
    return at < 0
      ? undefined
      : { field: batch.schema.fields[at] as Field, data: batch.data.children[at] as Data };
  };

  const flags = new Uint8Array(batch.numRows);
  const [given, absent] = [columnOf(name), columnOf(ABSENT_KEYS)];
  if (!given) return flags.fill(1);

  const replacesNull = options.null_as_default === true && !holdsNull(column);
  const holdsJsonNull = replacesNull && fieldKind(given.field) === "json";
  if (given.data.nullCount === 0 && !holdsJsonNull && !DataType.isNull(given.data.type)) return flags;

  const readAbsent = absent && columnReader(absent.field, absent.data);
  const readText = holdsJsonNull ? sliceReader(given.data) : undefined;

  for (let row = 0; row < flags.length; row++) {
    const isNull = DataType.isNull(given.data.type) || !given.data.getValid(row);
    const isAbsent =
      isNull && (isAbsentWhenNull(given.field) || (readAbsent?.(row) as string[] | null)?.includes(name));
    const isReplaced = !isAbsent && replacesNull && (isNull || readText?.(row) === "null");

    if (isReplaced) options.onChange?.("null_replaced");
    if (isAbsent || isReplaced) flags[row] = 1;
  }
  return flags;
}

function toRejects(batch: RecordBatch, errors: ReadonlyMap<number, unknown>): Reject[] {
  if (errors.size === 0) return [];

  const read = rowReader(batch);
  const asGiven = (row: Row): Row => {
    for (const key of [...((row[ABSENT_KEYS] as string[] | null) ?? []), ABSENT_KEYS]) delete row[key];
    return row;
  };

  return [...errors]
    .sort(([left], [right]) => left - right)
    .map(([row, error]) => {
      try {
        return toReject(error, row, asGiven(read(row)));
      } catch (unreadable) {
        if (!isValueError(unreadable)) throw unreadable;
        return toReject(error, row, "");
      }
    });
}
