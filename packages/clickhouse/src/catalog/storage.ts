import type { Connection } from "../client/connection.ts";
import { splitOutside, type TableName, unquote } from "../sql-text.ts";
import { findTable, type Table } from "./describe-table.ts";

/** The arguments of a Distributed table. */
export interface Distribution {
  cluster: string;
  /** The table on each shard. */
  local: TableName;
  /** As SQL. */
  shardingKey?: string;
}

/** Where a table's rows really lie. */
export interface Storage {
  /**
   * The table itself, or the one behind a Distributed table, a Buffer or a materialized view. It is undefined if
   * that table is not on this server or the user may not see it.
   */
  table: Table | undefined;
  distribution?: Distribution;
  /** The tables on the way there, both ends included. */
  path: Table[];
}

/** ClickHouse allows no deeper chain of Distributed tables by default. */
const MAX_DEPTH = 5;

export async function findStorage(
  connection: Connection,
  start: Table,
  signal?: AbortSignal,
): Promise<Storage> {
  const path: Table[] = [];
  let distribution: Distribution | undefined;
  let table: Table | undefined = start;

  while (table && path.length < MAX_DEPTH) {
    path.push(table);
    distribution ??= distributionOf(table);

    const next = nextTable(table);
    if (!next) return { table, distribution, path };
    table = await findTable(connection, next, signal);
  }
  return { table: undefined, distribution, path };
}

export function distributionOf({ engine, definition, database: own }: Table): Distribution | undefined {
  if (engine !== "Distributed") return undefined;

  const [cluster = "", database = "", table = "", shardingKey] = definition.engine.args;
  return {
    cluster: unquote(cluster),
    local: { database: unquote(database) || own, table: unquote(table) },
    shardingKey,
  };
}

function nextTable(table: Table): TableName | undefined {
  if (table.engine === "MaterializedView") return viewTarget(table);
  if (table.engine !== "Buffer") return distributionOf(table)?.local;

  const [database, name] = table.definition.engine.args.map(unquote);
  return name ? { database: database || table.database, table: name } : undefined;
}

/** The table that a materialized view writes to: the one after TO, or else its own hidden one. */
function viewTarget({ createQuery, database, table, uuid }: Table): TableName {
  const words = splitOutside(createQuery, " ");
  const head = words.slice(0, words.indexOf("AS"));
  const named = head.includes("TO") ? head[head.indexOf("TO") + 1] : undefined;

  if (named === undefined || named === "INNER") {
    return { database, table: uuid ? `.inner_id.${uuid}` : `.inner.${table}` };
  }
  const [first = "", second] = splitOutside(named, ".").map(unquote);
  return second === undefined ? { database, table: first } : { database: first, table: second };
}
