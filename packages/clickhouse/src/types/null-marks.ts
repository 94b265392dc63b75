// ClickHouse has no null Array, Map or Tuple. A table that we created stores a blank one instead, and lists its
// path in a further column, which is added when the first such null arrives.
import { columnReader, resolvePath, startReader } from "@vecferry/core";
import { type Data, DataType } from "apache-arrow";
import { type Column, toColumn } from "./column.ts";

export const NULL_MARKS = "_vecferry_nulls";

export function marksColumn(): Column {
  return toColumn(NULL_MARKS, "Array(LowCardinality(String))");
}

/** A path as in a filter, with list positions counted from 0: `vector.image`, `matrix.2`. */
export function formatMark(path: readonly (string | number)[]): string {
  return path
    .map((step) => (/^[^.`]+$/.test(String(step)) ? step : `\`${String(step).replaceAll("`", "``")}\``))
    .join(".");
}

/** Sets to null, in place, each value that `marks` names, unless someone has since given it a content. */
export function applyMarks(columns: readonly Column[], values: readonly Data[], marks: Data): void {
  const read = columnReader(marksColumn().field, marks);

  for (let row = 0; row < marks.length; row++) {
    for (const mark of read(row) as string[]) {
      const [name, ...steps] = resolvePath(mark);
      const at = columns.findIndex((column) => column.name === name);
      if (at >= 0) setNull(columns[at] as Column, values[at] as Data, row, steps);
    }
  }
}

function setNull(column: Column, data: Data, index: number, [step, ...rest]: readonly string[]): void {
  if (step === undefined) {
    if (column.markable && isBlank(data, index)) data.setValid(index, false);
    return;
  }

  const isList = !DataType.isStruct(data.type);
  const at = isList ? 0 : column.children.findIndex(({ name }) => name === step);
  const [child, childData] = [column.children[at], data.children[at]];
  if (!child || !childData) return;

  const startOf = startReader(data);
  const slot = isList ? startOf(index) + Number(step) : index;
  if (!isList || (slot >= startOf(index) && slot < startOf(index + 1))) setNull(child, childData, slot, rest);
}

function isBlank(data: Data, index: number): boolean {
  if (!data.getValid(index)) return true;
  if (DataType.isStruct(data.type)) return data.children.every((child) => isBlank(child, index));
  if (data.children.length > 0) return data.valueOffsets[index] === data.valueOffsets[index + 1];
  return !DataType.isFloat(data.type) || !data.values[index];
}
