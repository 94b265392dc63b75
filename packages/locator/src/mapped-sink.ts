import type { Job, PlainJson, Row, Sink } from "@vecferry/core";
import { chooseMapping } from "./choose-mapping.ts";
import type { Options } from "./resolve-options.ts";

type MappedState = { mapping: Record<string, string>; state: PlainJson };

/**
 * A Qdrant sink that chooses its id and vector columns when it learns the schema. The choice travels in the job, so
 * a task in another process, or a resumed one, maps rows in the same way.
 */
export function mappedSink(
  create: (options: Options) => Sink,
  options: Options,
  sample: readonly Row[],
): Sink {
  const plain = create(options);
  const sinks = new Map([["{}", plain]]);

  // Tasks must share one sink, since it bounds the requests in flight.
  const sinkFor = (mapping: Record<string, string>) => {
    const key = JSON.stringify(mapping);
    const sink = sinks.get(key) ?? create({ ...options, ...mapping });
    sinks.set(key, sink);
    return sink;
  };

  const unwrap = (job: Job): [Sink, Job] => {
    const { mapping, state } = job.state as MappedState;
    return [sinkFor(mapping), { ...job, state }];
  };

  return {
    name: plain.name,
    guarantee: plain.guarantee,
    schemaless: plain.schemaless,

    async begin(schema, mode, beginOptions) {
      const mapping = chooseMapping(options, schema, sample).options;
      const job = await sinkFor(mapping).begin(schema, mode, beginOptions);
      return { ...job, state: { mapping, state: job.state } satisfies MappedState };
    },
    open(job, task) {
      const [sink, own] = unwrap(job);
      return sink.open(own, task);
    },
    commit(job, results) {
      const [sink, own] = unwrap(job);
      return sink.commit(own, results);
    },
    abort(job) {
      const [sink, own] = unwrap(job);
      return sink.abort(own);
    },
    async expectation(schema, expectationOptions) {
      const sink = sinkFor(chooseMapping(options, schema, sample).options) as Required<Sink>;
      return sink.expectation(schema, expectationOptions);
    },
  };
}
