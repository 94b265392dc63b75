import { type FinishOptions, type PlainJson, type TaskResult, VecferryError } from "@vecferry/core/connector";
import { describeTable, type Table } from "../catalog/describe-table.ts";
import type { Session } from "../connection/session.ts";
import { postgresNotices } from "../notices.ts";
import { fitsName, quoteName, quoteTable, quoteText, showTable } from "../sql-text.ts";
import {
  destinationGoneError,
  findDestination,
  type JobState,
  requireDestination,
  type Writer,
} from "./job-state.ts";
import { replaceRows } from "./replace-rows.ts";
import { ATTEMPT_COLUMN, dropStaleAttempts, marksAttempts } from "./staging-table.ts";

export async function hasOldRows(
  { database }: Writer,
  { publish, target }: JobState,
  signal?: AbortSignal,
): Promise<boolean> {
  if (publish !== "replace") return false;
  return database.transaction("read", signal, (session) =>
    session.value<boolean>(`EXISTS (SELECT FROM ${quoteTable(target)})`),
  );
}

/** Gives the place where a source finds an overwrite's rows. */
export async function stageJob(
  { database }: Writer,
  state: JobState,
  results: readonly TaskResult[],
  { signal }: FinishOptions,
): Promise<PlainJson | undefined> {
  if (!state.publish) return undefined;

  await database.transaction("write", signal, async (session) => {
    await requireDestination(session, state);
    await dropStaleAttempts(session, state, results);
  });
  const { schema, name } = state.destination;
  return { table: { schema, name }, hidden: [ATTEMPT_COLUMN] };
}

export async function commitJob(
  { database, config }: Writer,
  state: JobState,
  results: readonly TaskResult[],
  { signal, onNotice, onStatus }: FinishOptions,
): Promise<void> {
  await database.transaction("write", signal, async (session) => {
    await session.run(`SET LOCAL lock_timeout = ${Math.ceil(config.lock_timeout * 1000)}`);

    if (!(await findDestination(session, state))) {
      if (await wasPublished(session, state, results)) return;
      throw destinationGoneError(state);
    }

    if (state.publish) {
      onStatus?.(`Publishing the rows of ${showTable(state.target)}`);
      // An attempt whose connection was lost may still be committing, and holds this lock until it has.
      await session
        .run(`LOCK TABLE ${quoteTable(state.destination)} IN EXCLUSIVE MODE`, [], { patient: true })
        .catch(retryIfGone);
      await dropStaleAttempts(session, state, results);
    }
    if (state.publish === "rename") await renameStaging(session, state);
    if (state.publish === "replace") {
      await replaceRows(session, state, config);
      await session.run(`DROP TABLE ${quoteTable(state.destination)}`, [], { patient: true });
    }

    const table = (await describeTable(session, state.target)) as Table;
    await advanceSequences(session, table, state, onNotice);
    // The planner knows nothing of the new rows yet. For a user who does not own the table, this does nothing.
    if (state.created) await session.run(`ANALYZE (SKIP_LOCKED) ${quoteTable(table)}`, [], { patient: true });
  });
}

/** Drops the staging table, or a table that the job has created and left empty. */
export async function abortJob({ database, config }: Writer, state: JobState): Promise<void> {
  if (!state.created) return;

  await database.transaction("write", undefined, async (session) => {
    await session.run(`SET LOCAL lock_timeout = ${Math.ceil(config.lock_timeout * 1000)}`);
    if (!(await findDestination(session, state))) return;

    const destination = quoteTable(state.destination);
    await session.run(`LOCK TABLE ${destination}`);
    if (state.publish || !(await session.value(`EXISTS (SELECT FROM ${destination})`))) {
      await session.run(`DROP TABLE ${destination}`);
    }
  });
}

/** If the staging table went away during the wait for its lock, the next attempt finds out why. */
function retryIfGone(error: unknown): never {
  const isGone = error instanceof VecferryError && error.code === "not_found";
  throw isGone ? error.amend(error.message, { transient: true }) : error;
}

/** Tells whether a missing staging table was published by an earlier commit, or dropped by someone else. */
async function wasPublished(
  session: Session,
  state: JobState,
  results: readonly TaskResult[],
): Promise<boolean> {
  const target = await describeTable(session, state.target);
  if (!target || state.publish !== "replace") return target?.oid === state.destination.oid;

  // A replacement writes every row anew, so none is older than the job.
  const began = String(BigInt.asUintN(32, BigInt(state.beganIn)));
  const [hasOldRows, hasRows] = await session.value<[boolean, boolean]>(
    `ARRAY[
      EXISTS (SELECT FROM ${quoteTable(target)} WHERE age(xmin) NOT BETWEEN 0 AND age($1::xid)),
      EXISTS (SELECT FROM ${quoteTable(target)})
    ]`,
    [began],
    { patient: true },
  );
  return !hasOldRows && (hasRows || results.every(({ written }) => written === 0));
}

/** Makes the staging table the target. Its constraints and its sequence get the names that they would have had. */
async function renameStaging(session: Session, state: JobState): Promise<void> {
  const { destination, target } = state;
  const staging = quoteTable(destination);
  if (marksAttempts(state)) await session.run(`ALTER TABLE ${staging} DROP ${ATTEMPT_COLUMN}`);

  const parts = await session.rows<{ name: string; isSequence: boolean }>(
    `SELECT conname AS name, false AS "isSequence" FROM pg_constraint WHERE conrelid = $1
    UNION ALL
    SELECT relname, true FROM pg_depend JOIN pg_class c ON c.oid = objid AND classid = 'pg_class'::regclass
    WHERE refobjid = $1 AND relkind = 'S'`,
    [destination.oid],
  );

  for (const { name, isSequence } of parts) {
    const wanted = { schema: target.schema, name: target.name + name.slice(destination.name.length) };
    if (!fitsName(wanted.name) || (await session.value("to_regclass($1) IS NOT NULL", [quoteTable(wanted)])))
      continue;

    const subject = isSequence
      ? `SEQUENCE ${quoteTable({ schema: target.schema, name })} RENAME`
      : `TABLE ${staging} RENAME CONSTRAINT ${quoteName(name)}`;
    await session.run(`ALTER ${subject} TO ${quoteName(wanted.name)}`);
  }
  await session.run(
    `COMMENT ON TABLE ${staging} IS NULL; ALTER TABLE ${staging} RENAME TO ${quoteName(target.name)}`,
  );
}

/** Moves the sequence of a serial or identity column past the written values, so that the next INSERT finds a free one. */
async function advanceSequences(
  session: Session,
  table: Table,
  { columns }: JobState,
  onNotice: FinishOptions["onNotice"],
): Promise<void> {
  for (const { name, sequence, readable } of table.columns) {
    if (sequence === null || !columns.some(({ column }) => column === name)) continue;

    const id = `${quoteText(sequence)}::regclass`;
    const [mayRead, mayMove] = await session.value<[boolean, boolean]>(
      `ARRAY[has_sequence_privilege(${id}, 'SELECT, USAGE'), has_sequence_privilege(${id}, 'UPDATE')]`,
    );
    // A sequence that counts down, or that ends below the values, can never reach them.
    const whileBehind = `
      FROM (SELECT max(${quoteName(name)}) AS highest FROM ${quoteTable(table)}) written, pg_sequence
      WHERE seqrelid = ${id} AND seqincrement > 0 AND highest <= seqmax
        AND highest > coalesce(pg_sequence_last_value(${id}), seqstart - 1)`;

    if (readable && mayRead && mayMove) {
      await session.run(`SELECT setval(${id}, highest) ${whileBehind}`, [], { patient: true });
    } else if (
      !readable ||
      !mayRead ||
      (await session.value(`EXISTS (SELECT ${whileBehind})`, [], { patient: true }))
    ) {
      const message = `This user may not move the sequence ${sequence} past the values written to "${name}". Have its owner call setval, or a later INSERT may collide with them.`;
      onNotice?.(postgresNotices.postgres_sequence_behind(message));
    }
  }
}
