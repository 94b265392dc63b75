import type { Job } from "../../contract/sink.ts";
import { parseJson } from "../../values/parse-json.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import type { Model } from "./blueprint.ts";
import type { Input } from "./mapping.ts";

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
  /** The `indexing_threshold` to restore after `defer_indexing`. */
  threshold?: number;
};

export function encodeState(state: JobState): string {
  return stringifyJson(state);
}

export function stateOf(job: Job): JobState {
  return parseJson(String(job.state)) as JobState;
}
