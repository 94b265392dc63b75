import { suggestion, VecferryError } from "@vecferry/core";
import type { Connection, Request } from "../client/connection.ts";
import { quoteTable, quoteText, type TableName } from "../sql-text.ts";
import { splitComment, type TableNote } from "../types/table-note.ts";

export interface ColumnDescription {
  name: string;
  /** As ClickHouse spells it. */
  type: string;
  nullable: boolean;
  /** `DEFAULT`, `MATERIALIZED`, `ALIAS`, `EPHEMERAL`, or empty. */
  defaultKind: string;
  defaultExpression: string;
  comment: string;
}

export interface TableDescription extends TableName {
  engine: string;
  /** The engine with its arguments, keys and settings. */
  engineFull: string;
  orderBy: string;
  partitionBy: string;
  comment: string;
  columns: ColumnDescription[];
}

export interface Table extends TableDescription {
  /** Follows the table through a change of name. Empty in a database that gives its tables none. */
  uuid: string;
  /** Present if we created the table. */
  note?: TableNote;
}

type TableRow = "engine" | "engine_full" | "sorting_key" | "partition_key" | "comment" | "id";

export function whereTable({ database, table }: TableName, nameColumn = "name"): string {
  return `WHERE database = ${quoteText(database)} AND ${nameColumn} = ${quoteText(table)}`;
}

export async function findTable(
  connection: Connection,
  name: TableName,
  signal?: AbortSignal,
): Promise<Table | undefined> {
  const [row] = await connection.rows<TableRow>({
    // The default database of clickhouse-local shows a table's UUID only in its definition.
    sql: `SELECT engine, engine_full, sorting_key, partition_key, comment,
        if(empty(uuid), extract(create_table_query, ${quoteText(" UUID '([0-9a-f-]{36})'")}), toString(uuid)) AS id
      FROM system.tables ${whereTable(name)}`,
    wishes: { show_table_uuid_in_table_create_query_if_not_nil: "1" },
    signal,
  });
  if (!row) return undefined;

  return {
    database: name.database,
    table: name.table,
    engine: row.engine,
    engineFull: row.engine_full,
    orderBy: row.sorting_key,
    partitionBy: row.partition_key,
    uuid: row.id,
    ...splitComment(row.comment),
    columns: await describeColumns(connection, { sql: quoteTable(name), signal }),
  };
}

export async function requireTable(
  connection: Connection,
  name: TableName,
  signal?: AbortSignal,
): Promise<Table> {
  const table = await findTable(connection, name, signal);
  if (table) return table;
  throw await missingTable(connection, name, "", signal);
}

export async function missingTable(
  connection: Connection,
  name: TableName,
  remedy: string,
  signal?: AbortSignal,
): Promise<VecferryError> {
  const sql = `SELECT name FROM system.tables WHERE database = ${quoteText(name.database)} LIMIT 1000`;
  const names = (await connection.rows<"name">({ sql, signal })).map((row) => row.name);
  return new VecferryError(
    "not_found",
    `There is no table ${quoteTable(name)}.${suggestion(name.table, names)}${remedy}`,
  );
}

/** The columns of the table or subquery that `request.sql` names. */
export async function describeColumns(
  connection: Connection,
  request: Request,
): Promise<ColumnDescription[]> {
  const rows = await connection.rows<"name" | "type" | "default_type" | "default_expression" | "comment">({
    ...request,
    sql: `DESCRIBE TABLE ${request.sql}`,
    wishes: { print_pretty_type_names: "0" },
  });

  return rows.map(({ name, type, default_type, default_expression, comment }) => ({
    name,
    type,
    nullable: /^(LowCardinality\()?Nullable\(/.test(type),
    defaultKind: default_type,
    defaultExpression: default_expression,
    comment,
  }));
}

/** `SELECT *` gives it. */
export function isStored({ defaultKind }: ColumnDescription): boolean {
  return defaultKind === "" || defaultKind === "DEFAULT";
}

export function isMergeTree(engine: string): boolean {
  return /^\w*MergeTree\b/.test(engine);
}
