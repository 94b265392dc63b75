import { systemCode, VecferryError } from "@vecferry/core";
import { findTable } from "../catalog/describe-table.ts";
import type { Connection } from "../client/connection.ts";
import { quoteTable, type TableName } from "../sql-text.ts";
import { WINDOW_SETTING } from "./deduplication.ts";
import type { JobState } from "./job-state.ts";

/** Drops a staging table, however large. */
export function dropTable(connection: Connection, name: TableName, signal?: AbortSignal): Promise<void> {
  return connection.command(`DROP TABLE IF EXISTS ${quoteTable(name)}`, signal, {
    max_table_size_to_drop: "0",
  });
}

/** Gives the staging table the target's name. A second EXCHANGE would undo the first, so it goes by the UUID. */
export async function commitJob(connection: Connection, { into, staging }: JobState): Promise<void> {
  if (!staging) return;
  const [from, to] = [quoteTable(into), quoteTable(staging.target)];

  await connection.retry(async () => {
    const target = await findTable(connection, staging.target);
    if (target?.uuid === staging.uuid) return;

    if ((await findTable(connection, into))?.uuid !== staging.uuid) {
      throw new VecferryError(
        "not_found",
        `The job's staging table ${from} is gone; run the job again from its start.`,
      );
    }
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
      await connection.run({ sql: `ALTER TABLE ${from} ${change}` });
    }

    // With a fixed id, the server refuses a second attempt while the first still waits for its locks.
    const sql = target ? `EXCHANGE TABLES ${from} AND ${to}` : `RENAME TABLE ${from} TO ${to}`;
    await connection.run({ sql, queryId: `vecferry-commit-${staging.uuid}` });
  });

  await dropTable(connection, into);
}

export async function abortJob(connection: Connection, { into, staging, created }: JobState): Promise<void> {
  if (staging) return dropTable(connection, into);
  if (!created) return;

  // Rows that have landed stay, as in any append; they may not all be ours.
  await connection.command(`DROP TABLE IF EXISTS IF EMPTY ${quoteTable(into)}`).catch((error: unknown) => {
    if (systemCode(error) !== "TABLE_NOT_EMPTY") throw error;
  });
}
