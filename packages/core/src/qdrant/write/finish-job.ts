import type { NoticeHandler } from "../../contract/notice.ts";
import type { FinishOptions, Job, TaskResult } from "../../contract/sink.ts";
import { VecferryError } from "../../vecferry-error.ts";
import { describeCollection } from "../collection.ts";
import type { Session } from "../connection.ts";
import { tolerate } from "../server-error.ts";
import { deletedDuringJob, type JobState, taskStateOf } from "./job-state.ts";
import { resolveMapping } from "./mapping/mapping.ts";
import { writeNotices } from "./notices.ts";
import { discardStaging } from "./overwrite/publish.ts";
import { blueprint } from "./settings/blueprint.ts";
import { createJobCollection, findCollection, finishCollection } from "./settings/create-collection.ts";
import { restoreIndexing, waitForIndex } from "./settings/indexing.ts";
import { reportChangedSettings, reportUnappliedSettings } from "./settings/report-settings.ts";
import type { Writer } from "./writer.ts";

/** A job whose tasks have all ended. */
export interface EndedJob {
  /** It has the options that the job guessed. */
  writer: Writer;
  job: Job;
  state: JobState;
  results: readonly TaskResult[];
  notify: NoticeHandler;
  onStatus?: FinishOptions["onStatus"];
}

/**
 * Checks the job's collection and gives it its last settings, so that all that is left of an overwrite is the switch.
 * It is safe to run again. It resolves with false if there were no rows from which to create a collection.
 */
export async function finishLoad(ended: EndedJob, session: Session): Promise<boolean> {
  const { writer, state, results, notify } = ended;
  const { api } = session;
  const { collection } = state;
  let threshold = results.map(taskStateOf).find((task) => task.threshold)?.threshold;

  if (!state.create) {
    await restoreIndexing(writer, api, state, threshold);
    if (state.enablesStrictMode)
      await api.updateCollection(collection, { strict_mode_config: { enabled: true } });
    return true;
  }

  const mapping = resolveMapping(writer, state.input);
  const wanted = blueprint(state.model, [], mapping, writer.options);
  let actual = await findCollection(api, collection);

  if (actual) {
    await checkPoints(ended, session);
  } else if (results.some(({ written }) => written > 0)) {
    throw deletedDuringJob(collection);
  } else if (
    !state.model &&
    !writer.options.collection_config?.vectors &&
    mapping.vectors.some(({ kind }) => kind !== "sparse")
  ) {
    const message = `There were no rows to take vector sizes from, so the collection "${writer.collection}" was not created.`;
    notify(writeNotices.collection_not_created(message));
    return false;
  } else {
    ({ description: actual, threshold } = await createJobCollection(writer, api, state, wanted));
  }

  await finishCollection(api, collection, wanted, actual);
  await restoreIndexing(writer, api, state, threshold);

  const finished = await describeCollection(api, collection);
  reportUnappliedSettings(writer, wanted, finished, notify);
  if (state.replaced) reportChangedSettings(writer, state.replaced, finished, notify);

  if (collection !== writer.collection && writer.options.wait_for_index)
    await waitForIndex(session, collection, { notify, onStatus: ended.onStatus });
  return true;
}

/** Checks that a collection which the job created holds what its tasks wrote. */
async function checkPoints({ writer, job, state, results }: EndedJob, { api }: Session): Promise<void> {
  const { collection } = state;

  // If the collection is deleted between two tasks, the second creates it again and nothing else shows the loss.
  const ids = [...new Set(results.flatMap((result) => taskStateOf(result).lastId ?? []))];
  for (let start = 0; start < ids.length; start += 100) {
    const part = ids.slice(start, start + 100);
    const found = new Set(await api.findIds(collection, { ids: part }));
    if (part.some((id) => !found.has(id))) throw deletedDuringJob(collection);
  }

  // A job that counts merged rows has failed before this. One that Spark runs on its own does not count them.
  if (job.mergeError && (writer.options.wait || collection !== writer.collection)) {
    const written = results.reduce((sum, result) => sum + result.written, 0);
    if ((await api.count(collection, { exact: true })) < written)
      throw new VecferryError("invalid_schema", job.mergeError);
  }
}

/** `threshold` is that of a collection which a task of this process created. */
export async function abortJob(
  writer: Writer,
  { api }: Session,
  state: JobState,
  threshold: number | undefined,
): Promise<void> {
  if (state.collection !== writer.collection) return discardStaging(api, writer.collection, state);
  await restoreIndexing(writer, api, state, threshold).catch(tolerate("not_found"));
}
