import { isUtf8 } from "node:buffer";
import {
  childFields,
  columnReader,
  makeBatch,
  type Reject,
  type Row,
  sameLayout,
  setKey,
  VecferryError,
} from "@vecferry/core";
import { Binary, Data, DataType, Field, type RecordBatch, type Schema, Type } from "apache-arrow";
import type { Column } from "../types/column.ts";
import { withChildren } from "../types/nested-fields.ts";
import { applyMarks, marksColumn, NULL_MARKS } from "../types/null-marks.ts";

/** Gives the columns of an answer their own types. With `hasMarks`, the next column holds the null marks. */
export function decodeBatch(
  wire: RecordBatch,
  schema: Schema,
  columns: readonly Column[],
  hasMarks: boolean,
): RecordBatch {
  const values = columns.map((column, at) => relabel(column, wire.data.children[at] as Data, column.name));

  const marks = hasMarks ? wire.data.children[columns.length] : undefined;
  if (marks?.children[0]?.length) applyMarks(columns, values, relabel(marksColumn(), marks, NULL_MARKS));
  return makeBatch(schema, values, wire.numRows);
}

function relabel({ field, scalar, children }: Column, data: Data, name: string): Data {
  if (scalar?.fromBinary) return scalar.fromBinary(data);
  if (scalar?.fromWire) return scalar.fromWire(data);
  if (DataType.isNull(field.type)) return new Data(field.type, 0, data.length, data.length);

  if (!isSameStorage(data.type, field.type)) {
    const message = `ClickHouse sent column "${name}" as ${data.type}, not ${field.type}; leave the output_format_arrow settings at their defaults.`;
    throw new VecferryError("unsupported", message, { column: name });
  }

  const inner = children.map((child, at) => relabel(child, data.children[at] as Data, name));
  return data.clone(field.type, data.offset, data.length, data.nullCount, data.buffers, inner);
}

function isSameStorage(sent: DataType, wanted: DataType): boolean {
  const isBytes = ({ typeId }: DataType) => typeId === Type.Utf8 || typeId === Type.Binary;
  if (isBytes(wanted)) return isBytes(sent);
  if (DataType.isDecimal(wanted)) return DataType.isDecimal(sent) && sent.bitWidth === wanted.bitWidth;
  if (DataType.isTimestamp(wanted)) return DataType.isTimestamp(sent) && sent.unit === wanted.unit;
  return wanted.children
    ? sent.typeId === wanted.typeId
    : sameLayout(new Field("", sent), new Field("", wanted));
}

/** A String may hold any bytes, but Arrow text must be UTF-8. `row` counts from 0. */
export function findBrokenText(batch: RecordBatch): Reject[] {
  const { fields } = batch.schema;
  const suspects = batch.data.children.map((data) => !isValidText(data, 0, data.length));
  if (!suspects.includes(true)) return [];

  const readers = batch.data.children.map((data, at) => {
    const readable = suspects[at] ? asBytes(data) : data;
    return columnReader(suspects[at] ? new Field("", readable.type) : (fields[at] as Field), readable);
  });

  const rejects: Reject[] = [];
  for (let row = 0; row < batch.numRows; row++) {
    const broken = batch.data.children.findIndex(
      (data, at) => suspects[at] && !isValidText(data, row, row + 1),
    );
    if (broken < 0) continue;

    const value: Row = {};
    for (const [at, read] of readers.entries()) setKey(value, fields[at]?.name ?? "", read(row));
    const reason = "the text is not valid UTF-8; name the column in binary_columns to read its bytes";
    rejects.push({ row, column: fields[broken]?.name, reason, value });
  }
  return rejects;
}

function isValidText(data: Data, start: number, end: number): boolean {
  const { valueOffsets: offsets, values, children } = data;
  if (start === end) return true;

  if (!DataType.isUtf8(data.type)) {
    return children.every((child) =>
      offsets ? isValidText(child, offsets[start], offsets[end]) : isValidText(child, start, end),
    );
  }

  // Two broken values can join into valid text, but then the second starts inside a character.
  for (let index = start + 1; index < end; index++) {
    if (offsets[index] < offsets[end] && values[offsets[index]] >> 6 === 0b10) return false;
  }
  return isUtf8(values.subarray(offsets[start], offsets[end]));
}

function asBytes(data: Data): Data {
  const children = data.children.map(asBytes);
  const fields = childFields(data.type).map(
    ({ name }, at) => new Field(name, (children[at] as Data).type, true),
  );
  const type =
    children.length > 0
      ? withChildren(data.type, fields)
      : DataType.isUtf8(data.type)
        ? new Binary()
        : data.type;
  return data.clone(type, data.offset, data.length, data.nullCount, data.buffers, children);
}
