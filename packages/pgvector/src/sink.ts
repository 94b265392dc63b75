import { type Sink, vectors } from "@vecferry/core/connector";
import { Database } from "./connection/database.ts";
import { parseWithUrl, type SinkOptions, sinkOptionsSchema } from "./options.ts";
import { parseTableName, showTable } from "./sql-text.ts";
import { missingTableError } from "./url.ts";
import { beginJob } from "./write/begin-job.ts";
import { deleteRows } from "./write/delete-rows.ts";
import { mayEncodeVectors } from "./write/encoded-vectors.ts";
import { abortJob, commitJob, hasOldRows, stageJob } from "./write/end-job.ts";
import { createExpectation } from "./write/expectation.ts";
import { stateOf, type Writer } from "./write/job-state.ts";
import { openTask } from "./write/task-writer.ts";

/** A sink that writes to a table of PostgreSQL. A row replaces the one that has its primary key. */
export function pgvectorSink(options: SinkOptions): Sink {
  const config = parseWithUrl(sinkOptionsSchema, options);
  if (config.table === undefined) throw missingTableError();
  const writer: Writer = { database: new Database(config), config, target: parseTableName(config.table) };

  return {
    name: `${writer.database.url}/${showTable(writer.target)}`,
    guarantee: "idempotent",
    schemaless: false,
    wantsVectors: true,
    vectorColumns: vectors.columnsOf(config),
    wantsSample: (schema) =>
      config.create_table && !config.vector_field && schema.fields.some(mayEncodeVectors),

    begin: (schema, mode = "append", beginOptions = {}) => beginJob(writer, schema, mode, beginOptions),
    open: (job, task) => openTask(writer, job, task),
    hasOldRows: (job, { signal } = {}) => hasOldRows(writer, stateOf(job), signal),
    stage: async (job, results, finish = {}) =>
      job.skip ? undefined : stageJob(writer, stateOf(job), results, finish),
    commit: async (job, results, finish = {}) =>
      job.skip ? undefined : commitJob(writer, stateOf(job), results, finish),
    abort: async (job) => (job.skip ? undefined : abortJob(writer, stateOf(job))),
    expectation: (schema, expectationOptions = {}) => createExpectation(writer, schema, expectationOptions),
    deleteRows: (stored, { signal } = {}) => deleteRows(writer, stored, signal),
  };
}
