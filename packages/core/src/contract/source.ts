import type { RecordBatch, Schema } from "apache-arrow";
import type { ColumnPath, Filter } from "../filters/filter.ts";
import type { PlainJson } from "../values/value.ts";
import type { NoticeHandler } from "./notice.ts";
import type { RejectHandler } from "./reject.ts";

/**
 * How much schema the consumer needs. It only matters to a source that has none of its own.
 *
 * - `typed`: everything in typed columns, inferred if need be.
 * - `lossless`: typed top-level columns; an open part, such as a payload, stays one JSON column.
 * - `open`: no schema is needed; whole rows may travel in a rest column (see `restField`).
 */
export type Shape = "typed" | "lossless" | "open";

export interface ScanRequest {
  /** The columns or nested keys that are wanted; all by default. */
  columns?: readonly ColumnPath[];
  /** Conditions that a row must all meet, with SQL's meaning. */
  filters?: readonly Filter[];
  /** The most rows wanted after filtering, over all splits. */
  limit?: number;
  /** Defaults to `typed`. */
  shape?: Shape;
  /** The typed schema that an earlier plan of this source gave. A source that infers its schema may use it instead. */
  knownSchema?: Schema;
  /** The job may be resumed, so a source that can give a `fingerprint` only at a cost should pay it. */
  resumable?: boolean;
  /** The consumer stores vectors, so read them unless an option of the source says not to. */
  wantsVectors?: boolean;
  /** The rows are for a copy, so read them as they finally stand, even where that costs more. */
  forCopy?: boolean;
  /** Rows that the read does not give will be deleted elsewhere, so look for hidden ones even where that costs more. */
  forDeletion?: boolean;
  /** Receives what the read will leave out, change or cannot promise. */
  onNotice?: NoticeHandler;
  signal?: AbortSignal;
}

/** A share of the rows: plain JSON without secrets, readable by a like source in any process. */
export interface Split {
  /** Unique in its plan, and the same whenever that plan is used. */
  id: string;
  [key: string]: PlainJson;
}

/**
 * Pushdown only saves work. The consumer applies `filters`, then the columns and limit that it asked for
 * (`scan` does), so a source may return more columns and rows than were asked for, never fewer.
 */
export interface Plan {
  /** The schema of every batch. It has the wanted columns and those that `filters` test. */
  schema: Schema;
  /** Together they cover each row once. */
  splits: Split[];
  /** The requested filters that are left undone, or done only approximately. */
  filters: Filter[];
  /** What was pushed down, in the source's own language, for people to read. */
  pushed?: string[];
  /** For progress only; it may be wrong. */
  estimatedRows?: number;
  /**
   * Present when a split, read again, gives the same rows in the same order, so that a job can resume inside
   * it. It changes when the input does, as far as the source can tell.
   */
  fingerprint?: string;
  /** A column whose values cannot repeat, over all splits. A job keyed by it need not count merged rows. */
  uniqueColumn?: string;
  /**
   * The splits, read one after the other, give rows in ascending order of these columns, the first counting most:
   * integers first, then text. No combination repeats. `sync` compares two such plans as streams.
   */
  sortedBy?: string[];
  /** The source's own options that leave rows out, such as a filter. `sync` then deletes nothing without `force`. */
  narrowedBy?: string[];
}

export interface ReadOptions {
  signal?: AbortSignal;
  /** Receives rows that cannot be read. Without it the first one is an error. */
  onReject?: RejectHandler;
  /** Receives what the read drops or changes in the rows that it yields. */
  onNotice?: NoticeHandler;
  /**
   * A source that can seek calls this just before it yields a batch, with the place that follows the batch.
   * A source that never calls it is resumed by reading the split again and passing over rows.
   */
  onCursor?: (cursor: PlainJson) => void;
  /** A cursor from an earlier read of this split: start there. */
  cursor?: PlainJson;
}

/** Where rows come from. Making one does no I/O, and no call leaves a socket, file or timer behind. */
export interface Source {
  /** Names the data for messages and checkpoints. It holds no secret. */
  readonly name: string;
  /** The typed schema of all columns. */
  schema(options?: { signal?: AbortSignal }): Promise<Schema>;
  plan(request?: ScanRequest): Promise<Plan>;
  /** Pull-based: reads little ahead of the consumer, and throws rather than end short. */
  read(split: Split, options?: ReadOptions): AsyncIterable<RecordBatch>;
  /**
   * The exact number of rows that a plan for this request gives, with its filters applied and without its limit.
   * It is undefined when only a read could tell. A job asks before it plans and after it has read, with the
   * same request object that `plan` gets.
   */
  count?(request?: ScanRequest): Promise<number | undefined>;
  /** A source with the same options that reads what a like sink's `stage` has made readable. */
  staged?(location: PlainJson): Source;
  /**
   * For a source whose cursors stay valid when rows are added or deleted. A job calls it before it resumes, with
   * the splits of its first run and whether the fingerprint has changed since. It throws if the job cannot go on,
   * and reports what a resumed job may miss. Without this method, any change of the fingerprint is refused.
   */
  confirmResume?(
    earlier: { splits: readonly Split[]; changed: boolean },
    options?: { signal?: AbortSignal; onNotice?: NoticeHandler },
  ): Promise<void>;
}
