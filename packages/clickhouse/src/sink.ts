import type { Sink } from "@vecferry/core";
import { requireTable } from "./catalog/describe-table.ts";
import { Connection } from "./client/connection.ts";
import {
  parseWithSettings,
  type SinkConfig,
  type SinkOptions,
  sinkOptionsSchema,
  tableRef,
} from "./options.ts";
import { beginJob } from "./write/begin-job.ts";
import { abortJob, commitJob } from "./write/end-job.ts";
import { tableExpectation } from "./write/expectation.ts";
import { stateOf } from "./write/job-state.ts";
import { openTask } from "./write/task-writer.ts";

const CLEAN_UP_SECONDS = 10;

/** A table as a sink. */
export function clickhouseSink(options: SinkOptions): Sink {
  const config = parseWithSettings(sinkOptionsSchema, options);
  return createSink(new Connection(config), config);
}

export function createSink(connection: Connection, config: SinkConfig): Sink {
  const table = tableRef(config);
  const janitor = new Connection({
    ...config,
    signal: undefined,
    timeout: Math.min(config.timeout, CLEAN_UP_SECONDS),
    max_retries: Math.min(config.max_retries, 1),
  });

  return {
    name: connection.locate(table),
    guarantee: "idempotent",
    schemaless: false,

    async begin(schema, mode = "append", options = {}) {
      const target = await connection.qualify(table, options.signal);
      return beginJob({ ...options, connection, janitor, config, target, schema, mode });
    },

    open: async (job, task) => openTask(connection, config, job, task),

    async commit(job) {
      if (!job.skip) await commitJob(connection, stateOf(job));
    },

    async abort(job) {
      if (!job.skip) await abortJob(janitor, stateOf(job));
    },

    async expectation(schema, { signal } = {}) {
      const target = await connection.qualify(table, signal);
      return tableExpectation(schema, await requireTable(connection, target, signal), config);
    },
  };
}
