import type { TaskResult } from "@vecferry/core/connector";
import { describeTable, type Table } from "../catalog/describe-table.ts";
import type { Session } from "../connection/session.ts";
import { type QualifiedName, quoteName, quoteNames, quoteTable, quoteText, showTable } from "../sql-text.ts";
import { type JobState, jobTag } from "./job-state.ts";
import type { Mapping } from "./map-columns.ts";

export const STAGING_PREFIX = "vecferry_staging_";
/** A staging table's comment is this and the name of its target. `clean` removes no table without it. */
export const STAGING_COMMENT = "vecferry:1 staging table of an overwrite of ";

/** In a staging table without a key, this column tells the rows of a task's last attempt from those of earlier ones. */
export const ATTEMPT_COLUMN = "vecferry_attempt";

export function stagingName(schema: string, jobId: string): QualifiedName {
  return { schema, name: STAGING_PREFIX + jobTag(jobId) };
}

export function marksAttempts({ publish, key }: Pick<JobState, "publish" | "key">): boolean {
  return publish !== null && key.length === 0;
}

/**
 * Creates the staging table for an existing target. It has the target's checks and unique constraints, so that a row
 * which breaks one is a reject, and does not fail the whole job at its end.
 */
export async function createStagingLike(
  session: Session,
  staging: QualifiedName,
  target: Table,
  { columns, key }: Mapping,
): Promise<Table> {
  // The target's triggers may mend a row before it is checked, and the staging table has none.
  const checked = !target.hasBeforeTriggers;
  const isGiven = (name: string) => columns.some(({ column }) => column === name);
  const copied = `INCLUDING DEFAULTS INCLUDING GENERATED${checked ? " INCLUDING CONSTRAINTS" : ""}`;

  const uniqueKeys = target.uniqueKeys
    .filter((unique) => checked && !unique.deferrable && unique.columns.every(isGiven))
    .filter((unique) => String(unique.columns.toSorted()) !== String(key.toSorted()));
  const isPrimary = target.uniqueKeys.some(
    ({ primary, columns }) => primary && String(columns) === String(key),
  );

  const changes = [
    // Default privileges may open every new table to roles that the target's policies keep out.
    "ENABLE ROW LEVEL SECURITY",
    ...target.columns
      .filter(({ name, notNull }) => notNull && !key.includes(name) && !(checked && isGiven(name)))
      .map(({ name }) => `ALTER ${quoteName(name)} DROP NOT NULL`),
    // LIKE forgets how many dimensions an array was declared with.
    ...target.columns
      .filter(({ name, dimensions }) => dimensions > 1 && isGiven(name))
      .map(
        ({ name, typeText, dimensions }) =>
          `ALTER ${quoteName(name)} TYPE ${typeText}${"[]".repeat(dimensions - 1)}`,
      ),
    ...(key.length > 0 ? [`ADD ${isPrimary ? "PRIMARY KEY" : "UNIQUE"} (${quoteNames(key)})`] : []),
    ...uniqueKeys.map((unique) => `ADD UNIQUE (${quoteNames(unique.columns)})`),
  ];

  await session.run(`CREATE TABLE ${quoteTable(staging)} (LIKE ${quoteTable(target)} ${copied})`);
  await session.run(`ALTER TABLE ${quoteTable(staging)} ${changes.join(", ")}`);
  return (await describeTable(session, staging)) as Table;
}

export async function markAsStaging(session: Session, state: JobState): Promise<void> {
  const staging = quoteTable(state.destination);
  await session.run(`COMMENT ON TABLE ${staging} IS ${quoteText(STAGING_COMMENT + showTable(state.target))}`);
  if (marksAttempts(state)) await session.run(`ALTER TABLE ${staging} ADD ${ATTEMPT_COLUMN} uuid`);
}

/** Deletes what failed and repeated attempts have staged. */
export async function dropStaleAttempts(
  session: Session,
  state: JobState,
  results: readonly TaskResult[],
): Promise<void> {
  if (!marksAttempts(state)) return;

  // A DELETE that finds no row still fails on a published table without a key, so it runs only if it must.
  const stale = `FROM ${quoteTable(state.destination)} WHERE ${ATTEMPT_COLUMN} <> ALL ($1::uuid[])`;
  const attempts = [results.flatMap(({ state: attempt }) => attempt ?? [])];
  if (await session.value(`EXISTS (SELECT ${stale})`, attempts, { patient: true })) {
    await session.run(`DELETE ${stale}`, attempts, { patient: true });
  }
}
