import { equal } from "node:assert/strict";
import { type Sink, writeJob } from "@vecferry/core";
import { qdrantSink } from "@vecferry/writer-grpc";
import type { RecordBatch } from "apache-arrow";
import { recreate, startCollection } from "../qdrant.ts";
import { type Contender, type Scenario, shareOf } from "../scenario.ts";
import { batches, USUAL } from "../workloads.ts";

/** The same sink, but its jobs do not say that rows can merge, so that no ids are counted. */
function withoutIdColumns(sink: Sink): Sink {
  return {
    name: sink.name,
    guarantee: sink.guarantee,
    schemaless: sink.schemaless,
    begin: async (...call) => ({ ...(await sink.begin(...call)), idColumns: undefined }),
    open: (...call) => sink.open(...call),
    commit: (...call) => sink.commit(...call),
    abort: (job) => sink.abort(job),
  };
}

export const balance: Scenario = {
  name: "balance",
  title: "The cost of counting merged rows",
  async setUp(bench) {
    const count = Math.round(50_000 * bench.scale);
    const target = await startCollection(bench, USUAL);
    const input = [...batches(USUAL, count)];
    const { schema } = input[0] as RecordBatch;

    const connection = { qdrant_url: target.grpcUrl, collection_name: target.name, batch_size: 1024 };
    const sinks = {
      "consecutive ids": qdrantSink({ ...connection, id_field: "id", embedding_field: "vector" }),
      UUIDs: qdrantSink({ ...connection, id_field: "title", id_mode: "hash", embedding_field: "vector" }),
    };

    const contender = (name: string, role: Contender["role"], sink: Sink): Contender => ({
      name,
      role,
      points: count,
      before: () => recreate(target),
      async run() {
        const { merged, notices } = await writeJob(sink, schema, input);
        equal(merged + notices.filter(({ code }) => code === "merged_unknown").length, 0);
      },
      check: async () => equal((await target.admin.count(target.name, { exact: true })).count, count),
    });

    return {
      contenders: Object.entries(sinks).flatMap(([ids, sink]) => [
        contender(`${ids}, counted`, "ours", sink),
        contender(`${ids}, not counted`, "ceiling", withoutIdColumns(sink)),
      ]),
      targets: Object.keys(sinks).map((ids) => shareOf(`${ids}, counted`, `${ids}, not counted`, 97)),
    };
  },
};
