import { type FinishOptions, systemCode, VecferryError } from "@vecferry/core";
import { ddl, onCluster } from "../catalog/cluster.ts";
import { findTable } from "../catalog/describe-table.ts";
import { dropStaging, SUFFIXES } from "../catalog/leftovers.ts";
import { waitForReplicas } from "../catalog/replicas.ts";
import type { Connection } from "../client/connection.ts";
import { quoteTable, quoteText, type TableName } from "../sql-text.ts";
import { WINDOW_SETTING } from "./deduplication.ts";
import { type JobState, type Staging, stagingTable } from "./job-state.ts";
import { PartitionReplacement } from "./replace-partitions.ts";

type Tables = Pick<JobState, "into" | "staging" | "placement" | "created">;

/** With `overwrite_where`, only the rows that meet it count. */
export async function hasOldRows(
  connection: Connection,
  target: TableName,
  { staging }: JobState,
  signal?: AbortSignal,
): Promise<boolean> {
  if (!staging?.replaces) return false;

  const sql = `SELECT 1 FROM ${quoteTable(target)} WHERE ${staging.partitions?.condition ?? "1"} LIMIT 1`;
  return (await connection.rows({ sql, signal })).length > 0;
}

/** Gives the table in which the job's rows can be read, once every replica has them. */
export async function stageJob(
  connection: Connection,
  state: JobState,
  options: FinishOptions,
): Promise<TableName | undefined> {
  const { into, staging, placement = {} } = state;
  if (!staging) return undefined;

  // A commit that was interrupted may have published the rows already.
  const staged = await findTable(connection, stagingTable(state), options.signal);
  if (staged?.uuid !== staging.uuid) return undefined;

  if (staging.hasReplicas) await waitForReplicas(connection, staged, placement, options);
  return into;
}

export async function commitJob(
  connection: Connection,
  state: JobState,
  written: number,
  options: FinishOptions,
): Promise<void> {
  const { staging, placement } = state;
  if (!staging) return;
  await stageJob(connection, state, options);

  if (staging.partitions) {
    const replacement = new PartitionReplacement(connection, state, staging, options);
    const staged = await findTable(connection, stagingTable(state), options.signal);

    if (staged) await replacement.run(staged);
    else if (!(await replacement.isDone(written))) throw stagingIsGone(state);
    await dropStaging(connection, stagingTable(state, SUFFIXES.backup), placement);
  } else {
    await exchangeTables(connection, state, staging);
  }
  await dropStagingTables(connection, state);
}

function stagingIsGone(state: JobState): VecferryError {
  const message = `The job's staging table ${quoteTable(stagingTable(state))} is gone; run the job again from its start.`;
  return new VecferryError("not_found", message);
}

/** Gives the staging table the target's name. A second EXCHANGE would undo the first, so it goes by the UUID. */
async function exchangeTables(connection: Connection, state: JobState, staging: Staging): Promise<void> {
  const { placement = {} } = state;
  const [from, to, everywhere] = [
    quoteTable(stagingTable(state)),
    quoteTable(staging.target),
    onCluster(placement),
  ];

  await connection.retry(async () => {
    // Each server runs statements in the order of one queue, so this returns after any EXCHANGE that is still in it.
    if (placement.cluster !== undefined)
      await dropStaging(connection, stagingTable(state, SUFFIXES.ready), placement);

    const target = await findTable(connection, staging.target);
    if (target?.uuid === staging.uuid) return;

    if ((await findTable(connection, stagingTable(state)))?.uuid !== staging.uuid) throw stagingIsGone(state);
    if (target && !staging.replaces) {
      throw new VecferryError(
        "already_exists",
        `The table ${to} was created by someone else while the job ran.`,
      );
    }

    const { finalWindow } = staging;
    if (finalWindow !== undefined) {
      const change =
        finalWindow > 0
          ? `MODIFY SETTING ${WINDOW_SETTING} = ${finalWindow}`
          : `RESET SETTING ${WINDOW_SETTING}`;
      await connection.run(ddl(`ALTER TABLE ${from}${everywhere} ${change}`));
    }

    // With a fixed id, the server refuses a second attempt while the first still waits for its locks.
    const sql = target ? `EXCHANGE TABLES ${from} AND ${to}` : `RENAME TABLE ${from} TO ${to}`;
    await connection.run({ ...ddl(sql + everywhere), queryId: `vecferry-commit-${staging.uuid}` });

    if (
      placement.cluster !== undefined &&
      (await findTable(connection, staging.target))?.uuid !== staging.uuid
    ) {
      throw new VecferryError("unavailable", `${to} was exchanged twice, so it still has its old rows.`);
    }
  });
}

/** The backup of a replacement is not among them: after a failure it may hold the only copy of old rows. */
async function dropStagingTables(connection: Connection, state: Tables): Promise<void> {
  const { into, staging, placement } = state;

  if (staging?.partitions) await dropStaging(connection, stagingTable(state, SUFFIXES.ready), placement);
  if (staging?.distribution) await dropStaging(connection, into, placement);
  await dropStaging(connection, stagingTable(state), placement);
}

export async function abortJob(connection: Connection, state: Tables): Promise<void> {
  const { into, staging, created, placement = {} } = state;
  if (staging) await dropStagingTables(connection, state);
  if (!created) return;

  // Rows that have landed stay, as in any append; they may not all be ours.
  const table = quoteTable(staging?.target ?? into);
  if (placement.cluster === undefined) {
    await connection.command(`DROP TABLE IF EXISTS IF EMPTY ${table}`).catch((error: unknown) => {
      if (systemCode(error) !== "TABLE_NOT_EMPTY") throw error;
    });
    return;
  }

  // IF EMPTY would let each server decide for itself, and drop the replicas that have yet to fetch.
  const sql = `SELECT count() AS _rows FROM clusterAllReplicas(${quoteText(placement.cluster)}, ${table})`;
  const [row] = (await connection.rowsIfAllowed<"_rows">({ sql })) ?? [];
  if (row?._rows === "0") await dropStaging(connection, staging?.target ?? into, placement);
}
