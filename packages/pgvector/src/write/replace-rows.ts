import { VecferryError } from "@vecferry/core/connector";
import type { Session } from "../connection/session.ts";
import type { SinkConfig } from "../options.ts";
import { quoteName, quoteNames, quoteTable, showTable } from "../sql-text.ts";
import type { JobState } from "./job-state.ts";
import { onConflict } from "./store-rows.ts";

const PATIENT = { patient: true };

/** A foreign key of another table that points at the target. */
interface Reference {
  /** The other table, as SQL names it. */
  table: string;
  columns: string[];
  targetColumns: string[];
  /** Deleting a row of the target deletes or changes the rows that point at it. */
  cascades: boolean;
  rowSecurity: boolean;
}

const namesOf = (table: string, numbers: string) => `ARRAY(
  SELECT attname FROM unnest(${numbers}) WITH ORDINALITY part (attnum, position)
  JOIN pg_attribute a ON attrelid = ${table} AND a.attnum = part.attnum ORDER BY position
)`;

const REFERENCES = `
  SELECT conrelid::regclass::text AS table, confdeltype IN ('c', 'n', 'd') AS cascades,
    row_security_active(conrelid) AS "rowSecurity",
    ${namesOf("conrelid", "conkey")} AS columns, ${namesOf("confrelid", "confkey")} AS "targetColumns"
  FROM pg_constraint
  WHERE contype = 'f' AND conrelid <> confrelid AND conrelid <> $1::regclass
    AND (confrelid = $1::regclass OR (conparentid = 0 AND confrelid IN (SELECT relid FROM pg_partition_tree($1::regclass))))`;

/**
 * Replaces the target's rows by the staged ones, in the session's transaction. The table itself stays, and with it
 * its indexes, grants, policies, triggers and views.
 */
export async function replaceRows(
  session: Session,
  state: JobState,
  { truncate }: SinkConfig,
): Promise<void> {
  const [target, staging] = [quoteTable(state.target), quoteTable(state.destination)];
  const names = state.columns.map(({ column }) => column);

  // This lock stops writers only. Readers see the old rows until the commit.
  await session.run(
    `LOCK TABLE ${target} IN ${truncate ? "ACCESS EXCLUSIVE" : "EXCLUSIVE"} MODE`,
    [],
    PATIENT,
  );
  const references = await session.rows<Reference>(REFERENCES, [target]);

  // Rows that other tables point at must not be deleted even for a moment, so those that stay are updated.
  const merges = references.length > 0 && state.key.length > 0;
  const sameKey = state.key
    .map((name) => `staged.${quoteName(name)} = old_row.${quoteName(name)}`)
    .join(" AND ");
  const leaves = merges ? `NOT EXISTS (SELECT FROM ${staging} staged WHERE ${sameKey})` : "TRUE";
  for (const reference of references) await refuseCascade(session, state, reference, leaves);

  const removal =
    truncate && references.length === 0
      ? `TRUNCATE ${target}`
      : `DELETE FROM ${target} old_row WHERE ${leaves}`;
  await session.run(removal, [], PATIENT);
  const insert = `INSERT INTO ${target} (${quoteNames(names)}) OVERRIDING SYSTEM VALUE SELECT ${quoteNames(names)} FROM ${staging}`;
  const kept = await session.value<number>(
    `(SELECT count(*) FROM ${target} old_row WHERE ${leaves})`,
    [],
    PATIENT,
  );
  await session.run(insert + (merges ? onConflict(names, state.key) : ""), [], PATIENT);

  const [held, staged] = await session.value<[number, number]>(
    `ARRAY[(SELECT count(*) FROM ${target}), (SELECT count(*) FROM ${staging})]`,
    [],
    PATIENT,
  );
  if (kept > 0 || held !== staged) {
    const message = `A trigger or rule of ${showTable(state.target)} kept old rows or skipped new ones: it would hold ${held} rows, ${kept} of them old, in place of ${staged}. The old rows stand.`;
    throw new VecferryError("mismatch", message);
  }
}

/** An overwrite of one table must not delete or change the rows of another. */
async function refuseCascade(
  session: Session,
  state: JobState,
  reference: Reference,
  leaves: string,
): Promise<void> {
  if (!reference.cascades) return;

  const { table, columns, targetColumns, rowSecurity } = reference;
  const pairs = columns.map(
    (name, at) => `other.${quoteName(name)} = old_row.${quoteName(targetColumns[at] as string)}`,
  );
  // Where policies hide rows of the other table, any row that leaves may have one that points at it.
  const pointedAt = rowSecurity ? "TRUE" : `EXISTS (SELECT FROM ${table} other WHERE ${pairs.join(" AND ")})`;

  const test = `EXISTS (SELECT FROM ${quoteTable(state.target)} old_row WHERE ${leaves} AND ${pointedAt})`;
  if (await session.value(test, [], PATIENT)) {
    const message = `The overwrite would delete rows of ${showTable(state.target)} that rows of ${table} point at, and the foreign key would then delete or change those too. Delete them first, or use the mode append. The old rows stand.`;
    throw new VecferryError("refused", message);
  }
}
