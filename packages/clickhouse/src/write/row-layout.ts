import { batchesOf, getKey, inferSchema, isRecord, listOf, memberOf, type Row, setKey } from "@vecferry/core";
import { Field, Schema, Utf8 } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { rowConformer } from "../types/conform-value.ts";
import { fieldName, layoutColumns } from "../types/layout.ts";
import { loosen } from "../types/nested-fields.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { ABSENT_KEYS } from "./encode-batch.ts";
import { insertable, takesMarks } from "./match-columns.ts";

/** The schema in which plain rows travel to the sink, and what brings a row into it. */
export interface RowShape {
  schema: Schema;
  conform?(row: object): object;
}

/** What is known of the input before the job begins. */
interface KnownRows {
  first: readonly object[];
  /** `first` holds all the rows. */
  isComplete: boolean;
  /** The schema that the options give. */
  schema?: Schema;
}

export function rowLayout(known: KnownRows, table: Table | undefined, options: TypeOptions): RowShape {
  const shape = known.schema ? { schema: known.schema } : rowShape(known, table, options);
  return table && !known.first.some((item) => batchesOf(item)) ? withAbsentKeys(shape, table) : shape;
}

/** Arrow has only null for both, but a key that a row lacks gets the column's DEFAULT, and a null does not. */
function withAbsentKeys({ schema, conform }: RowShape, table: Table): RowShape {
  const names = insertable(table)
    .filter(({ defaultKind }) => defaultKind)
    .map(({ name }) => fieldName(name, table.note))
    .filter((name) => schema.names.includes(name));
  if (names.length === 0) return { schema, conform };

  const absentKeys = new Field(ABSENT_KEYS, listOf(new Utf8()), true);
  return {
    schema: new Schema([...schema.fields, absentKeys], schema.metadata),
    conform(given) {
      const row = conform ? conform(given) : given;
      if (!isRecord(row)) return row;

      const absent = names.filter((name) => getKey(row, name) === undefined);
      if (absent.length === 0) return row;

      // Spreading the row would lose which of its numbers are floats.
      const copy: Row = { [ABSENT_KEYS]: absent };
      for (const key of Object.keys(row)) setKey(copy, key, memberOf(row, key));
      return copy;
    },
  };
}

/** Rows for an existing table take its types, so that nothing hangs on what their first few look like. */
function rowShape(
  { first: sample, isComplete }: KnownRows,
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

  // A column with a default is left to the server, unless the rows have it. Later rows of a stream may have a
  // Nullable one that the first lack.
  const written = [...byName].filter(
    ([name, { defaultKind, nullable }]) =>
      keys.has(name) || (nullable && !defaultKind && (!isComplete || keys.size === 0)),
  );
  const layout = {
    columns: written.map(([, { name, type, defaultKind }]) => ({
      name,
      type,
      hasDefault: defaultKind !== "",
    })),
    note: table.note,
    marks: takesMarks(table),
  };
  const columns = layoutColumns(layout, { ...options, binary_columns: [...binary] });

  return {
    schema: new Schema(rows.length > 0 ? columns.map(({ field }) => loosen(field)) : []),
    conform: rowConformer(columns, options),
  };
}
