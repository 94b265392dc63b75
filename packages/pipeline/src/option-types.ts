// Generated from the options' schemas by scripts/generate-option-types.mjs. Do not edit it.

import type { ColumnPath, Filter, PlainJson, Sink, Source, SparkStruct } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { Engine } from "./engine.ts";
import type { Progress } from "./progress.ts";
import type { Transform } from "./read/transform.ts";
import type { RejectedRow } from "./rejects-file.ts";

/** The options of `copy`. */
export type CopyOptions = {
  /** Where the rows come from. */
  from: Source;
  /** The columns or nested keys to keep, by their names in the source; all by default. */
  columns?: readonly ColumnPath[] | undefined;
  /** Conditions that a row must all meet, by the names in the source. `parseWhere` makes them from text. */
  filters?: readonly Filter[] | undefined;
  /** Takes only this many rows, the first that pass the filters. */
  limit?: number | string | undefined;
  /** Moves values from one path to another: `["OLD=NEW"]` or `{ OLD: "NEW" }`. Paths have dots. */
  rename?: NonNullable<string | readonly string[] | Readonly<Record<string, string>> | undefined> | undefined;
  /** Paths to leave out of every row. */
  drop?: NonNullable<string | readonly ColumnPath[] | undefined> | undefined;
  /** Values to put in every row: `["PATH=VALUE"]`, where VALUE is JSON or else text, or `{ PATH: value }`. */
  set?: NonNullable<string | readonly string[] | Readonly<Record<string, unknown>> | undefined> | undefined;
  /** Turns each batch of rows into the rows to write. It runs after `rename`, `drop` and `set`. */
  transform?: Transform | undefined;
  /** The schema of the transform's output. By default its first rows decide. */
  schema?: Schema | SparkStruct | string | undefined;
  /** Stops the job. */
  signal?: AbortSignal | undefined;
  /**
   * Fails the job at any notice of a loss or a change. An overwrite then keeps the old data.
   * @default false
   */
  strict?: boolean | string | undefined;
  /** The most rows a second, over all splits. */
  rate?: number | string | undefined;
  /** Called as rows move, and with a `status` while the job waits. */
  on_progress?: ((progress: Progress) => void) | undefined;
  /** Receives the message of each notice, once. */
  on_warning?: ((message: string) => void) | undefined;
  /** Where the rows go. */
  to: Sink;
  /** What to do when the target exists. By default it is the mode in the sink's own options, or else `append`. */
  mode?: "append" | "error" | "ignore" | "overwrite" | (string & {}) | undefined;
  /**
   * How many splits run at a time.
   * @default 4
   */
  concurrency?: number | string | undefined;
  /**
   * A JSON Lines file for bad rows. Without it, `on_reject` or `max_rejects`, the first bad row fails the
   * job.
   */
  rejects?: string | undefined;
  /** Fails the job when it rejects more rows than this number, or than a share such as `"0.5%"`. */
  max_rejects?: number | string | undefined;
  /** A file that records the job's progress, so that the same call resumes it. */
  checkpoint?: string | undefined;
  /** Whatever else decides what is written, such as the sink's mapping. A checkpoint with another is refused. */
  identity?: PlainJson | undefined;
  /**
   * A source that reads the target back, to compare it with the rows. An overwrite is checked before it
   * commits.
   */
  verify?: Source | undefined;
  /** Runs the splits in other processes, such as Spark's executors. */
  engine?: Engine | undefined;
  /** Receives each bad row. The job waits for it, and stops if it throws. */
  on_reject?: ((reject: RejectedRow) => unknown) | undefined;
};

/** The options of `verify`. */
export type VerifyOptions = {
  /** Where the rows come from. */
  from: Source;
  /** The columns or nested keys to keep, by their names in the source; all by default. */
  columns?: readonly ColumnPath[] | undefined;
  /** Conditions that a row must all meet, by the names in the source. `parseWhere` makes them from text. */
  filters?: readonly Filter[] | undefined;
  /** Takes only this many rows, the first that pass the filters. */
  limit?: number | string | undefined;
  /** Moves values from one path to another: `["OLD=NEW"]` or `{ OLD: "NEW" }`. Paths have dots. */
  rename?: NonNullable<string | readonly string[] | Readonly<Record<string, string>> | undefined> | undefined;
  /** Paths to leave out of every row. */
  drop?: NonNullable<string | readonly ColumnPath[] | undefined> | undefined;
  /** Values to put in every row: `["PATH=VALUE"]`, where VALUE is JSON or else text, or `{ PATH: value }`. */
  set?: NonNullable<string | readonly string[] | Readonly<Record<string, unknown>> | undefined> | undefined;
  /** Turns each batch of rows into the rows to write. It runs after `rename`, `drop` and `set`. */
  transform?: Transform | undefined;
  /** The schema of the transform's output. By default its first rows decide. */
  schema?: Schema | SparkStruct | string | undefined;
  /** Stops the job. */
  signal?: AbortSignal | undefined;
  /**
   * Fails the job at any notice of a loss or a change. An overwrite then keeps the old data.
   * @default false
   */
  strict?: boolean | string | undefined;
  /** The most rows a second, over all splits. */
  rate?: number | string | undefined;
  /** Called as rows move, and with a `status` while the job waits. */
  on_progress?: ((progress: Progress) => void) | undefined;
  /** Receives the message of each notice, once. */
  on_warning?: ((message: string) => void) | undefined;
  /** A source that reads the target. */
  to: Source;
  /** The sink that wrote the target, which tells how rows were mapped. */
  sink?: Sink | undefined;
  /**
   * Lets the target hold rows that the source lacks.
   * @default false
   */
  allow_extra?: boolean | string | undefined;
  /**
   * How many findings of each kind are named.
   * @default 10
   */
  examples?: number | string | undefined;
  /**
   * The bytes of rows to hold in memory. The rest goes to temporary files.
   * @default 33554432
   */
  memory?: number | string | undefined;
};

/** The options that choose the rows of a job and reshape them. */
export type SelectionOptions = {
  /** Where the rows come from. */
  from: Source;
  /** The columns or nested keys to keep, by their names in the source; all by default. */
  columns?: readonly ColumnPath[] | undefined;
  /** Conditions that a row must all meet, by the names in the source. `parseWhere` makes them from text. */
  filters?: readonly Filter[] | undefined;
  /** Takes only this many rows, the first that pass the filters. */
  limit?: number | string | undefined;
  /** Moves values from one path to another: `["OLD=NEW"]` or `{ OLD: "NEW" }`. Paths have dots. */
  rename?: NonNullable<string | readonly string[] | Readonly<Record<string, string>> | undefined> | undefined;
  /** Paths to leave out of every row. */
  drop?: NonNullable<string | readonly ColumnPath[] | undefined> | undefined;
  /** Values to put in every row: `["PATH=VALUE"]`, where VALUE is JSON or else text, or `{ PATH: value }`. */
  set?: NonNullable<string | readonly string[] | Readonly<Record<string, unknown>> | undefined> | undefined;
  /** Turns each batch of rows into the rows to write. It runs after `rename`, `drop` and `set`. */
  transform?: Transform | undefined;
  /** The schema of the transform's output. By default its first rows decide. */
  schema?: Schema | SparkStruct | string | undefined;
  /** Stops the job. */
  signal?: AbortSignal | undefined;
};
