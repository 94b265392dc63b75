import { randomUUID } from "node:crypto";
import type { Schema } from "apache-arrow";
import type { BeginOptions, Job, WriteMode } from "../../contract/sink.ts";
import { optionError } from "../../options/parse-options.ts";
import { requireColumn } from "../../schema/column-path.ts";
import { VecferryError } from "../../vecferry-error.ts";
import {
  type CollectionDescription,
  describedCollection,
  isCustomSharded,
  vectorSpecs,
} from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { tolerate } from "../server-error.ts";
import { blueprint, type Model } from "./blueprint.ts";
import { encodeState, type JobState, stateOf } from "./job-state.ts";
import { inputOf, type Mapping, mappedColumns, resolveMapping } from "./mapping.ts";
import { needsExisting } from "./options.ts";
import { vectorLabel } from "./point-rules.ts";
import { discardStaging, stagingName, switchTo } from "./staging.ts";
import {
  createCollection,
  DEFAULT_INDEXING_THRESHOLD,
  findCollection,
  finishCollection,
  indexingThreshold,
  setIndexingThreshold,
} from "./target.ts";
import type { Writer } from "./wire.ts";

export function warn({ options }: Writer, message: string, onWarning?: (message: string) => void): void {
  const report = options.on_warning ?? onWarning;
  if (report) report(message);
  else process.emitWarning(message, "VecferryWarning");
}

/** Decides where a job's points go, refusing what cannot work. `schema` is undefined for plain objects. */
export async function beginJob(
  writer: Writer,
  api: QdrantApi,
  schema: Schema | undefined,
  mode: WriteMode,
  begin: BeginOptions,
): Promise<Job> {
  const { collection: target, options } = writer;
  const id = begin.jobId ?? randomUUID();
  const input = inputOf(schema);
  const mapping = resolveMapping(writer, input);
  if (schema && input.columns) for (const column of mappedColumns(mapping)) requireColumn(schema, column);
  if (mode === "overwrite" && needsExisting(options.operation)) {
    throw optionError(
      `The mode overwrite starts from an empty collection, so it cannot ${options.operation}.`,
    );
  }

  const existing = await findCollection(api, target);
  checkExistence(writer, mode, existing !== undefined);

  const source = schema && describedCollection(schema);
  const create = mode === "overwrite" || !existing;
  const model: Model | undefined = source
    ? { description: source, isSource: true }
    : existing && { description: existing, isSource: false };
  const collection = mode === "overwrite" ? stagingName(target, id) : target;
  const state: JobState = {
    collection,
    existed: existing !== undefined,
    create,
    model: create ? model : undefined,
    input,
  };
  const skip = mode === "ignore" && existing !== undefined;

  if (existing && !create && !skip) {
    checkTarget(writer, mapping, existing);
    if (options.defer_indexing) state.threshold = await deferIndexing(writer, api, existing, begin);
  }

  // A delete that runs again finds its own points gone.
  const repeatable = options.operation !== "delete" || options.unknown_ids === "ignore";
  const guarantee = mode === "overwrite" ? "atomic" : "idempotent";
  return {
    id,
    guarantee,
    skip,
    resumable: repeatable,
    replaces: mapping.id !== undefined,
    sequential: false,
    state: encodeState(state),
  };
}

function checkExistence({ collection, client, options }: Writer, mode: WriteMode, exists: boolean): void {
  const subject = `The collection "${collection}" on ${client.address}`;

  if (exists && mode === "error") {
    throw new VecferryError("already_exists", `${subject} already exists; use the mode append or overwrite.`);
  }
  if (!exists && needsExisting(options.operation)) {
    throw new VecferryError(
      "not_found",
      `${subject} does not exist, so it has no points to ${options.operation}.`,
    );
  }
  if (!exists && mode === "append" && !options.create_collection) {
    throw new VecferryError(
      "not_found",
      `${subject} does not exist; check its name, or set create_collection.`,
    );
  }
}

function checkTarget({ collection, options }: Writer, mapping: Mapping, target: CollectionDescription): void {
  const specs = vectorSpecs(target.config);

  for (const { column, name: given, kind } of mapping.vectors) {
    const name = options.rename_vectors?.get(given) ?? given;
    if (kind === undefined || specs.has(name)) continue;

    const known = [...specs.keys()].map(vectorLabel).join(", ") || "none";
    const message = `Column "${column}" is mapped to the ${vectorLabel(name)}, which the collection "${collection}" lacks (it has: ${known}). Name one with vector_name or vector_names.`;
    throw new VecferryError("invalid_option", message, { column });
  }

  if (options.shard_key_selector && !isCustomSharded(target)) {
    throw optionError(`The collection "${collection}" has no custom sharding; leave shard_key_selector out.`);
  }
}

async function deferIndexing(
  writer: Writer,
  api: QdrantApi,
  target: CollectionDescription,
  begin: BeginOptions,
): Promise<number> {
  const threshold = indexingThreshold(target) ?? DEFAULT_INDEXING_THRESHOLD;
  if (threshold === 0) {
    const message = `Indexing of "${writer.collection}" is off already and will stay off. If a killed job left it so, set its indexing_threshold again.`;
    warn(writer, message, begin.onWarning);
  }

  await setIndexingThreshold(api, writer.collection, 0);
  return threshold;
}

/** What the tasks of a job have found out. */
export interface Outcome {
  written: number;
  /** The indexing threshold of a collection that a task of this process created. */
  threshold?: number;
}

export function deletedDuringJob(collection: string): VecferryError {
  return new VecferryError(
    "not_found",
    `The collection "${collection}" was deleted during the job; start the job anew.`,
  );
}

export async function commitJob(
  writer: Writer,
  api: QdrantApi,
  job: Job,
  { written, threshold }: Outcome,
): Promise<void> {
  const state = stateOf(job);
  const { collection } = state;

  if (state.create) {
    const mapping = resolveMapping(writer, state.input);
    const wanted = blueprint(state.model, [], mapping, writer.options);
    const actual = await findCollection(api, collection);
    if (!actual && written > 0) throw deletedDuringJob(collection);

    // With no rows, no task has created it.
    if (
      !actual &&
      !state.model &&
      mapping.vectors.some(({ kind }) => kind !== "sparse") &&
      !writer.options.collection_config?.vectors
    ) {
      return warn(
        writer,
        `There were no rows to take vector sizes from, so the collection "${writer.collection}" was not created.`,
      );
    }
    if (!actual) await createCollection(api, collection, wanted);
    await finishCollection(api, collection, wanted, actual ?? wanted);
  }

  await restoreIndexing(writer, api, state, threshold);
  if (collection === writer.collection) return;

  await switchTo(api, writer.collection, collection).catch((cause) => {
    const error = VecferryError.from(cause);
    throw error.amend(
      `${error.message} If "${writer.collection}" is gone, all its new rows are in "${collection}": create an alias for that.`,
    );
  });
}

export async function abortJob(
  writer: Writer,
  api: QdrantApi,
  job: Job,
  threshold: number | undefined,
): Promise<void> {
  const state = stateOf(job);
  if (state.collection !== writer.collection)
    return discardStaging(api, writer.collection, state.collection, state.existed);
  await restoreIndexing(writer, api, state, threshold).catch(tolerate("not_found"));
}

async function restoreIndexing(
  writer: Writer,
  api: QdrantApi,
  state: JobState,
  seen: number | undefined,
): Promise<void> {
  if (!writer.options.defer_indexing) return;

  const wanted = () => indexingThreshold(blueprint(state.model, [], resolveMapping(writer), writer.options));
  await setIndexingThreshold(
    api,
    state.collection,
    state.threshold ?? wanted() ?? seen ?? DEFAULT_INDEXING_THRESHOLD,
  );
}
