import { columnType, type NoticeHandler, optionError, VecferryError } from "@vecferry/core/connector";
import type { Field, Schema } from "apache-arrow";
import { primaryKeyOf, type Table, type TableColumn } from "../catalog/describe-table.ts";
import { postgresNotices } from "../notices.ts";
import type { SinkConfig } from "../options.ts";
import { showTable } from "../sql-text.ts";
import { originOf } from "../types/column-codec.ts";

/** The column in which a Qdrant point has its vectors. If they are named, it is a struct with a member for each. */
const POINT_VECTORS = "vector";

/** A column of the input, or one of a point's named vectors. */
export interface InputColumn {
  /** The name of the table's column for it. */
  name: string;
  field: Field;
  path: [column: string, member?: string];
  isPointVector: boolean;
}

/** Where a column of the table gets its values. */
export type MappedColumn = {
  column: string;
  path: string[];
  /** The server parses its values from their text. */
  asText: boolean;
};

/** The input's columns. Named vectors become a column each, unless the table keeps them together as JSON. */
export function inputColumns(schema: Schema, table: Table | undefined): InputColumn[] {
  const keptAsJson = table?.columns.some(
    ({ name, type }) => name === POINT_VECTORS && type.name.startsWith("json"),
  );

  return schema.fields.flatMap((field): InputColumn[] => {
    if (field.name !== POINT_VECTORS || keptAsJson || !holdsNamedVectors(field)) {
      return [{ name: field.name, field, path: [field.name], isPointVector: false }];
    }
    return (field.type.children as Field[]).map((member) => ({
      name: member.name || POINT_VECTORS,
      field: member,
      path: [field.name, member.name],
      isPointVector: true,
    }));
  });
}

export function isSparseVector(field: Field): boolean {
  const type = columnType(field);
  if (type.kind !== "struct") return false;
  const names = type.members.map(({ name }) => name).filter((name) => name !== "size");
  return names.sort().join() === "indices,values";
}

function holdsNamedVectors(field: Field): boolean {
  if (columnType(field).kind !== "struct" || isSparseVector(field)) return false;
  return (field.type.children as Field[]).every(
    (member) => columnType(member).kind === "list" || isSparseVector(member),
  );
}

export interface Mapping {
  columns: MappedColumn[];
  key: string[];
}

/** Matches the input to a table, or refuses it if a column would be lost or no row could be stored. */
export function mapColumns(
  schema: Schema,
  table: Table,
  config: SinkConfig,
  onNotice?: NoticeHandler,
): Mapping {
  const columns: MappedColumn[] = [];

  for (const { name, field, path } of inputColumns(schema, table)) {
    const column = columnFor(name, table);
    if (columns.some((mapped) => mapped.column === column.name)) {
      throw schemaError(`Two columns of the input go into "${column.name}". Rename one with --rename.`);
    }

    if (column.generated) {
      const message = `${showTable(table)} computes its column "${column.name}" itself, so the input's values for it are not written.`;
      onNotice?.(postgresNotices.postgres_generated_column(message));
      continue;
    }
    const printedByServer = originOf(field).asText === true && columnType(field).kind === "text";
    const asText = printedByServer || config.text_columns.includes(column.name);
    columns.push({ column: column.name, path: path as string[], asText });
  }

  const isGiven = (name: string) => columns.some(({ column }) => column === name);
  const missing = table.columns.find(
    ({ name, notNull, hasDefault }) => notNull && !hasDefault && !isGiven(name),
  );
  if (missing && !table.hasBeforeTriggers) {
    throw schemaError(
      `The input has no column "${missing.name}", which ${showTable(table)} requires. Supply it with --rename or --set.`,
    );
  }
  if (columns.length === 0) throw schemaError("The input has no column to write.");

  const key = keyOf(table, config);
  const absent = key.find((name) => !isGiven(name));
  if (absent !== undefined && config.primary_key) {
    throw optionError(`Option "primary_key" names "${absent}", which is not a column of the input.`);
  }
  return { columns, key: absent === undefined ? key : [] };
}

/** The columns of the unique index that `primary_key` names, or else of the primary key. */
export function keyOf(table: Table, { primary_key: named }: SinkConfig): string[] {
  if (named === undefined) {
    const primary = primaryKeyOf(table);
    return primary && !primary.deferrable ? primary.columns : [];
  }

  const sorted = (names: string[]) => JSON.stringify(names.toSorted());
  const exists = table.uniqueKeys.some(
    ({ columns, deferrable }) => !deferrable && sorted(columns) === sorted(named),
  );
  if (exists || named.length === 0) return named;
  throw optionError(
    `${showTable(table)} has no unique index on exactly the columns of "primary_key": ${named.join(", ")}.`,
  );
}

/** The column of that name or, as SQL reads a name without quotes, of its lower case. */
function columnFor(name: string, table: Table): TableColumn {
  const named = (wanted: string) => table.columns.find((column) => column.name === wanted);
  const column = named(name) ?? named(name.toLowerCase());
  if (column) return column;

  const known = table.columns.map((each) => each.name).join(", ");
  throw schemaError(
    `${showTable(table)} has no column "${name}"; its columns are: ${known}. Add it to the table, or use --rename or --drop.`,
  );
}

function schemaError(message: string): VecferryError {
  return new VecferryError("invalid_schema", message);
}
