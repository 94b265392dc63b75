import type { Job } from "@vecferry/core";
import type { TableName } from "../sql-text.ts";
import type { Layout } from "../types/layout.ts";
import type { Deduplication } from "./deduplication.ts";

export interface JobState {
  /** Where the inserts go. */
  into: TableName;
  layout: Layout;
  deduplication: Deduplication;
  /** Fixed when the job begins, because the inserts of a resumed task must be cut as before. */
  limits: { rows: number; bytes: number };
  /** The engine lets a later row win over an earlier one, so a task's inserts must land in order. */
  inOrder: boolean;
  /** The job created `into` under its final name. */
  created?: boolean;
  staging?: Staging;
}

/** `into` is a staging table, which takes the target's name when the job commits. */
export interface Staging {
  target: TableName;
  uuid: string;
  /** It may take the place of an existing table. */
  replaces: boolean;
  /** The deduplication window that the table is to have afterwards, if it was widened for the job. */
  finalWindow?: number;
}

export function stateOf(job: Job): JobState {
  return job.state as unknown as JobState;
}
