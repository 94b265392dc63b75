import type { Guarantee } from "@vecferry/core";
import { findShards } from "../catalog/cluster.ts";
import { DEDUPLICATION_WINDOW } from "../catalog/create-table.ts";
import { findTable, type Table, whereTable } from "../catalog/describe-table.ts";
import { isMergeTree, isReplicated, isShared } from "../catalog/engines.ts";
import { distributionOf, findStorage, type Storage } from "../catalog/storage.ts";
import type { Connection } from "../client/connection.ts";
import { namesIn, quoteTable, quoteText, type TableName, unquote } from "../sql-text.ts";
import type { InsertSettings } from "./insert-settings.ts";

export const WINDOW_SETTING = "non_replicated_deduplication_window";

/** How well a table knows an insert that it has seen before. */
export interface Deduplication {
  /** The blocks that it remembers: an insert makes one for each partition that it touches. */
  window: number;
  replicated: boolean;
  /**
   * For a Distributed table that spreads rows at random: the shards, each as often as its weight. An insert goes
   * whole to one of them, so that a repeated one meets the shard that knows it.
   */
  shards?: number[];
}

/** A table's deduplication, and why it is no better. */
export interface Finding extends Deduplication {
  /** A clause that names what keeps a repeated insert from being recognised. */
  cause?: string;
  /** The table whose window would have to be wider. */
  weakest?: Table;
}

/** A window that other inserts will hardly use up between two attempts. */
const WIDE_WINDOW = 10_000;

const RANDOM_KEY = /^(rand|rand32|rand64)\(\)$/;
const UNSTEADY_FUNCTION =
  /\b(rand\w*|generate\w+|now\w*|today|rowNumberIn\w+|blockNumber|hostName|serverUUID)\(/i;

/** The window of a table that holds its own rows. */
export async function ownDeduplication(
  connection: Connection,
  table: Table,
  signal?: AbortSignal,
): Promise<Deduplication> {
  const replicated = isReplicated(table.engine) || isShared(table.engine);
  if (!isMergeTree(table.engine)) return { window: 0, replicated };

  const setting = windowSetting(replicated);
  const own = table.definition.settings[setting];
  if (own !== undefined) return { window: Number(unquote(own)), replicated };

  const system = replicated ? "replicated_merge_tree_settings" : "merge_tree_settings";
  const window = await systemNumber(
    connection,
    `SELECT value FROM system.${system} WHERE name = ${quoteText(setting)}`,
    signal,
  );
  // Every version deduplicates at least 100 blocks of a replicated table by default.
  return { window: window ?? (replicated ? 100 : 0), replicated };
}

function windowSetting(replicated: boolean): string {
  return replicated ? "replicated_deduplication_window" : WINDOW_SETTING;
}

interface Inquiry {
  connection: Connection;
  /** The columns whose values are all in the inserts, so that a repeated one has the same. */
  givenColumns: readonly string[];
  settings: InsertSettings;
  signal?: AbortSignal;
}

/** An insert lands once only if every table that it reaches knows it again: the target's, and those of its views. */
export async function findDeduplication(storage: Storage, inquiry: Inquiry): Promise<Finding> {
  const { connection, settings, signal } = inquiry;
  const views = storage.path.flatMap((table) => table.views);

  const setting = settings.obstacle(views.length > 0);
  if (setting) return none(`the setting ${setting} rules it out`);

  let finding = await storageDeduplication(storage, inquiry, storage.path.length === 1);
  const seen = new Set<string>();

  for (const name of views) {
    if (finding.window === 0 || seen.has(quoteTable(name))) continue;
    seen.add(quoteTable(name));

    const view = await findTable(connection, name, signal);
    const target = view && (await findStorage(connection, view, signal));
    const ofView =
      target && !target.distribution ? await storageDeduplication(target, inquiry, false) : undefined;
    views.push(...(target?.path.flatMap((table) => table.views) ?? []));

    if (target?.table?.engine === "Null") continue;
    if (!ofView?.window) {
      return {
        ...none(`its materialized view ${quoteTable(name)} would take them twice`),
        weakest: ofView?.weakest,
      };
    }
    if (ofView.window < finding.window)
      finding = { ...finding, window: ofView.window, weakest: ofView.weakest };
  }
  return finding;
}

function none(cause: string): Finding {
  return { window: 0, replicated: false, cause };
}

async function storageDeduplication(
  { table, path }: Storage,
  inquiry: Inquiry,
  isTarget: boolean,
): Promise<Finding> {
  if (!table) return none("the table that holds its rows cannot be seen from this server");
  if (path.some(({ engine }) => engine === "Buffer"))
    return none("a Buffer table forgets where an insert ends");

  const own = { ...(await ownDeduplication(inquiry.connection, table, inquiry.signal)), weakest: table };
  // Only the target's own parts are watched to see whether a small window has been used up.
  if (!isTarget && !own.replicated && own.window < WIDE_WINDOW) return { ...own, window: 0 };

  const fronts = path.filter(({ engine }) => engine === "Distributed");
  if (fronts.length > 1) return none("it lies in front of another Distributed table");
  return fronts[0] ? { ...own, ...(await shardDeduplication(fronts[0], own.replicated, inquiry)) } : own;
}

/** A repeated row must reach the same shard, and there a replica that knows it. */
async function shardDeduplication(
  front: Table,
  replicated: boolean,
  { connection, givenColumns, signal }: Inquiry,
): Promise<Partial<Finding>> {
  const { cluster = "", shardingKey = "" } = distributionOf(front) ?? {};
  const shards = await findShards(connection, cluster, signal);
  const unfit = (cause: string) => ({ ...none(cause), weakest: undefined });

  if (!replicated && !shards?.every(({ replicas }) => replicas === 1)) {
    return unfit("the tables on its shards are not replicated");
  }
  if (shards?.length === 1) return {};

  if (
    RANDOM_KEY.test(shardingKey) &&
    shards &&
    (await connection.session(signal)).allows("insert_shard_id", "1")
  ) {
    return { shards: shards.flatMap(({ number, weight }) => Array<number>(weight).fill(number)) };
  }

  const expressions = [shardingKey];
  for (const expression of expressions) {
    const computed = front.columns.filter(
      ({ name }) => namesIn(expression).includes(name) && !givenColumns.includes(name),
    );
    expressions.push(...computed.map(({ defaultExpression }) => defaultExpression));
  }
  return expressions.some((expression) => UNSTEADY_FUNCTION.test(expression))
    ? unfit(`its sharding key ${shardingKey} may send a repeated row to another shard`)
    : {};
}

/** What a job can promise. A resumed task repeats its last few inserts, and one that Spark runs again all of them. */
export function promiseOf(
  table: Table,
  { window, replicated, cause, weakest }: Finding,
  { staged, distributed, partitioned }: Record<"staged" | "distributed" | "partitioned", boolean>,
): { guarantee: Guarantee; resumable: boolean; warning?: string } {
  const needed = distributed ? WIDE_WINDOW : partitioned ? 1000 : 100;
  if (window >= needed) return { guarantee: staged ? "atomic" : "idempotent", resumable: true };

  const name = staged ? "The table" : `The table ${quoteTable(table)}`;
  const risk =
    window === 0
      ? `${name} cannot deduplicate inserts${cause ? `, because ${cause}` : ""}. So one whose outcome is unknown is not retried, and a task that runs again may double rows.`
      : `${name} remembers only its last ${window} inserts, so a task that runs again may double rows.`;
  const remedy =
    weakest && isMergeTree(weakest.engine) && !staged
      ? ` To mend that: ALTER TABLE ${quoteTable(weakest)} MODIFY SETTING ${windowSetting(weakest === table ? replicated : isReplicated(weakest.engine))} = ${DEDUPLICATION_WINDOW}`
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

/** Whether the server has started anew since a moment of `performance.now()`. It is false if the server does not say. */
export async function hasRestartedSince(
  connection: Connection,
  moment: number,
  signal: AbortSignal,
): Promise<boolean> {
  const elapsed = (performance.now() - moment) / 1000;
  const uptime = await systemNumber(connection, "SELECT uptime() AS value", signal).catch(() => undefined);
  // The uptime is cut to whole seconds.
  return uptime !== undefined && uptime + 1 <= elapsed;
}

/** Undefined where the user may not read the system table, or the server has none. */
async function systemNumber(
  connection: Connection,
  sql: string,
  signal: AbortSignal | undefined,
): Promise<number | undefined> {
  const [row] = (await connection.rowsIfAllowed<"value">({ sql, signal })) ?? [];
  return row && Number(row.value);
}
