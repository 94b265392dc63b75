import { type Job, VecferryError } from "@vecferry/core";
import type { Placement } from "../catalog/cluster.ts";
import type { Distribution } from "../catalog/storage.ts";
import type { TableName } from "../sql-text.ts";
import type { Layout } from "../types/layout.ts";
import type { Constraints } from "./check-constraints.ts";
import type { Deduplication } from "./deduplication.ts";
import type { VectorRule } from "./vector-rules.ts";

export const STATE_VERSION = 2;

/** Checkpoints store it. Version 1 had no `version`, and none of the keys that version 2 may leave out. */
export interface JobState {
  version?: number;
  /** Where the inserts go. */
  into: TableName;
  layout: Layout;
  deduplication: Deduplication;
  /** Fixed when the job begins, because the inserts of a resumed task must be cut as before. */
  limits: { rows: number; bytes: number };
  /** The engine lets a later row win over an earlier one, so a task's inserts must land in order. */
  inOrder: boolean;
  /** The job created the target under its final name. */
  created?: boolean;
  staging?: Staging;
  /** The servers on which the job's own tables are created, changed and dropped. */
  placement?: Placement;
  /** `into` already has the column for null marks. */
  hasMarks?: boolean;
  vectorRules?: VectorRule[];
  constraints?: Constraints;
}

/** The job's rows go into a staging table, and reach the target when the job commits. */
export interface Staging {
  /** The table that holds the old rows. Behind a Distributed table, it is the one on each shard. */
  target: TableName;
  uuid: string;
  /** It may take the place of an existing table. */
  replaces: boolean;
  /** The deduplication window that the table is to have afterwards, if it was widened for the job. */
  finalWindow?: number;
  /** Present if `into` is a Distributed table. Its `local` is then the staging table on each shard. */
  distribution?: Distribution;
  /** The staging table has replicas, which must all have its rows before they are published. */
  hasReplicas?: boolean;
  /** Present if the target stays, and only its partitions are replaced. Otherwise the tables are exchanged. */
  partitions?: PartitionPlan;
}

export interface PartitionPlan {
  /** SQL that is true for the rows to be replaced. Without it, all are. */
  condition?: string;
  /** A partition that had such rows when the job began. By it, a repeated commit knows that they are gone. */
  witness?: { partition: string; firstBlocks: string };
}

export function stateOf(job: Job): JobState {
  const state = job.state as unknown as JobState;
  if ((state.version ?? 1) <= STATE_VERSION) return state;
  throw new VecferryError("unsupported", "The job was begun by a newer vecferry; upgrade to go on with it.");
}

/** The table that holds the staged rows on each server or, with a suffix, another of the job's tables. */
export function stagingTable({ into, staging }: Pick<JobState, "into" | "staging">, suffix = ""): TableName {
  const { database, table } = staging?.distribution?.local ?? into;
  return { database, table: table + suffix };
}
