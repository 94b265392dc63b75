import { columnReader, fieldKind, getKey, isRecord, type Value } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";

/** The values that rows in a rest column have under a key, by the index of the row. */
export function rowsWithKey({ schema, data, numRows }: RecordBatch, key: string): Map<number, Value> {
  const found = new Map<number, Value>();
  const at = schema.fields.findIndex((field) => fieldKind(field) === "rest");
  const [field, column] = [schema.fields[at], data.children[at]];
  if (!field || !column) return found;

  // Most batches can be ruled out without parsing. Only a key of plain characters has just one usual spelling.
  const text = Buffer.from(column.values.buffer, column.values.byteOffset, column.values.byteLength);
  if (/^[\w -]*$/.test(key) && !text.includes(`"${key}"`)) return found;

  const read = columnReader(field, column);
  for (let index = 0; index < numRows; index++) {
    const row = read(index);
    const value = isRecord(row) ? getKey(row, key) : undefined;
    if (value !== undefined) found.set(index, value);
  }
  return found;
}
