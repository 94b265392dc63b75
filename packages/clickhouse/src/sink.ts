import { noticeHandler, optionError, type Sink, vectorColumnsOf } from "@vecferry/core";
import { requireTable } from "./catalog/describe-table.ts";
import { findStorage } from "./catalog/storage.ts";
import { Connection } from "./client/connection.ts";
import {
  parseWithSettings,
  type SinkConfig,
  type SinkOptions,
  sinkOptionsSchema,
  tableRef,
} from "./options.ts";
import { beginJob } from "./write/begin-job.ts";
import { withoutAbsentKeys } from "./write/encode-batch.ts";
import { abortJob, commitJob, hasOldRows, stageJob } from "./write/end-job.ts";
import { tableExpectation } from "./write/expectation.ts";
import { stateOf } from "./write/job-state.ts";
import type { ChangeCounter } from "./write/target-notices.ts";
import { openTask } from "./write/task-writer.ts";

const CLEAN_UP_SECONDS = 10;

/** A table as a sink. */
export function clickhouseSink(options: SinkOptions): Sink {
  const config = parseWithSettings(sinkOptionsSchema, options);
  return createSink(new Connection(config), config);
}

export function createSink(connection: Connection, config: SinkConfig, changes?: ChangeCounter): Sink {
  const table = tableRef(config);
  const ownMode = config.mode ?? (config.overwrite_where === undefined ? undefined : "overwrite");
  if (config.overwrite_where !== undefined && ownMode !== "overwrite") {
    throw optionError(`Option "overwrite_where" needs the mode overwrite, not ${ownMode}.`);
  }

  const cleanUpConnection = new Connection({
    ...config,
    signal: undefined,
    timeout: Math.min(config.timeout, CLEAN_UP_SECONDS),
    max_retries: Math.min(config.max_retries, 1),
  });

  return {
    name: connection.locate(table),
    guarantee: "idempotent",
    schemaless: false,
    mode: ownMode,
    vectorColumns: vectorColumnsOf(config),
    wantsSample: () => config.vector_index?.some(({ dimensions }) => dimensions === undefined) ?? false,

    async begin(given, mode = ownMode ?? "append", options = {}) {
      if (ownMode !== undefined && mode !== ownMode) {
        throw optionError(
          `The job's mode is ${mode}, but the sink's options ask for ${ownMode}. Give only one mode.`,
        );
      }

      const target = await connection.qualify(table, options.signal);
      const onNotice = noticeHandler(options.onNotice, options.onWarning);
      const schema = withoutAbsentKeys(given);
      return beginJob({ ...options, onNotice, connection, cleanUpConnection, config, target, schema, mode });
    },

    open: async (job, task) => openTask(connection, config, job, task, changes),

    hasOldRows: async (job, { signal } = {}) =>
      hasOldRows(connection, await connection.qualify(table, signal), stateOf(job), signal),

    async stage(job, _results, options = {}) {
      const staged = job.skip ? undefined : await stageJob(connection, stateOf(job), options);
      return staged && { ...staged };
    },

    async commit(job, results, options = {}) {
      const written = results.reduce((sum, result) => sum + result.written, 0);
      if (!job.skip) await commitJob(connection, stateOf(job), written, options);
    },

    async abort(job) {
      if (!job.skip) await abortJob(cleanUpConnection, stateOf(job));
    },

    async expectation(schema, { signal, job, onNotice } = {}) {
      const staged = job && !job.skip ? await stageJob(connection, stateOf(job), { signal }) : undefined;
      const found = await requireTable(
        connection,
        staged ?? (await connection.qualify(table, signal)),
        signal,
      );
      return tableExpectation(schema, found, await findStorage(connection, found, signal), config, onNotice);
    },
  };
}
