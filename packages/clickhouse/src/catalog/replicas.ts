import { setTimeout as sleep } from "node:timers/promises";
import { type FinishOptions, throwIfAborted, VecferryError } from "@vecferry/core";
import type { Connection } from "../client/connection.ts";
import { quoteTable, quoteText, type TableName } from "../sql-text.ts";
import type { Placement } from "./cluster.ts";
import { whereTable } from "./describe-table.ts";

/** The entries of a replica's queue that change which rows it holds, as merges do not. */
const CHANGES = "'GET_PART', 'ATTACH_PART', 'REPLACE_RANGE', 'DROP_RANGE', 'ALTER_METADATA'";

/** Asks for the number of steps that are left until it is 0. It gives up once that has stood still for `timeout`. */
async function waitUntilDone(
  connection: Connection,
  stepsLeft: () => Promise<number>,
  { signal, onStatus }: FinishOptions,
): Promise<boolean> {
  let [fewest, since] = [Infinity, Date.now()];

  for (let pause = 10; ; pause = Math.min(pause * 2, 1000)) {
    const left = await stepsLeft();
    if (left === 0) return true;

    if (left < fewest) [fewest, since] = [left, Date.now()];
    if (Date.now() - since > connection.config.timeout * 1000) return false;

    onStatus?.(`waiting for replicas: ${left} steps behind`);
    await sleep(pause, undefined, { signal }).catch(() => throwIfAborted(signal));
  }
}

/**
 * Waits until every replica in the placement holds what had been inserted into the table when this was called.
 * `SYSTEM SYNC REPLICA ON CLUSTER` would do the same, but a replica that is stuck would block all other DDL.
 */
export async function waitForReplicas(
  connection: Connection,
  table: TableName,
  { cluster }: Placement,
  options: FinishOptions,
): Promise<void> {
  const { signal } = options;
  const onEachServer = (sql: string) =>
    cluster === undefined ? sql : `SELECT * FROM clusterAllReplicas(${quoteText(cluster)}, view(${sql}))`;
  const where = whereTable(table, "table");

  const logLengths = new Map<string, number>();
  let pulledAt: string | undefined;

  // A replica first pulls entries from the shared log into its own queue, and then carries them out.
  const stepsLeft = async () => {
    const replicas = await connection.rows<"path" | "last" | "pointer" | "total_rows" | "time">({
      sql: onEachServer(`SELECT zookeeper_path AS path, log_max_index AS last, log_pointer AS pointer, total_rows,
          toUnixTimestamp(now()) AS time
        FROM (SELECT zookeeper_path, log_max_index, log_pointer FROM system.replicas ${where}) AS replica
        CROSS JOIN (SELECT total_rows FROM system.tables ${whereTable(table)}) AS size`),
      signal,
    });

    let unpulled = 0;
    for (const { path, last, pointer } of replicas) {
      // The last index is 0 both for a log of one entry and for an empty one, as in a shard that got no rows.
      const isEmpty =
        last === "0" && !replicas.some((each) => each.path === path && Number(each.total_rows) > 0);
      if (!logLengths.has(path)) logLengths.set(path, isEmpty ? 0 : Number(last) + 1);
      unpulled += Math.max(0, (logLengths.get(path) as number) - Number(pointer));
    }
    pulledAt ??= String(Math.max(0, ...replicas.map(({ time }) => Number(time))) + 1);

    const queued = await connection.rows<"steps">({
      sql: onEachServer(`SELECT count() AS steps FROM system.replication_queue ${where}
        AND type IN (${CHANGES}) AND toUnixTimestamp(create_time) <= ${pulledAt}`),
      signal,
    });
    return queued.reduce((sum, { steps }) => sum + Number(steps), unpulled);
  };

  if (await waitUntilDone(connection, stepsLeft, options)) return;
  throw new VecferryError(
    "timeout",
    `A replica of ${quoteTable(table)} has made no progress for ${connection.config.timeout} s, so nothing was replaced. system.replication_queue shows what holds it up.`,
    { transient: false },
  );
}

/**
 * Without a cluster, only ZooKeeper tells whether the other replicas have replaced their partitions. The result is
 * false if one is stuck, or if the user may not ask.
 */
export async function waitForReplacement(
  connection: Connection,
  table: TableName,
  options: FinishOptions,
): Promise<boolean> {
  const ask = <Key extends string>(sql: string) =>
    connection.rowsIfAllowed<Key>({ sql, signal: options.signal });
  const [own] =
    (await ask<"zookeeper_path" | "log_max_index">(
      `SELECT zookeeper_path, log_max_index FROM system.replicas ${whereTable(table, "table")}`,
    )) ?? [];
  if (!own) return false;

  const folder = `${own.zookeeper_path}/replicas`;
  const replicas = await ask<"name">(`SELECT name FROM system.zookeeper WHERE path = ${quoteText(folder)}`);
  if (!replicas?.length) return false;

  const count = async (suffix: string, condition: string) => {
    const paths = replicas.map(({ name }) => quoteText(`${folder}/${name}${suffix}`));
    const rows = await ask<"steps">(
      `SELECT countIf(${condition}) AS steps FROM system.zookeeper WHERE path IN (${paths.join(", ")})`,
    );
    return Number(rows?.[0]?.steps ?? 0);
  };
  const stepsLeft = async () =>
    (await count("", `name = 'log_pointer' AND toUInt64OrZero(value) <= ${own.log_max_index}`)) +
    (await count("/queue", "value ILIKE '%replace_range%' OR value LIKE '%\\ndrop\\n%'"));
  return waitUntilDone(connection, stepsLeft, options);
}

/** Whether this server's replica still has inserts to fetch. It is false if the user may not ask. */
export async function isBehind(
  connection: Connection,
  table: TableName,
  signal?: AbortSignal,
): Promise<boolean> {
  const sql = `SELECT inserts_in_queue FROM system.replicas ${whereTable(table, "table")}`;
  const [row] = (await connection.rowsIfAllowed<"inserts_in_queue">({ sql, signal })) ?? [];
  return Number(row?.inserts_in_queue ?? 0) > 0;
}
