import type { Job, TaskResult } from "../../contract/sink.ts";
import { parseJson } from "../../values/parse-json.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { VecferryError } from "../../vecferry-error.ts";
import type { CollectionDescription } from "../collection.ts";
import type { PointId } from "../point.ts";
import type { Guess } from "./mapping/guess-mapping.ts";
import type { Input } from "./mapping/mapping.ts";
import type { Model } from "./settings/blueprint.ts";

/** What `begin` decided. Checkpoints store it, so a field may be added but none may change its meaning. */
export type JobState = {
  /** Where the points go: the target, or the staging collection that will take its name. */
  collection: string;
  /** The target existed when the job began. */
  existed: boolean;
  /** The job creates `collection`, after this model if there is one. */
  create: boolean;
  model?: Model;
  input: Input;
  guess?: Guess;
  /** The `indexing_threshold` to restore after `defer_indexing`. */
  threshold?: number;
  /** The settings of the collection that an overwrite replaces. */
  replaced?: CollectionDescription;
  /** The collection that the target was an alias of when an overwrite began. */
  previous?: string;
  /** The strict mode that an earlier, broken run created the target with and did not get to switch on. */
  enablesStrictMode?: boolean;
};

/** What a task tells the job's commit. */
export type TaskState = {
  /** The id of a point that it wrote. If that is gone, the staging collection was deleted and created again. */
  lastId?: PointId;
  /** The indexing threshold of the collection that it created, before `defer_indexing` changed it. */
  threshold?: number;
};

/** States are stored as JSON text, which keeps their 64-bit integers exact. */
export function encodeState(state: JobState | TaskState): string {
  return stringifyJson(state);
}

export function stateOf({ state }: Job): JobState {
  if (typeof state === "string") return parseJson(state) as JobState;

  // In version 1 checkpoints of the command, the guess stands beside the state.
  const wrapped = state as { mapping: Guess["options"]; state: string };
  return { ...(parseJson(wrapped.state) as JobState), guess: { options: wrapped.mapping } };
}

export function taskStateOf({ state }: TaskResult): TaskState {
  return typeof state === "string" ? (parseJson(state) as TaskState) : {};
}

export function deletedDuringJob(collection: string): VecferryError {
  return new VecferryError(
    "not_found",
    `The collection "${collection}" was deleted during the job; start the job anew.`,
  );
}
