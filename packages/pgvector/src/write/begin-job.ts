import { randomUUID } from "node:crypto";
import {
  type BeginOptions,
  type Job,
  type NoticeHandler,
  noticeHandler,
  VecferryError,
  type WriteMode,
} from "@vecferry/core/connector";
import type { Schema } from "apache-arrow";
import { describeTable, type Table } from "../catalog/describe-table.ts";
import type { Session } from "../connection/session.ts";
import { postgresNotices } from "../notices.ts";
import { quoteTable, showTable } from "../sql-text.ts";
import { createTable, qualify } from "./create-table.ts";
import { type JobState, STATE_VERSION, type Writer } from "./job-state.ts";
import { type Mapping, mapColumns } from "./map-columns.ts";
import { createStagingLike, markAsStaging, stagingName } from "./staging-table.ts";

export function beginJob(
  writer: Writer,
  schema: Schema,
  mode: WriteMode,
  options: BeginOptions,
): Promise<Job> {
  const { jobId = randomUUID(), signal, sample } = options;
  const onNotice = noticeHandler(options.onNotice, options.onWarning);

  return writer.database.transaction("write", signal, async (session) => {
    const table = await describeTable(session, writer.target);
    if (table && mode === "ignore") {
      return { id: jobId, guarantee: "atomic", skip: true, resumable: false, sequential: false, state: null };
    }
    if (table && mode === "error") {
      throw new VecferryError(
        "already_exists",
        `${showTable(table)} exists; choose the mode append or overwrite.`,
      );
    }

    const job = { writer, session, schema, sample, jobId, overwrites: mode === "overwrite" };
    const parts = table ? await beginOnTable(job, table, onNotice) : await beginOnNewTable(job);
    const state = {
      version: STATE_VERSION,
      beganIn: await session.value<string>("txid_current()::text"),
      ...parts,
    };
    if (state.publish) await markAsStaging(session, state);
    return toJob(jobId, state);
  });
}

interface Beginning {
  writer: Writer;
  session: Session;
  schema: Schema;
  sample: BeginOptions["sample"];
  jobId: string;
  overwrites: boolean;
}

type StateParts = Omit<JobState, "version" | "beganIn">;

const identify = ({ schema, name, oid }: Table) => ({ schema, name, oid });

async function beginOnNewTable({
  writer,
  session,
  schema,
  sample,
  jobId,
  overwrites,
}: Beginning): Promise<StateParts> {
  if (!writer.config.create_table) {
    throw new VecferryError(
      "not_found",
      `There is no table "${showTable(writer.target)}". Create it, or set create_table.`,
    );
  }

  const target = await qualify(session, writer.target);
  const name = overwrites ? await freeStagingName(session, target.schema, jobId) : target;
  const { table, unsized } = await createTable(session, name, schema, writer.config, sample);

  const mapping = mapColumns(schema, table, writer.config);
  return {
    ...mapping,
    target,
    destination: identify(table),
    publish: overwrites ? "rename" : null,
    created: true,
    unsized,
  };
}

async function beginOnTable(job: Beginning, table: Table, onNotice: NoticeHandler): Promise<StateParts> {
  const { writer, session, schema, jobId, overwrites } = job;
  if (!table.isTable) {
    throw new VecferryError(
      "unsupported",
      `${showTable(table)} is a view or a foreign table. Name the table that holds its rows.`,
    );
  }

  const mapping = mapColumns(schema, table, writer.config, onNotice);
  await checkPrivileges(job, table, mapping);
  if (table.hasBeforeTriggers || table.hasRules) {
    const message = `${showTable(table)} has triggers or rules that may change the rows that it is given.`;
    onNotice(postgresNotices.postgres_triggers(message));
  }

  const parts = { ...mapping, target: { schema: table.schema, name: table.name }, unsized: [] };
  if (!overwrites) return { ...parts, destination: identify(table), publish: null, created: false };

  const name = await freeStagingName(session, writer.config.staging_schema ?? table.schema, jobId);
  const staging = await createStagingLike(session, name, table, mapping).catch((error) => {
    if (!(error instanceof VecferryError) || error.code !== "permission_denied") throw error;
    const remedy =
      "An overwrite stages its rows in a table of its own; name a schema in which this user may create one with staging_schema.";
    throw error.amend(`${error.message} ${remedy}`);
  });
  return { ...parts, destination: identify(staging), publish: "replace", created: true };
}

/** Refuses now what the server would refuse only after all the rows have been read. */
async function checkPrivileges(
  { writer, session, overwrites }: Beginning,
  table: Table,
  { columns }: Mapping,
): Promise<void> {
  if (overwrites && table.rowSecurity) {
    const message = `Row-level security applies to ${showTable(table)}, so an overwrite could not replace the rows that this user cannot see. Use the table's owner, or the mode append.`;
    throw new VecferryError("permission_denied", message);
  }

  const needed = overwrites ? ["SELECT", writer.config.truncate ? "TRUNCATE" : "DELETE"] : [];
  const lacking = await session.value<string[]>(
    `ARRAY(
      SELECT name FROM unnest($2::text[]) name WHERE NOT has_table_privilege($1::oid, name)
      UNION SELECT 'INSERT' FROM unnest($3::text[]) name WHERE NOT has_column_privilege($1::oid, name, 'INSERT')
    )`,
    [table.oid, needed, columns.map(({ column }) => column)],
  );
  if (lacking.length > 0) {
    throw new VecferryError(
      "permission_denied",
      `This user needs ${lacking.sort().join(" and ")} on ${showTable(table)}.`,
    );
  }
}

/** A job that begins again under the same id starts with an empty staging table. */
async function freeStagingName(session: Session, schema: string, jobId: string) {
  const name = stagingName(schema, jobId);
  await session.run(`DROP TABLE IF EXISTS ${quoteTable(name)}`);
  return name;
}

function toJob(id: string, state: JobState): Job {
  const keyed = state.key.length > 0;
  const idColumns = state.key.map(
    (name) => state.columns.find(({ column }) => column === name)?.path[0] as string,
  );

  return {
    id,
    guarantee: state.publish ? "atomic" : keyed ? "idempotent" : "at-least-once",
    skip: false,
    resumable: keyed,
    sequential: false,
    ...(keyed && { idColumns }),
    // Without a key, a staged task that runs again replaces its rows too, since only its last attempt is published.
    replaces: keyed || state.publish !== null,
    state,
  };
}
