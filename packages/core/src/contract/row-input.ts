import type { RecordBatch, Table } from "apache-arrow";
import { VecferryError } from "../vecferry-error.ts";

/** Rows as a program has them: an array, iterable or stream of objects or batches, or an Arrow table or batch. */
export type RowInput = Table | RecordBatch | Iterable<object> | AsyncIterable<object>;

/** By shape, not class: the caller may have its own copy of apache-arrow. */
function isArrow(value: unknown): value is Table | RecordBatch {
  return typeof (value as Partial<Table> | null)?.getChildAt === "function";
}

/**
 * The batches inside an Arrow table or batch; undefined for any other value.
 * @internal
 */
export function batchesOf(value: unknown): readonly RecordBatch[] | undefined {
  if (!isArrow(value)) return undefined;
  return "batches" in value ? value.batches : [value];
}

/**
 * The input as a sequence whose items are rows, batches or tables.
 * @internal
 */
export function inputItems(input: RowInput): Iterable<object> | AsyncIterable<object> {
  if (isArrow(input)) return [input];
  if (
    typeof input === "object" &&
    input !== null &&
    (Symbol.iterator in input || Symbol.asyncIterator in input)
  ) {
    return input;
  }
  throw new VecferryError(
    "invalid_option",
    "The rows must be an array, an iterable or stream, or Arrow data.",
  );
}
