import type { Row } from "@vecferry/core";
import type { Schema } from "apache-arrow";

/** What memory sinks write to. Sinks that share one act like processes that share a database. */
export class MemoryTable {
  /** Undefined until a job has created the table. */
  schema: Schema | undefined;
  /** The visible rows: each under its id if the sink has `idColumns`, or else under the place where it was written. */
  stored = new Map<string, Row>();
  /** The jobs that have neither committed nor aborted. */
  readonly jobs = new Map<string, { schema: Schema; staged: Map<string, Row> }>();

  get rows(): Row[] {
    return [...this.stored.values()];
  }
}
