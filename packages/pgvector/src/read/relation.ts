import { createHash } from "node:crypto";
import { optionError, VecferryError } from "@vecferry/core/connector";
import { type Field, Schema } from "apache-arrow";
import { type Column, describeTable, primaryKeyOf, type Table } from "../catalog/describe-table.ts";
import { describeTypes, type PostgresType } from "../catalog/describe-types.ts";
import type { Session } from "../connection/session.ts";
import { quoteTable, showTable, type TableName } from "../sql-text.ts";
import { type ColumnCodec, columnCodec, withOrigin } from "../types/column-codec.ts";

/** What a source reads. A table's `hidden` columns are left out. */
export type Subject = { table: TableName; hidden?: string[] } | { query: string };

export interface SourceColumn extends Column, ColumnCodec {
  field: Field;
}

/** A table, view or query, as it is now. */
export interface Relation {
  /** What follows FROM. */
  from: string;
  columns: SourceColumn[];
  /** The primary key, if the rows can be ordered and divided by it. Otherwise it is empty. */
  key: Column[];
  table?: Table;
}

/** The types whose text is exact, and whose comparison operators are found whatever the `search_path` is. */
const KEY_TYPES =
  "int2 int4 int8 numeric text varchar bpchar uuid bytea bool date timestamp timestamptz enum".split(" ");

export async function describeRelation(
  session: Session,
  subject: Subject,
  textColumns: string[],
): Promise<Relation> {
  if ("query" in subject) {
    // The line break ends a comment in the query's last line.
    const from = `(${subject.query.replace(/[\s;]+$/, "")}\n) AS query`;
    return { from, columns: sourceColumns(await describeQuery(session, from), [], textColumns), key: [] };
  }

  const table = await describeTable(session, subject.table);
  if (!table) {
    const remedy =
      'Names keep their case, and a table outside the search path needs its schema; "vecferry ls" lists them.';
    throw new VecferryError("not_found", `There is no table "${showTable(subject.table)}". ${remedy}`);
  }

  const keyNames = primaryKeyOf(table)?.columns ?? [];
  const key = keyNames.flatMap((name) => table.columns.filter((column) => column.name === name));
  const usable =
    !table.hasChildren && key.every(({ type, readable }) => readable && KEY_TYPES.includes(type.name));

  const shown = table.columns.filter(({ name }) => !subject.hidden?.includes(name));
  const columns = sourceColumns(shown, table.hasChildren ? [] : keyNames, textColumns);
  return { from: quoteTable(table), columns, key: usable ? key : [], table };
}

async function describeQuery(session: Session, from: string): Promise<Column[]> {
  // With a parameter the text must be a single statement.
  const { fields } = await session.run(`SELECT * FROM ${from} LIMIT $1`, [0]);

  const repeated = fields.find(({ name }, at) => fields.findIndex((other) => other.name === name) < at);
  if (repeated)
    throw optionError(`The query gives two columns named "${repeated.name}". Rename one with AS.`);

  const types = await describeTypes(
    session,
    fields.map(({ dataTypeID, dataTypeModifier }) => ({ oid: dataTypeID, modifier: dataTypeModifier })),
  );
  return fields.map(({ name }, at) => ({
    name,
    type: types[at] as PostgresType,
    notNull: false,
    dimensions: 1,
    exactCollation: false,
  }));
}

function sourceColumns(columns: Column[], keyNames: string[], textColumns: string[]): SourceColumn[] {
  const unknown = textColumns.find((name) => !columns.some((column) => column.name === name));
  if (unknown !== undefined)
    throw optionError(`Option "text_columns" names "${unknown}", which is no column.`);

  return columns.map((column) => {
    const { name, type, dimensions } = column;
    const { codec, asText } = columnCodec(column, textColumns.includes(name));
    const position = keyNames.indexOf(name);

    // Only a key is sure to hold no null: NOT NULL may be unchecked for old rows, or for a foreign table.
    const field = withOrigin(codec.field.clone({ name, nullable: position < 0 }), {
      type: type.declaration && type.declaration + "[]".repeat(Math.max(dimensions - 1, 0)),
      asText: asText || undefined,
      key: position < 0 ? undefined : [position, keyNames.length],
    });
    return { ...column, codec, asText, field };
  });
}

export function schemaOf(columns: readonly SourceColumn[]): Schema {
  return new Schema(columns.map(({ field }) => field));
}

/**
 * Changes when a plan's splits no longer fit: when a column or the key changes, or when the table is replaced,
 * truncated or rewritten. After a TRUNCATE, an older snapshot would see an empty table and report no error.
 */
export function layoutDigest({ table, key }: Relation, columns: readonly SourceColumn[]): string {
  const types = columns.map(({ name, type, dimensions }) => [name, type, dimensions]);
  const facts = [table?.files, key.map(({ name }) => name), types];
  return createHash("sha256").update(JSON.stringify(facts)).digest("hex").slice(0, 16);
}
