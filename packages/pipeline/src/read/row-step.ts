import type { RejectHandler } from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";

export interface StepOutput {
  batch: RecordBatch;
  /** For each row, the index of the input row that it came from, unless they are the same. */
  origins?: readonly number[];
}

/** Changes the rows of batches on their way to a sink. */
export interface RowStep {
  /** The schema of the batches that come out. A transform knows it only once it has given rows. */
  readonly schema: Schema | undefined;
  /** Rejects are numbered by the input row that they came from, counted from 1. */
  apply(batch: RecordBatch, onReject: RejectHandler): Promise<StepOutput>;
}
