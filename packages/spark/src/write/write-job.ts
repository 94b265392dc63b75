import type {
  Job,
  NoticeHandler,
  NoticeReport,
  PackedIds,
  Sink,
  TaskResult,
  WriteMode,
} from "@vecferry/core";
import type { ColumnOrigins, Options, SparkFormat } from "@vecferry/core/connector";
import { optionsFor, sideOf } from "../formats/options-for.ts";
import type { Fitting } from "./fitting.ts";

/**
 * The ids travel to the driver in each task's result, so a task sends at most this many, unless the job is strict.
 * A run of consecutive integers counts as one.
 */
export const MOST_IDS = 10_000;

/** A begun DataFrame write. It holds no secret. */
export interface WriteJob {
  job: Job;
  mode: WriteMode;
  /** The schema of Spark's rows with their marks applied, from `encodeSchema`. */
  schema: string;
  fitting: Fitting;
  origins: ColumnOrigins;
  /** The sink's options for an overwrite by condition. */
  overwrite?: Options;
  /** The job that writes the `rejects` folder. */
  rejects?: Job;
  /** The option `json_columns` has said which columns hold JSON, so no task checks their values. */
  trustsJson: boolean;
}

/** What one attempt at a task has done. It counts only if Spark accepts the attempt. */
export interface TaskOutcome {
  result: TaskResult;
  rejected: number;
  rejectsResult?: TaskResult;
  notices: NoticeReport[];
  /** The ids of the written rows. It is absent if the sink has none, or if they are too many to send to the driver. */
  ids?: PackedIds;
}

export async function openJobSink(
  format: SparkFormat,
  { origins, overwrite }: Pick<WriteJob, "origins" | "overwrite">,
  onNotice?: NoticeHandler,
): Promise<Sink> {
  const options = await optionsFor(format, "sink", onNotice);
  return (await sideOf(format, "sink")).open({ ...options, ...overwrite }, origins);
}
