import type { FinishOptions, Job, Sink, TaskResult } from "../../contract/sink.ts";
import { optionError } from "../../options/parse-options.ts";
import { VecferryError } from "../../vecferry-error.ts";
import { describeCollection, describedCollection } from "../collection.ts";
import { beginJob, guessFor } from "./begin-job.ts";
import { deleteRows } from "./delete-rows.ts";
import { createExpectation } from "./expectation.ts";
import { abortJob, type EndedJob, finishLoad } from "./finish-job.ts";
import { stateOf } from "./job-state.ts";
import { guessMapping, wantsSample } from "./mapping/guess-mapping.ts";
import { inputOf, resolveMapping } from "./mapping/mapping.ts";
import { Heartbeat } from "./overwrite/heartbeat.ts";
import { isPublished, publish } from "./overwrite/publish.ts";
import { PointTask, type Totals } from "./point-task.ts";
import { reportDifferences } from "./settings/report-settings.ts";
import { createNoticeRouter, type Writer, writerForJob } from "./writer.ts";

/** @internal The sink of both Qdrant writers. */
export function createQdrantSink(writer: Writer): Sink {
  const { client, collection: target, options } = writer;
  const totals: Totals = { written: 0, rejected: 0 };
  const notifier = createNoticeRouter(writer);
  const heartbeat = new Heartbeat(client, () => totals.written);
  /** The staging collections that `stage` has finished. Each one's controller ends its heartbeat. */
  const staged = new Map<string, AbortController>();

  // Options that contradict each other are refused here, before any I/O.
  resolveMapping(writer);

  function endedJob(job: Job, results: readonly TaskResult[], finish: FinishOptions): EndedJob {
    const state = stateOf(job);
    const { onStatus } = finish;
    return { writer: writerForJob(writer, state), job, state, results, notify: notifier(finish), onStatus };
  }

  function release(collection: string): void {
    staged.get(collection)?.abort();
    staged.delete(collection);
  }

  /** Resolves with false if there is no collection to publish. */
  async function stage(ended: EndedJob, signal: AbortSignal | undefined): Promise<boolean> {
    const { collection } = ended.state;
    if (staged.has(collection)) return true;

    const alive = new AbortController();
    heartbeat.keepUntil(collection, alive.signal, signal);
    try {
      const exists = await client.use(
        signal,
        async (session) => (await isPublished(session.api, target, collection)) || finishLoad(ended, session),
      );
      if (exists) staged.set(collection, alive);
      return exists;
    } finally {
      if (!staged.has(collection)) alive.abort();
    }
  }

  return {
    name: `${client.address}/${target}`,
    guarantee: "idempotent",
    schemaless: true,
    mode: options.mode,
    wantsVectors: options.operation !== "delete" && options.operation !== "set_payload",

    // Even without a guess, the first row of an input without a schema tells all tasks whether its rows are points.
    wantsSample: (schema) =>
      options.guess_mapping ? wantsSample(options, schema) : inputOf(schema).columns === undefined,

    chooseMapping(schema, sample) {
      if (!options.guess_mapping) return { options: {}, notes: [] };
      const { options: chosen, notes } = guessMapping(options, schema, sample);
      return { options: chosen, notes };
    },

    async begin(schema, asked = "append", begin = {}) {
      // A caller's default mode must not silence one that the sink's own options name.
      const mode = options.mode ?? asked;
      if (asked !== "append" && asked !== mode)
        throw optionError(
          `The job asks for the mode ${asked}, but the target's options name ${mode}; give only one.`,
        );
      return client.use(begin.signal, ({ api }) =>
        beginJob(writer, api, schema, { ...begin, mode }, notifier(begin)),
      );
    },

    async open(job, task) {
      const opened = await PointTask.open({ writer, job, task, totals, notify: notifier(task) });
      const { collection } = stateOf(job);
      if (collection !== target) heartbeat.keepUntil(collection, opened.ended);
      return opened;
    },

    hasOldRows: async (job, { signal } = {}) =>
      stateOf(job).existed && (await client.use(signal, ({ api }) => api.count(target, { exact: true }))) > 0,

    async stage(job, results, finish = {}) {
      const ended = endedJob(job, results, finish);
      const { collection } = ended.state;
      return collection !== target && (await stage(ended, finish.signal)) ? { collection } : undefined;
    },

    async commit(job, results, finish = {}) {
      const ended = endedJob(job, results, finish);
      const { collection } = ended.state;
      if (collection === target)
        return void (await client.use(finish.signal, (session) => finishLoad(ended, session)));
      if (!(await stage(ended, finish.signal))) return;

      release(collection);
      // The switch is a few quick calls, and an interruption between them could leave the name without a collection.
      await client.cleanUp(({ api }) => publish(writer, api, ended.state, ended.notify));
    },

    abort(job) {
      const state = stateOf(job);
      release(state.collection);
      return client.cleanUp((session) =>
        abortJob(writerForJob(writer, state), session, state, totals.threshold),
      );
    },

    async expectation(schema, { signal, job, sample, onNotice } = {}) {
      if (options.operation !== "upsert") {
        throw new VecferryError(
          "unsupported",
          `Only an upsert can be verified: after ${options.operation}, the points differ from the rows by design.`,
        );
      }

      // Without a job it is not known whether the collection was new, so a point that is stored rightly passes.
      const state = job
        ? stateOf(job)
        : {
            collection: target,
            create: true,
            input: inputOf(schema, sample),
            guess: guessFor(writer, schema, sample),
          };
      const description = await client.use(signal, ({ api }) => describeCollection(api, state.collection));

      // A job has told of the settings and of the changed values as it ran.
      const source = describedCollection(schema);
      if (!job && onNotice && source)
        reportDifferences(writerForJob(writer, state), source, description, onNotice);
      return createExpectation(writer, state, description, {
        onChange: job ? undefined : onNotice,
        onAllowance: onNotice,
      });
    },

    deleteRows: (stored, { signal } = {}) => client.use(signal, ({ api }) => deleteRows(writer, api, stored)),
  };
}
