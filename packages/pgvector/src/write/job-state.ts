import { createHash } from "node:crypto";
import { type Job, VecferryError } from "@vecferry/core/connector";
import { describeTable, type Table } from "../catalog/describe-table.ts";
import type { Database } from "../connection/database.ts";
import type { Session } from "../connection/session.ts";
import type { SinkConfig } from "../options.ts";
import { type QualifiedName, showTable, type TableName } from "../sql-text.ts";
import type { MappedColumn } from "./map-columns.ts";

export const STATE_VERSION = 1;

/** What a sink is made of. */
export interface Writer {
  database: Database;
  config: SinkConfig;
  target: TableName;
}

export type JobState = {
  version: number;
  target: QualifiedName;
  /** The table that tasks write to: the target, or the staging table of an overwrite. */
  destination: QualifiedName & { oid: number };
  /** How the commit publishes a staging table: it takes the place of a missing target, or replaces the target's rows. */
  publish: "rename" | "replace" | null;
  /** The job has created its destination. */
  created: boolean;
  columns: MappedColumn[];
  /** The columns on which a row replaces another. It is empty if rows are only added. */
  key: string[];
  /** New vector columns whose size the first vectors will tell. */
  unsized: string[];
  /** The id of the transaction that began the job. */
  beganIn: string;
};

export function stateOf({ state }: Job): JobState {
  const { version } = state as JobState;
  if (version === STATE_VERSION) return state as JobState;
  throw new VecferryError(
    "unsupported",
    `The job is of version ${version}; upgrade vecferry to go on with it.`,
  );
}

/** Stands for a job in the name of its staging table and of its sessions. */
export function jobTag(jobId: string): string {
  return createHash("sha256").update(jobId).digest("hex").slice(0, 16);
}

/** The job's destination, or undefined if it is gone. A new table of the same name does not count. */
export async function findDestination(
  session: Session,
  { destination }: JobState,
): Promise<Table | undefined> {
  const table = await describeTable(session, destination);
  return table?.oid === destination.oid ? table : undefined;
}

export function destinationGoneError({ destination }: JobState): VecferryError {
  const message = `The table ${showTable(destination)}, which holds this job's rows, has been dropped. Run the job again from its start.`;
  return new VecferryError("not_found", message);
}

export async function requireDestination(session: Session, state: JobState): Promise<Table> {
  const table = await findDestination(session, state);
  if (!table) throw destinationGoneError(state);
  return table;
}
