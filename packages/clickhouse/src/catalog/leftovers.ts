import { VecferryError } from "@vecferry/core";
import type { Connection } from "../client/connection.ts";
import { quoteTable, quoteText, type TableName } from "../sql-text.ts";
import { ddl, onCluster, type Placement, placementOf } from "./cluster.ts";

/** A table that a job made for an overwrite and did not remove. */
export interface Leftover {
  database: string;
  name: string;
  /** Absent where the engine does not know. */
  rows?: number;
  /** When it was last created, changed or written to, in ISO 8601. It is absent if the server does not say. */
  lastActive?: string;
  /** A job may still need it, so `removeLeftover` refuses it without `force`. */
  inUse: boolean;
  /** A sentence that says what it is, or why it may still be needed. */
  reason: string;
}

export const STAGING_PREFIX = "vecferry_staging_";

/** A job's further tables: the Distributed one, the one with the kept rows, and the copy of the old partitions. */
export const SUFFIXES = { distributed: "_all", ready: "_ready", backup: "_old" } as const;

const NAME_PATTERN = `^${STAGING_PREFIX}[0-9a-f]{16}(${Object.values(SUFFIXES).join("|")})?$`;
const JOB_NAME_LENGTH = STAGING_PREFIX.length + 16;

/** A running job may go this long without an insert while it waits for its source or checks its rows. */
const QUIET_MINUTES = 10;

/** Drops one of a job's own tables, however large. SYNC frees its path in ZooKeeper at once. */
export function dropStaging(
  connection: Connection,
  name: TableName,
  placement: Placement = {},
  signal?: AbortSignal,
): Promise<void> {
  const sql = `DROP TABLE IF EXISTS ${quoteTable(name)}${onCluster(placement)}${placement.cluster ? " SYNC" : ""}`;
  return connection.retry(() => connection.run(ddl(sql, signal, { max_table_size_to_drop: "0" })), signal);
}

export async function listLeftovers(
  connection: Connection,
  database: string | undefined,
): Promise<Leftover[]> {
  const where = (column: string) =>
    `WHERE match(${column}, ${quoteText(NAME_PATTERN)})${database === undefined ? "" : ` AND database = ${quoteText(database)}`}`;

  const tables = await connection.rows<"database" | "name" | "total_rows" | "changed" | "time">({
    sql: `SELECT database, name, total_rows, toUnixTimestamp(metadata_modification_time) AS changed,
      toUnixTimestamp(now()) AS time FROM system.tables ${where("name")} ORDER BY database, name`,
  });
  if (tables.length === 0) return [];

  const parts = await connection.rowsIfAllowed<"name" | "changed">({
    sql: `SELECT table AS name, toUnixTimestamp(max(modification_time)) AS changed FROM system.parts
      ${where("table")} GROUP BY table`,
  });
  const queries = await connection.rowsIfAllowed<"name">({
    sql: `SELECT arrayJoin(extractAll(query, '${STAGING_PREFIX}[0-9a-f]{16}')) AS name FROM system.processes`,
  });

  return tables.map(({ database, name, total_rows, time }) => {
    const ofJob = (row: { name: string }) => row.name.startsWith(name.slice(0, JOB_NAME_LENGTH));
    const changed = Math.max(
      ...[...tables, ...(parts ?? [])].filter(ofJob).map((row) => Number(row.changed)),
    );

    const doubts = [
      name.endsWith(SUFFIXES.backup) &&
        "It holds the old partitions of an overwrite that stopped half way, and may be their only copy.",
      queries?.some(ofJob) && "A query is using it now.",
      Number(time) - changed < QUIET_MINUTES * 60 &&
        `It was written to in the last ${QUIET_MINUTES} minutes, so its job may still be running.`,
      changed === 0 && "The server does not say when it was created, so its job may still be running.",
      !parts && "The user may not read system.parts, which would show whether its job is still running.",
    ];
    const doubt = doubts.find((each) => typeof each === "string");

    return {
      database,
      name,
      ...(total_rows && { rows: Number(total_rows) }),
      ...(changed > 0 && { lastActive: new Date(changed * 1000).toISOString() }),
      inUse: doubt !== undefined,
      reason:
        doubt ??
        "It is the staging table of an overwrite that did not finish. Only that job's checkpoint needs it.",
    };
  });
}

export async function removeLeftover(
  connection: Connection,
  { database, name }: Pick<Leftover, "database" | "name">,
  force: boolean,
): Promise<void> {
  const table = { database, table: name };
  if (!new RegExp(NAME_PATTERN).test(name)) {
    throw new VecferryError(
      "refused",
      `${quoteTable(table)} is not a table that a job has left, so it was not removed.`,
    );
  }

  const current = (await listLeftovers(connection, database)).find((each) => each.name === name);
  if (current?.inUse && !force) {
    throw new VecferryError("refused", `${quoteTable(table)} was not removed. ${current.reason}`);
  }
  await dropStaging(connection, table, await placementOf(connection, database));
}
