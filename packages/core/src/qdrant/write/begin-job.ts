import { randomUUID } from "node:crypto";
import type { Schema } from "apache-arrow";
import type { NoticeHandler } from "../../contract/notice.ts";
import type { BeginOptions, Job, WriteMode } from "../../contract/sink.ts";
import { optionError } from "../../options/parse-options.ts";
import { VecferryError } from "../../vecferry-error.ts";
import {
  type CollectionDescription,
  describedCollection,
  isCustomSharded,
  vectorSpecs,
} from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { checkServer } from "./check-server.ts";
import { encodeState, type JobState } from "./job-state.ts";
import { checkColumns } from "./mapping/check-columns.ts";
import { mergeError } from "./mapping/check-guess.ts";
import { type Guess, guessMapping } from "./mapping/guess-mapping.ts";
import { inputOf, type Mapping, resolveMapping, storedName } from "./mapping/mapping.ts";
import { needsExisting } from "./mapping/mapping-options.ts";
import { planOverwrite } from "./overwrite/plan-overwrite.ts";
import { recoverTarget } from "./overwrite/recover.ts";
import { vectorLabel } from "./point-rules.ts";
import { completeTarget } from "./settings/complete-target.ts";
import { findCollection, requireCluster } from "./settings/create-collection.ts";
import { deferIndexing } from "./settings/indexing.ts";
import { reportUndecoded } from "./settings/report-settings.ts";
import { type Writer, writerForJob } from "./writer.ts";

/** The guess for a job, if the writer is to make one. */
export function guessFor(
  { options }: Writer,
  schema: Schema,
  sample: BeginOptions["sample"],
): Guess | undefined {
  if (!options.guess_mapping) return undefined;

  const { options: guessed, judged } = guessMapping(options, schema, sample);
  return { options: guessed, ...(judged && { judged }) };
}

/** Decides where a job's points go, and refuses what cannot work. */
export async function beginJob(
  unguessed: Writer,
  api: QdrantApi,
  schema: Schema,
  { mode, jobId = randomUUID(), sample }: BeginOptions & { mode: WriteMode },
  notify: NoticeHandler,
): Promise<Job> {
  const guess = guessFor(unguessed, schema, sample);
  const writer = writerForJob(unguessed, { guess });
  const { collection, options } = writer;

  const input = inputOf(schema, sample);
  const mapping = resolveMapping(writer, input);
  if (input.columns) checkColumns(mapping, schema);
  if (mode === "overwrite" && needsExisting(options.operation))
    throw optionError(
      `The mode overwrite starts from an empty collection, so it cannot ${options.operation}.`,
    );

  const existing = (await findCollection(api, collection)) ?? (await recoverTarget(writer, api, notify));
  checkExistence(writer, mode, existing !== undefined);
  const skip = mode === "ignore" && existing !== undefined;
  if (!skip) await checkServer(writer, api, notify);

  const source = describedCollection(schema);
  const state: JobState = { collection, existed: existing !== undefined, create: false, input, guess };

  if (mode === "overwrite") {
    Object.assign(state, await planOverwrite(writer, api, { jobId, source, existing }, notify));
  } else if (!existing) {
    Object.assign(state, { create: true, model: source && { description: source, isSource: true } });
  } else if (!skip) {
    checkTarget(writer, mapping, existing);
    state.enablesStrictMode = await completeTarget(
      writer,
      api,
      { source, target: existing, mapping },
      notify,
    );
    if (options.defer_indexing) state.threshold = await deferIndexing(api, collection, existing, notify);
  }
  if (state.create && source) reportUndecoded("The source", source, notify);
  if (state.create) await requireCluster(writer, api, state, mapping);

  const idColumns = idColumnsOf(writer, mapping, state);
  return {
    id: jobId,
    guarantee: mode === "overwrite" ? "atomic" : "idempotent",
    skip,
    // A delete that runs again finds its own points gone.
    resumable: options.operation !== "delete" || options.unknown_ids === "ignore",
    // An insert that runs again leaves what it wrote before, and of two rows with one id it must keep the first.
    replaces: mapping.id.length > 0 && options.operation !== "insert_only",
    sequential: false,
    ...(idColumns && { idColumns }),
    ...(idColumns && mergeError(guess) && { mergeError: mergeError(guess) }),
    state: encodeState(state),
  };
}

/** One id under two shard keys is two points, so the key is a part of the id. */
function idColumnsOf({ options }: Writer, mapping: Mapping, { input }: JobState): string[] | undefined {
  if (needsExisting(options.operation)) return undefined;

  // Rows that nobody has seen yet may turn out to be points.
  const undecided =
    options.point_shape === "auto" && options.id_field === undefined && !input.columns && !input.firstColumns;
  if (mapping.id.length === 0) return undecided ? ["id"] : undefined;

  const { shardKey } = mapping;
  const keyed =
    shardKey && (input.columns?.includes(shardKey.column) ?? options.shard_key_field !== undefined);
  return [...new Set([...mapping.id, ...(keyed ? [shardKey] : [])].map(({ name }) => name))];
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

  for (const {
    field: { name: column },
    name: given,
    kind,
  } of mapping.vectors) {
    const name = storedName(options, given);
    if (kind === undefined || specs.has(name)) continue;

    const known = [...specs.keys()].map(vectorLabel).join(", ") || "none";
    const message = `Column "${column}" is mapped to the ${vectorLabel(name)}, which the collection "${collection}" lacks (it has: ${known}). Name one with vector_name or vector_names.`;
    throw new VecferryError("invalid_option", message, { column });
  }

  if (options.shard_key_selector && !isCustomSharded(target)) {
    throw optionError(`The collection "${collection}" has no custom sharding; leave shard_key_selector out.`);
  }
}
