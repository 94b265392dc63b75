import { randomUUID } from "node:crypto";
import {
  type BeginOptions,
  type Job,
  type NoticeHandler,
  VecferryError,
  type WriteMode,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { placementOf } from "../catalog/cluster.ts";
import type { Definition } from "../catalog/create-table.ts";
import { findTable, missingTable, type Table } from "../catalog/describe-table.ts";
import { isMergeTree, isReplicated, mergesRows } from "../catalog/engines.ts";
import { findStorage } from "../catalog/storage.ts";
import type { Connection } from "../client/connection.ts";
import { clickhouseNotices } from "../notices.ts";
import type { SinkConfig } from "../options.ts";
import { quoteTable, type TableName } from "../sql-text.ts";
import { layoutColumns } from "../types/layout.ts";
import { NULL_MARKS } from "../types/null-marks.ts";
import { findConstraints } from "./check-constraints.ts";
import { findDeduplication, promiseOf } from "./deduplication.ts";
import { abortJob } from "./end-job.ts";
import { InsertSettings } from "./insert-settings.ts";
import { type JobState, STATE_VERSION } from "./job-state.ts";
import { matchColumns } from "./match-columns.ts";
import { createTarget } from "./new-table.ts";
import { stageOverwrite } from "./stage-overwrite.ts";
import { mergeKey, noticeEngine, noticeTextColumns } from "./target-notices.ts";
import { indexRules, qbitRules } from "./vector-rules.ts";

export interface JobRequest extends BeginOptions {
  jobId: string;
  onNotice: NoticeHandler;
  connection: Connection;
  /** For clearing up after a failure, which the job's signal must not prevent. */
  cleanUpConnection: Connection;
  config: SinkConfig;
  target: TableName;
  schema: Schema;
  mode: WriteMode;
}

/** The table that a job's inserts go to, and how it came to be. */
export interface Destination extends Pick<JobState, "created" | "staging" | "placement"> {
  table: Table;
}

const SKIPPED = {
  guarantee: "atomic",
  skip: true,
  resumable: false,
  sequential: false,
  state: null,
} as const;

export async function beginJob(given: Omit<JobRequest, "jobId"> & BeginOptions): Promise<Job> {
  const request = { ...given, jobId: given.jobId ?? randomUUID() };
  const { connection, config, target, mode, signal } = request;
  const existing = await findTable(connection, target, signal);

  if (existing && mode === "ignore") return { id: request.jobId, ...SKIPPED };
  if (existing && mode === "error") {
    throw new VecferryError(
      "already_exists",
      `The table ${quoteTable(target)} exists; use the mode append or overwrite.`,
    );
  }
  if (!existing && !config.create_table) {
    throw await missingTable(connection, target, " Set create_table=true to create it.", signal);
  }

  const destination = await prepareDestination(request, existing);
  try {
    return await toJob(request, destination);
  } catch (error) {
    await abortJob(request.cleanUpConnection, { ...destination, into: destination.table }).catch(() => {});
    throw error;
  }
}

async function prepareDestination(request: JobRequest, existing: Table | undefined): Promise<Destination> {
  const { connection, config, target, mode, signal, onNotice } = request;

  if (!existing) {
    const destination = await createTarget(request);
    if (config.overwrite_where === undefined) return destination;

    try {
      return { ...(await stageOverwrite(request, destination.table)), created: true };
    } catch (error) {
      await abortJob(request.cleanUpConnection, { ...destination, into: target }).catch(() => {});
      throw error;
    }
  }

  if ((mode === "append" || config.overwrite_where !== undefined) && hasDefinition(config)) {
    const message = `The table ${quoteTable(target)} exists, so engine, order_by, partition_by, settings and vector_index are ignored.`;
    onNotice(clickhouseNotices.definition_ignored(message));
  }
  if (mode === "overwrite") return stageOverwrite(request, existing);

  // A replicated table passes a new column on to its replicas by itself.
  const needsCluster = existing.note && config.cluster !== undefined && !isReplicated(existing.engine);
  return {
    table: existing,
    placement: needsCluster ? await placementOf(connection, target.database, signal) : undefined,
  };
}

function hasDefinition({ engine, order_by, partition_by, settings, vector_index }: Definition): boolean {
  return (engine ?? order_by ?? partition_by ?? settings ?? vector_index?.[0]) !== undefined;
}

async function toJob(request: JobRequest, { table, ...origin }: Destination): Promise<Job> {
  const { connection, config, schema, target, signal, distributed = false, onNotice } = request;
  if (table.engine === "View") {
    throw new VecferryError("unsupported", `${quoteTable(table)} is a view, which takes no inserts.`);
  }

  const session = await connection.session(signal);
  const storage = await findStorage(connection, table, signal);
  const layout = { ...matchColumns(schema, table, config), oneTypePerJsonList: !session.isAtLeast(25, 8) };
  const columns = layoutColumns(layout, config);
  const staged = origin.staging !== undefined;

  const settings = new InsertSettings(session, config.insert_settings);
  const givenColumns = columns.filter(({ hasDefault }) => !hasDefault).map(({ name }) => name);
  const finding = await findDeduplication(storage, { connection, givenColumns, settings, signal });
  const partitioned = Boolean(storage.table?.partitionBy);
  const { warning, ...promise } = promiseOf(table, finding, { staged, distributed, partitioned });

  const idColumns = mergeKey(storage, columns)?.map(({ field }) => field.name);
  if (warning) onNotice(clickhouseNotices.cannot_deduplicate(warning));
  noticeEngine(target, storage, idColumns !== undefined, onNotice);
  noticeTextColumns(schema, columns, onNotice);
  checkSettings(
    settings,
    {
      staged,
      isDistributed: storage.distribution !== undefined,
      hasJson: columns.some(({ sql }) => /\bJSON\b/.test(sql)),
    },
    onNotice,
  );

  const { rules, constraints } = findConstraints(storage.path, columns);
  const engine = storage.table?.engine ?? "";
  const state: JobState = {
    version: STATE_VERSION,
    into: { database: table.database, table: table.table },
    layout,
    deduplication: { window: finding.window, replicated: finding.replicated, shards: finding.shards },
    limits: { rows: config.batch_size, bytes: config.batch_bytes },
    inOrder: !isMergeTree(engine) || mergesRows(engine),
    hasMarks: table.columns.some(({ name }) => name === NULL_MARKS),
    vectorRules: [...storage.path.flatMap(indexRules), ...columns.flatMap(qbitRules), ...rules],
    constraints,
    ...origin,
  };
  return {
    id: request.jobId,
    ...promise,
    ...(idColumns && { idColumns }),
    skip: false,
    sequential: false,
    state: JSON.parse(JSON.stringify(state)),
  };
}

/** Reports the settings that the user may not change, and under which an insert is not what it seems. */
function checkSettings(
  settings: InsertSettings,
  { staged, isDistributed, hasJson }: Record<"staged" | "isDistributed" | "hasJson", boolean>,
  onNotice: NoticeHandler,
): void {
  const unconfirmedBy = settings.unconfirmedBy(isDistributed);
  if (unconfirmedBy) {
    const problem = `With ${unconfirmedBy}, ClickHouse answers before it has stored an insert`;
    if (staged) {
      throw new VecferryError(
        "unsupported",
        `${problem}, so the old rows cannot be replaced safely. Set it to 1, or use the mode append.`,
      );
    }
    onNotice(clickhouseNotices.inserts_not_confirmed(`${problem}, so rows may be lost without an error.`));
  }

  if (settings.dropsEqualInserts) {
    const message =
      "The user may change neither insert_deduplication_token nor insert_deduplicate, so the table may drop an insert that equals an earlier one.";
    onNotice(clickhouseNotices.inserts_not_confirmed(message));
  }
  if (hasJson && settings.jsonObstacles.length > 0) {
    const message = `These settings stay on, so a JSON column may change the types of values: ${settings.jsonObstacles.join(", ")}.`;
    onNotice(clickhouseNotices.json_changed(message));
  }
}
