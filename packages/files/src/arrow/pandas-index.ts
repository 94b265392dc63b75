// pandas stores an index of evenly spaced integers not as a column, but as three numbers in the file's metadata.
import { isRecord, makeBatch, type NoticeHandler, parseJson, type Value } from "@vecferry/core";
import { Field, Int64, makeData, type RecordBatch, Schema } from "apache-arrow";
import { notices } from "../notices.ts";

/** The integers are text, because a split is plain JSON and they may pass 2^53. */
export type RangeIndex = { name: string; start: string; step: string };

/** pyarrow's name for an index that has no name, or whose name a column has too. */
const UNNAMED = "__index_level_0__";

interface Described {
  index: RangeIndex;
  rows: number;
}

/** The range index that a file's metadata describes, if any. */
export function describedIndex({ metadata, names }: Schema): Described | undefined {
  const [range] = indexColumns(metadata.get("pandas"));
  if (!isRecord(range) || range.kind !== "range") return undefined;

  const [start, stop, step] = [range.start, range.stop, range.step].map(toInteger);
  if (start === undefined || stop === undefined || !step) return undefined;

  const given = range.name === null || range.name === undefined ? UNNAMED : String(range.name);
  const name = names.includes(given) ? UNNAMED : given;
  if (names.includes(name)) return undefined;

  const rows = (stop - start + step - (step > 0n ? 1n : -1n)) / step;
  return { index: { name, start: String(start), step: String(step) }, rows: Math.max(Number(rows), 0) };
}

function indexColumns(metadata: string | undefined): Value[] {
  try {
    const pandas = parseJson(metadata ?? "null", { nonFinite: true });
    return isRecord(pandas) && Array.isArray(pandas.index_columns) ? pandas.index_columns : [];
  } catch {
    return [];
  }
}

function toInteger(value: Value | undefined): bigint | undefined {
  return typeof value === "bigint" || Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
}

/** pandas' default index, 0, 1, 2 and so on without a name, says nothing about the rows. */
export function isDefaultIndex({ name, start, step }: RangeIndex): boolean {
  return name === UNNAMED && start === "0" && step === "1";
}

/**
 * The index of a file that has this many rows. Tools that split or filter a table keep its metadata, and the index
 * then belongs to other rows.
 */
export function fittingIndex(
  described: Described | undefined,
  file: { name: string; rows: number },
  notify: NoticeHandler,
): RangeIndex | null {
  if (!described) return null;
  if (described.rows === file.rows) return described.index;

  if (!isDefaultIndex(described.index)) {
    const problem = `The pandas index "${described.index.name}" of ${file.name} was made for other rows, and is not read.`;
    notify(notices.pandas_index_lost(`${problem} Save the table with index=True.`, file.rows));
  }
  return null;
}

/** The schema with the index as its first column, unless the index is the default one. */
export function withIndexField(schema: Schema, index: RangeIndex | null): Schema {
  if (!index || isDefaultIndex(index)) return schema;
  return new Schema([new Field(index.name, new Int64(), true), ...schema.fields], schema.metadata);
}

/** A batch that follows `before` rows of its file, with the index if `wanted` has that column. */
export function withIndexColumn(
  batch: RecordBatch,
  index: RangeIndex | null | undefined,
  before: number,
  wanted: Schema,
): RecordBatch {
  if (!index || !wanted.names.includes(index.name)) return batch;

  const [start, step] = [BigInt(index.start), BigInt(index.step)];
  const data = BigInt64Array.from({ length: batch.numRows }, (_, row) => start + step * BigInt(before + row));
  const field = new Field(index.name, new Int64(), true);
  const children = [makeData({ type: field.type, data }), ...batch.data.children];
  return makeBatch(new Schema([field, ...batch.schema.fields]), children, batch.numRows);
}
