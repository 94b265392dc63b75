import { VecferryError } from "@vecferry/core";
import type { Connection, Request } from "../client/connection.ts";
import { quoteName, quoteText } from "../sql-text.ts";
import type { Distribution } from "./storage.ts";

/** The servers that a statement about a table must reach. It is empty for one server, and travels in a job. */
export interface Placement {
  cluster?: string;
  /** The database passes statements on by itself and refuses ON CLUSTER. `cluster` is then its name. */
  replicatedDatabase?: boolean;
}

export interface Shard {
  number: number;
  weight: number;
  replicas: number;
  /** The server that we talk to is one of them. */
  isLocal: boolean;
}

/** Without these, a statement may answer before the other servers have run it, or hide that one has failed. */
export const DDL_WISHES = { distributed_ddl_output_mode: "throw" };

export async function placementOf(
  connection: Connection,
  database: string,
  signal?: AbortSignal,
  cluster = connection.config.cluster,
): Promise<Placement> {
  const sql = `SELECT engine FROM system.databases WHERE name = ${quoteText(database)}`;
  const [row] = (await connection.rowsIfAllowed<"engine">({ sql, signal })) ?? [];
  return row?.engine === "Replicated" ? { cluster: database, replicatedDatabase: true } : { cluster };
}

/** The placement of the tables behind a Distributed table. A cluster of this server alone needs no ZooKeeper. */
export async function placementBehind(
  connection: Connection,
  { cluster, local }: Distribution,
  signal?: AbortSignal,
): Promise<Placement> {
  const shards = await findShards(connection, cluster, signal);
  const isAlone = shards !== undefined && countServers(shards) === 1 && shards[0]?.isLocal;
  return isAlone ? {} : placementOf(connection, local.database, signal, cluster);
}

/** The clause that follows the name in a statement, with its leading space. */
export function onCluster({ cluster, replicatedDatabase }: Placement): string {
  return cluster === undefined || replicatedDatabase ? "" : ` ON CLUSTER ${quoteName(cluster)}`;
}

/** A statement that changes definitions and returns once every server has run it. */
export function ddl(sql: string, signal?: AbortSignal, wishes = {}): Request {
  return { sql, signal, wishes: { ...DDL_WISHES, ...wishes } };
}

/** It is undefined if the user may not read `system.clusters`. */
export async function findShards(
  connection: Connection,
  cluster: string,
  signal?: AbortSignal,
): Promise<Shard[] | undefined> {
  const macro = /^\{(\w+)\}$/.exec(cluster)?.[1];
  const rows = await connection.rowsIfAllowed<"shard_num" | "weight" | "replicas" | "local">({
    sql: `SELECT shard_num, any(shard_weight) AS weight, count() AS replicas, max(is_local) AS local
      FROM system.clusters WHERE cluster = ${macro ? `getMacro(${quoteText(macro)})` : quoteText(cluster)}
      GROUP BY shard_num ORDER BY shard_num`,
    signal,
  });

  if (rows?.length === 0) {
    throw new VecferryError(
      "not_found",
      `ClickHouse knows no cluster "${cluster}"; SHOW CLUSTERS lists its clusters.`,
    );
  }
  return rows?.map((row) => ({
    number: Number(row.shard_num),
    weight: Number(row.weight),
    replicas: Number(row.replicas),
    isLocal: row.local === "1",
  }));
}

export function countServers(shards: readonly Shard[]): number {
  return shards.reduce((sum, { replicas }) => sum + replicas, 0);
}
