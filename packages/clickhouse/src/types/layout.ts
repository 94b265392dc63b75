import { getKey } from "@vecferry/core";
import { Schema } from "apache-arrow";
import { type Column, toColumn } from "./column.ts";
import { rememberingField } from "./define-column.ts";
import type { TypeOptions } from "./scalar.ts";
import type { TableNote } from "./table-note.ts";

/** Some columns of a table or query, as plain JSON for a split or a job. */
export interface Layout {
  columns: { name: string; type: string; hasDefault?: boolean }[];
  note?: TableNote;
  /** The table has null marks, or may be given them. */
  marks: boolean;
  /** See `TypeOptions`. */
  oneTypePerJsonList?: boolean;
}

/** The name that a column has outside ClickHouse. */
export function fieldName(name: string, note: TableNote | undefined): string {
  return getKey(note?.children ?? {}, name)?.name ?? name;
}

export function layoutColumns(
  { columns, note, marks, oneTypePerJsonList }: Layout,
  options: TypeOptions,
): Column[] {
  return columns.map(({ name, type, hasDefault }) => ({
    ...toColumn(name, type, {
      ...options,
      marks,
      oneTypePerJsonList,
      note: getKey(note?.children ?? {}, name),
    }),
    hasDefault,
  }));
}

export function layoutSchema({ note }: Layout, columns: readonly Column[]): Schema {
  return new Schema(columns.map(rememberingField), new Map(Object.entries(note?.metadata ?? {})));
}
