import type { ColumnPath, Filter, SparkStruct, Split } from "@vecferry/core";

/** What all the tasks of a read share. */
export interface Scan {
  /** The schema of the source's batches, from `encodeSchema`. */
  planned: string;
  /** The filters that the source leaves undone. Their times may still need the session's zone. */
  filters: Filter[];
  columns?: ColumnPath[];
  /** The most rows that one task gives. */
  limit?: number;
  /** The schema that the job gave to Spark's reader. */
  asked?: SparkStruct;
  /** The schema of the rows that Spark gets. */
  spark: SparkStruct;
}

/** What one task reads. If Spark needs no column and the source has counted its rows, the count is all it takes. */
export type Partition = { splits: Split[] } | { count: number };
