import type { Sink } from "../../contract/sink.ts";
import { VecferryError } from "../../vecferry-error.ts";
import { describeCollection } from "../collection.ts";
import { createExpectation } from "./expectation.ts";
import { abortJob, beginJob, commitJob } from "./job.ts";
import { inputOf, resolveMapping } from "./mapping.ts";
import { PointTask, type Tally } from "./point-task.ts";
import type { Writer } from "./wire.ts";

/** The sink of both Qdrant writers. */
export function createQdrantSink(writer: Writer): Sink {
  const { client, collection, options } = writer;
  const tally: Tally = { written: 0, rejected: 0 };

  // Options that contradict each other are refused here, before any I/O.
  resolveMapping(writer);

  return {
    name: `${client.address}/${collection}`,
    guarantee: "idempotent",
    schemaless: true,

    // A pipeline's default mode must not silence one that the sink's own options name.
    begin: (schema, mode = "append", begin = {}) =>
      client.use(begin.signal, ({ api }) =>
        beginJob(writer, api, schema, mode === "append" ? (options.mode ?? mode) : mode, begin),
      ),

    open: (job, task) => PointTask.open(writer, job, task, tally),
    commit(job, results) {
      const written = results.reduce((sum, result) => sum + result.written, 0);
      return client.use(undefined, ({ api }) => commitJob(writer, api, job, { ...tally, written }));
    },
    abort: (job) => client.cleanUp(({ api }) => abortJob(writer, api, job, tally.threshold)),

    async expectation(schema, { signal } = {}) {
      if (options.operation !== "upsert") {
        throw new VecferryError(
          "unsupported",
          `Only an upsert can be verified: after ${options.operation}, the points differ from the rows by design.`,
        );
      }

      const target = await client.use(signal, ({ api }) => describeCollection(api, collection));
      return createExpectation(writer, inputOf(schema), target);
    },
  };
}
