import { VecferryError } from "@vecferry/core";
import type { Connection } from "../client/connection.ts";
import { quoteTable, type TableName } from "../sql-text.ts";
import { type Placement, placementBehind, placementOf } from "./cluster.ts";
import { findTable, type Table } from "./describe-table.ts";
import { isMergeTree } from "./engines.ts";
import { distributionOf, findStorage } from "./storage.ts";

export interface RowOwner {
  name: TableName;
  placement: Placement;
  isMergeTree: boolean;
}

/**
 * The table from which TRUNCATE and DELETE must remove a table's rows. Sent to a table that only points at its
 * rows, TRUNCATE succeeds and removes none.
 */
export async function findRowOwner(connection: Connection, table: Table): Promise<RowOwner> {
  const distribution = distributionOf(table);
  if (distribution) {
    const local = await findTable(connection, distribution.local);
    return {
      name: distribution.local,
      placement: await placementBehind(connection, distribution),
      isMergeTree: local !== undefined && isMergeTree(local.engine),
    };
  }

  const { path } = await findStorage(connection, table);
  const hasOwnTable = path[1]?.table.startsWith(".inner");
  if (["Buffer", "MaterializedView", "Merge", "View"].includes(table.engine) && !hasOwnTable) {
    const owner = path[1] ? quoteTable(path[1]) : "the tables that it reads";
    throw new VecferryError(
      "unsupported",
      `${quoteTable(table)} has the engine ${table.engine} and does not own its rows; remove them from ${owner}.`,
    );
  }
  return {
    name: table,
    placement: await placementOf(connection, table.database),
    isMergeTree: isMergeTree(table.engine),
  };
}
