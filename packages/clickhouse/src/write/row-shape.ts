import { batchesOf, inferSchema, isRecord, type Row } from "@vecferry/core";
import { Schema } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { loosen } from "../types/column.ts";
import { fieldName, layoutColumns } from "../types/layout.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { rowConformer } from "./conform-value.ts";
import { insertable } from "./match-columns.ts";

/** The schema in which plain rows travel to the sink, and what brings a row into it. */
export interface RowShape {
  schema: Schema;
  conform?(row: object): Row;
}

/** Rows for an existing table take its types, so that nothing hangs on what their first few look like. */
export function rowShape(
  sample: readonly object[],
  table: Table | undefined,
  options: TypeOptions,
): RowShape {
  const arrow = sample.find((item) => batchesOf(item)) as { schema: Schema } | undefined;
  if (arrow) return { schema: arrow.schema };

  const rows = sample.filter(isRecord);
  const byName = new Map(
    table && insertable(table).map((column) => [fieldName(column.name, table.note), column]),
  );

  const [keys, binary] = [new Set<string>(), new Set<string>()];
  for (const row of rows) {
    for (const key of Object.keys(row)) {
      if (row[key] !== undefined) keys.add(key);
      if (row[key] instanceof Uint8Array) binary.add(byName.get(key)?.name ?? key);
    }
  }
  if (!table || [...keys].some((key) => !byName.has(key))) return { schema: inferSchema(rows) };

  // A column with a default is left to the server, unless the rows have it.
  const written = [...byName].filter(
    ([name, { defaultKind, nullable }]) => keys.has(name) || (nullable && !defaultKind),
  );
  const layout = {
    columns: written.map(([, column]) => column),
    note: table.note,
    marks: table.note !== undefined,
  };
  const columns = layoutColumns(layout, { ...options, binary_columns: [...binary] });

  return {
    schema: new Schema(rows.length > 0 ? columns.map(({ field }) => loosen(field)) : []),
    conform: rowConformer(columns, options),
  };
}
