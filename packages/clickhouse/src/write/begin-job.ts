import { createHash, randomUUID } from "node:crypto";
import { type BeginOptions, type Job, systemCode, VecferryError, type WriteMode } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import {
  createTable,
  DEDUPLICATION_WINDOW,
  type Definition,
  metadataOf,
  tableFor,
} from "../catalog/create-table.ts";
import { findTable, isMergeTree, missingTable, requireTable, type Table } from "../catalog/describe-table.ts";
import type { Connection } from "../client/connection.ts";
import type { SinkConfig } from "../options.ts";
import { quoteName, quoteTable, quoteText, type TableName } from "../sql-text.ts";
import { joinComment } from "../types/table-note.ts";
import { deduplicationOf, promiseOf, WINDOW_SETTING } from "./deduplication.ts";
import { dropTable } from "./end-job.ts";
import type { JobState } from "./job-state.ts";
import { matchColumns } from "./match-columns.ts";

export interface JobRequest extends BeginOptions {
  connection: Connection;
  /** For clearing up after a failure, which the job's signal must not prevent. */
  janitor: Connection;
  config: SinkConfig;
  target: TableName;
  schema: Schema;
  mode: WriteMode;
}

const SKIPPED = {
  guarantee: "atomic",
  skip: true,
  resumable: false,
  sequential: false,
  state: null,
} as const;

export async function beginJob(request: JobRequest): Promise<Job> {
  const { connection, config, target, mode, signal, jobId: id = randomUUID() } = request;
  const existing = await findTable(connection, target, signal);

  if (existing && mode === "ignore") return { id, ...SKIPPED };
  if (existing && mode === "error") {
    throw new VecferryError(
      "already_exists",
      `The table ${quoteTable(target)} exists; use the mode append or overwrite.`,
    );
  }
  if (!existing && !config.create_table) {
    throw await missingTable(connection, target, " Set create_table=true to create it.", signal);
  }

  if (existing && mode === "append") {
    if (hasDefinition(config)) {
      request.onWarning?.(
        `The table ${quoteTable(target)} exists, so engine, order_by, partition_by and settings are ignored.`,
      );
    }
    return toJob(id, request, existing, {});
  }

  // Others may append too, and a table that keeps its rows elsewhere or has replicas cannot be staged.
  const engine = config.engine ?? "MergeTree";
  if (!existing && (mode === "append" || !keepsOwnRows(engine) || engine.startsWith("Replicated"))) {
    return toJob(id, request, await createFor(request, target), { created: true });
  }

  const digest = createHash("sha256")
    .update(JSON.stringify([id, target.table]))
    .digest("hex");
  const staging = { database: target.database, table: `vecferry_staging_${digest.slice(0, 16)}` };
  try {
    const { table, finalWindow } = await createStaging(request, staging, existing);
    if (!table.uuid) {
      throw new VecferryError(
        "unsupported",
        `The mode ${mode} needs a database with the Atomic engine; use append.`,
      );
    }
    return await toJob(id, request, table, {
      staging: { target, uuid: table.uuid, replaces: mode === "overwrite", finalWindow },
    });
  } catch (error) {
    await dropTable(request.janitor, staging).catch(() => {});
    throw error;
  }
}

async function toJob(
  id: string,
  { connection, config, schema, signal, distributed = false, onWarning }: JobRequest,
  table: Table,
  origin: Pick<JobState, "created" | "staging">,
): Promise<Job> {
  if (table.engine === "View")
    throw new VecferryError("unsupported", `${quoteTable(table)} is a view, which takes no inserts.`);

  const layout = matchColumns(schema, table, config);
  const deduplication = await deduplicationOf(connection, table, signal);
  const { warning, ...promise } = promiseOf(table, deduplication, {
    staged: origin.staging !== undefined,
    distributed,
  });
  if (warning) onWarning?.(warning);

  const state: JobState = {
    into: { database: table.database, table: table.table },
    layout,
    deduplication,
    limits: { rows: config.batch_size, bytes: config.batch_bytes },
    inOrder: !/^(Replicated|Shared)?MergeTree$/.test(table.engine),
    ...origin,
  };
  return { id, ...promise, skip: false, sequential: false, state: JSON.parse(JSON.stringify(state)) };
}

export function hasDefinition({ engine, order_by, partition_by, settings }: Definition): boolean {
  return (engine ?? order_by ?? partition_by ?? settings) !== undefined;
}

function keepsOwnRows(engine: string): boolean {
  return isMergeTree(engine) || /^(Memory|Log|TinyLog|StripeLog)\b/.test(engine);
}

async function createFor(
  { connection, config, schema, signal }: JobRequest,
  name: TableName,
  comment = config.comment,
): Promise<Table> {
  const create = () =>
    createTable(connection, name, tableFor(schema, { ...config, comment }), { ifNotExists: true, signal });

  await create().catch(async (error: unknown) => {
    if (systemCode(error) !== "UNKNOWN_DATABASE") throw error;
    await connection.command(`CREATE DATABASE IF NOT EXISTS ${quoteName(name.database)}`, signal);
    await create();
  });
  return requireTable(connection, name, signal);
}

/** An empty table like the existing one, or one made for the schema if the options or the columns call for it. */
async function createStaging(
  request: JobRequest,
  staging: TableName,
  existing: Table | undefined,
): Promise<{ table: Table; finalWindow?: number }> {
  const { connection, config, schema, signal } = request;

  if (existing && !keepsOwnRows(existing.engine)) {
    const message = `${quoteTable(existing)} has the engine ${existing.engine}, whose rows cannot be replaced in one step; use append.`;
    throw new VecferryError("unsupported", message);
  }

  // An earlier attempt to begin this job may have left one.
  await dropTable(connection, staging, signal);
  const comment = config.comment ?? existing?.comment ?? "";
  if (!existing || hasDefinition(config) || !fits(request, existing))
    return { table: await createFor(request, staging, comment) };

  const [name, { note }] = [quoteTable(staging), existing];
  const text = note ? joinComment(comment, { ...note, metadata: metadataOf(schema) }) : comment;
  await connection.command(
    `CREATE TABLE IF NOT EXISTS ${name} AS ${quoteTable(existing)}${text && ` COMMENT ${quoteText(text)}`}`,
    signal,
  );

  const { window, replicated } = await deduplicationOf(connection, existing, signal);
  const widens = isMergeTree(existing.engine) && !replicated && window < DEDUPLICATION_WINDOW;
  if (widens)
    await connection.command(
      `ALTER TABLE ${name} MODIFY SETTING ${WINDOW_SETTING} = ${DEDUPLICATION_WINDOW}`,
      signal,
    );
  return { table: await requireTable(connection, staging, signal), finalWindow: widens ? window : undefined };
}

/** Only a table that we made from a schema gives way to another schema; any other must fit. */
function fits({ schema, config, onWarning }: JobRequest, table: Table): boolean {
  try {
    matchColumns(schema, table, config);
    return true;
  } catch (error) {
    if (!table.note || !(error instanceof VecferryError) || error.code !== "invalid_schema") throw error;
    onWarning?.(
      `The columns have changed, so ${quoteTable(table)} is defined anew, without its former keys and settings.`,
    );
    return false;
  }
}
