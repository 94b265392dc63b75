import { checkSchema, VecferryError } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { type ColumnDescription, isStored, type Table } from "../catalog/describe-table.ts";
import { keepsOwnRows } from "../catalog/engines.ts";
import { fieldName, type Layout, layoutColumns } from "../types/layout.ts";
import { NULL_MARKS } from "../types/null-marks.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { batchEncoder } from "./encode-batch.ts";
import { unknownColumn } from "./encode-column.ts";

/** The columns of a table that an insert may name. */
export function insertable({ columns }: Pick<Table, "columns">): ColumnDescription[] {
  return columns.filter(
    (column) => column.name !== NULL_MARKS && (isStored(column) || column.defaultKind === "EPHEMERAL"),
  );
}

/**
 * Whether nulls can be marked in a table. The column for that is added only to a table of ours that holds its own
 * rows. A Distributed table made with `AS` has our comment too, but a column of its own would break every read.
 */
export function takesMarks({ note, engine, columns }: Table): boolean {
  return note !== undefined && (keepsOwnRows(engine) || columns.some(({ name }) => name === NULL_MARKS));
}

/** The table's columns that rows of `schema` are written to. Refuses a schema that cannot fit. */
export function matchColumns(schema: Schema, table: Table, options: TypeOptions): Layout {
  const { note } = table;
  const marks = takesMarks(table);
  const byName = new Map(insertable(table).map((column) => [fieldName(column.name, note), column]));
  const given = new Set(checkSchema(schema).fields.map(({ name }) => name));

  const unknown = [...given].find((name) => !byName.has(name));
  if (unknown !== undefined && table.hiddenColumns.includes(unknown)) {
    const message = `The user has no grant on the column "${unknown}". Grant INSERT on it, or leave it out of the input.`;
    throw new VecferryError("permission_denied", message, { column: unknown });
  }
  if (unknown !== undefined) throw unknownColumn("", unknown, [...byName.keys()]);

  const columns = [...byName].flatMap(([name, { defaultKind, nullable, ...column }]) => {
    if (given.has(name))
      return [{ name: column.name, type: column.type, ...(defaultKind && { hasDefault: true }) }];
    if (defaultKind || nullable || given.size === 0) return [];

    // In a table of ours, a list that the input lacks is marked as null.
    if (marks && /^(Array|Map|Tuple)\(/.test(column.type)) return [{ name: column.name, type: column.type }];
    if (options.null_as_default) return [];

    const remedy =
      "add it to the input, give it a DEFAULT, or set null_as_default=true to store its type's default";
    throw new VecferryError("invalid_schema", `The input lacks the table's column "${name}"; ${remedy}.`, {
      column: name,
    });
  });

  const layout = { columns, note, marks };
  batchEncoder(schema, layoutColumns(layout, options), options);
  return layout;
}
