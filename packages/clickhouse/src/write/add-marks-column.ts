import { ddl, onCluster, type Placement } from "../catalog/cluster.ts";
import type { Connection } from "../client/connection.ts";
import { quoteName, quoteTable, type TableName } from "../sql-text.ts";
import { marksColumn } from "../types/null-marks.ts";

/** Only for a table that vecferry created and that holds its own rows. */
export function addMarksColumn(
  connection: Connection,
  table: TableName,
  placement: Placement = {},
  signal?: AbortSignal,
): Promise<void> {
  const { name, sql: type } = marksColumn();
  const sql = `ALTER TABLE ${quoteTable(table)}${onCluster(placement)} ADD COLUMN IF NOT EXISTS ${quoteName(name)} ${type}`;
  return connection.retry(() => connection.run(ddl(sql, signal)), signal);
}
