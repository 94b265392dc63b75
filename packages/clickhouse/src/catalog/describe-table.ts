import { suggestion, systemCode, VecferryError } from "@vecferry/core";
import type { Connection, Request } from "../client/connection.ts";
import { quoteTable, quoteText, type TableName } from "../sql-text.ts";
import { splitComment, type TableNote } from "../types/table-note.ts";
import { columnNameOf, parseDefinition, type TableDefinition } from "./table-definition.ts";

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
  createQuery: string;
  definition: TableDefinition;
  /** The columns on which the user has no grant. `columns` lacks them. */
  hiddenColumns: string[];
  /** The user has grants on single columns, which never cover virtual ones such as `_partition_id`. */
  hasColumnGrants: boolean;
  /** The materialized views that its inserts feed. */
  views: TableName[];
}

type TableRow =
  | "engine"
  | "engine_full"
  | "sorting_key"
  | "partition_key"
  | "comment"
  | "id"
  | "create_table_query"
  | "views";

type ColumnRow = "name" | "type" | "default_type" | "default_expression" | "comment";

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
    sql: `SELECT engine, engine_full, sorting_key, partition_key, comment, create_table_query,
        toJSONString([dependencies_database, dependencies_table]) AS views,
        if(empty(uuid), extract(create_table_query, ${quoteText(" UUID '([0-9a-f-]{36})'")}), toString(uuid)) AS id
      FROM system.tables ${whereTable(name)}`,
    wishes: { show_table_uuid_in_table_create_query_if_not_nil: "1" },
    signal,
  });
  if (!row) return undefined;

  const definition = parseDefinition(row.create_table_query, row.engine_full);
  const { columns, isPartial } = await visibleColumns(connection, name, signal);
  const defined = definition.elements.flatMap((element) => columnNameOf(element) ?? []);
  const [viewDatabases, viewNames] = JSON.parse(row.views) as [string[], string[]];

  return {
    database: name.database,
    table: name.table,
    engine: row.engine,
    engineFull: row.engine_full,
    orderBy: row.sorting_key,
    partitionBy: row.partition_key,
    uuid: row.id,
    ...splitComment(row.comment),
    createQuery: row.create_table_query,
    definition,
    columns,
    hiddenColumns: isPartial ? defined.filter((each) => !columns.some((column) => column.name === each)) : [],
    hasColumnGrants: isPartial,
    views: viewNames.map((table, at) => ({ database: viewDatabases[at] as string, table })),
  };
}

/** DESCRIBE needs a grant on the whole table, while system.columns lists the columns that the user has one on. */
async function visibleColumns(connection: Connection, name: TableName, signal: AbortSignal | undefined) {
  try {
    return {
      columns: await describeColumns(connection, { sql: quoteTable(name), signal }),
      isPartial: false,
    };
  } catch (error) {
    if (systemCode(error) !== "ACCESS_DENIED") throw error;

    const sql = `SELECT name, type, default_kind AS default_type, default_expression, comment
      FROM system.columns ${whereTable(name, "table")} ORDER BY position`;
    const rows = await connection.rows<ColumnRow>({ sql, signal });
    return { columns: rows.map(toDescription), isPartial: true };
  }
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
  const rows = await connection.rows<ColumnRow>({
    ...request,
    sql: `DESCRIBE TABLE ${request.sql}`,
    wishes: { describe_include_subcolumns: "0", print_pretty_type_names: "0" },
  });

  return rows.map(toDescription);
}

function toDescription({
  name,
  type,
  default_type,
  default_expression,
  comment,
}: Record<ColumnRow, string>): ColumnDescription {
  return {
    name,
    type,
    nullable: /^(LowCardinality\()?Nullable\(/.test(type),
    defaultKind: default_type,
    defaultExpression: default_expression,
    comment,
  };
}

/** `SELECT *` gives it. */
export function isStored({ defaultKind }: ColumnDescription): boolean {
  return defaultKind === "" || defaultKind === "DEFAULT";
}
