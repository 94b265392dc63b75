import { type Guarantee, VecferryError } from "@vecferry/core";
import { DEDUPLICATION_WINDOW } from "../catalog/create-table.ts";
import { isMergeTree, type Table, whereTable } from "../catalog/describe-table.ts";
import type { Connection } from "../client/connection.ts";
import { quoteTable, quoteText, type TableName } from "../sql-text.ts";

export const WINDOW_SETTING = "non_replicated_deduplication_window";

/** How well a table knows an insert that it has seen before. */
export interface Deduplication {
  /** The blocks that it remembers: an insert makes one for each partition that it touches. */
  window: number;
  replicated: boolean;
}

/** A window that other inserts will hardly use up between two attempts. */
const WIDE_WINDOW = 10_000;

export async function deduplicationOf(
  connection: Connection,
  table: Table,
  signal?: AbortSignal,
): Promise<Deduplication> {
  const replicated = /^(Replicated|Shared)/.test(table.engine);
  if (!isMergeTree(table.engine)) return { window: 0, replicated };

  const setting = replicated ? "replicated_deduplication_window" : WINDOW_SETTING;
  const own = new RegExp(`[ ,]${setting} = '?(\\d+)`).exec(table.engineFull)?.[1];
  if (own !== undefined) return { window: Number(own), replicated };

  const system = replicated ? "replicated_merge_tree_settings" : "merge_tree_settings";
  const window = await systemNumber(
    connection,
    `SELECT value FROM system.${system} WHERE name = ${quoteText(setting)}`,
    signal,
  );
  // Every version deduplicates at least 100 blocks of a replicated table by default.
  return { window: window ?? (replicated ? 100 : 0), replicated };
}

/** What a job can promise. A resumed task repeats its last few inserts, and one that Spark runs again all of them. */
export function promiseOf(
  table: Table,
  { window, replicated }: Deduplication,
  { staged, distributed }: { staged: boolean; distributed: boolean },
): { guarantee: Guarantee; resumable: boolean; warning?: string } {
  const needed = distributed ? WIDE_WINDOW : table.partitionBy ? 1000 : 100;
  if (window >= needed) return { guarantee: staged ? "atomic" : "idempotent", resumable: true };

  const name = staged ? "The table" : `The table ${quoteTable(table)}`;
  const risk =
    window === 0
      ? `${name} cannot deduplicate inserts, so one whose outcome is unknown is not retried, and a task that runs again may double rows.`
      : `${name} remembers only its last ${window} inserts, so a task that runs again may double rows.`;
  const setting = replicated ? "replicated_deduplication_window" : WINDOW_SETTING;
  const remedy =
    isMergeTree(table.engine) && !staged
      ? ` To mend that: ALTER TABLE ${quoteTable(table)} MODIFY SETTING ${setting} = ${DEDUPLICATION_WINDOW}`
      : "";

  return {
    guarantee: staged && !distributed ? "atomic" : "at-least-once",
    resumable: false,
    warning: risk + remedy,
  };
}

/** Call it before an insert. The test that it gives says whether the table would still know that insert. */
export async function watchWindow(
  connection: Connection,
  table: TableName,
  { window, replicated }: Deduplication,
  signal: AbortSignal,
): Promise<() => Promise<boolean>> {
  if (window === 0 || window >= WIDE_WINDOW || replicated) return async () => window > 0;

  const sql = `SELECT max(max_block_number) AS value FROM system.parts ${whereTable(table, "table")}`;
  const before = await systemNumber(connection, sql, signal);

  // Half of the window is left for the blocks that land while the insert is sent again.
  return async () =>
    before === undefined ||
    ((await systemNumber(connection, sql, signal)) ?? before) - before <= Math.ceil(window / 2);
}

/** Undefined where the user may not read the system table, or the server has none. */
async function systemNumber(
  connection: Connection,
  sql: string,
  signal: AbortSignal | undefined,
): Promise<number | undefined> {
  try {
    const [row] = await connection.rows<"value">({ sql, signal });
    return row && Number(row.value);
  } catch (error) {
    if (error instanceof VecferryError && ["permission_denied", "not_found"].includes(error.code))
      return undefined;
    throw error;
  }
}
