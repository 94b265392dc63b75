import {
  type ColumnPath,
  type Filter,
  option,
  type PlainJson,
  type Sink,
  type Source,
  WRITE_MODES,
  type WriteMode,
} from "@vecferry/core";
import { z } from "zod";
import type { Engine } from "./engine.ts";
import type { Progress } from "./progress.ts";
import type { Transform } from "./read/transform.ts";
import { rejectLimitOption } from "./reject-limit.ts";
import type { RejectedRow } from "./rejects-file.ts";
import { dropOption, renameOption, setOption } from "./reshape/reshaping.ts";

function having<T>(wanted: string, method: string) {
  return option.custom<T, T>(wanted, (value) =>
    typeof value === "object" && value !== null && method in value ? (value as T) : undefined,
  );
}

function listOf<T>(wanted: string) {
  return option.custom<readonly T[], readonly T[]>(wanted, (value) =>
    Array.isArray(value) ? value : undefined,
  );
}

const source = () => having<Source>("a source, such as fileSource() gives", "plan");
const sink = () => having<Sink>("a sink, such as fileSink() gives", "begin");
const rate = () =>
  option.custom<number | string, number>("a number of rows a second, above 0", (value) => {
    const number = typeof value === "number" || typeof value === "string" ? Number(value) : Number.NaN;
    return number > 0 && number < Infinity ? number : undefined;
  });

/** A URL would otherwise become a local folder such as `s3:`, where nobody would look for the file. */
const localPath = () =>
  option.custom<string, string>("the path of a local file, not a URL", (value) =>
    typeof value === "string" && !/^\s*(\w[\w+.-]+:\/\/|$)/.test(value) ? value.trim() : undefined,
  );

/** Which rows a job is about, and in what shape. `copy` and `verify` must agree on them. */
export const selectionSchema = z.object({
  /** Where the rows come from. */
  from: source(),
  /** The columns or nested keys to keep, by their names in the source; all by default. */
  columns: listOf<ColumnPath>("a list of column names").optional(),
  /** Conditions that a row must all meet, by the names in the source. `parseWhere` makes them from text. */
  filters: listOf<Filter>("a list of filters, such as parseWhere() gives").optional(),
  /** Takes only this many rows, the first that pass the filters. */
  limit: option.integer(0).optional(),
  /** Moves values from one path to another: `["OLD=NEW"]` or `{ OLD: "NEW" }`. Paths have dots. */
  rename: renameOption().optional(),
  /** Paths to leave out of every row. */
  drop: dropOption().optional(),
  /** Values to put in every row: `["PATH=VALUE"]`, where VALUE is JSON or else text, or `{ PATH: value }`. */
  set: setOption().optional(),
  /** Turns each batch of rows into the rows to write. It runs after `rename`, `drop` and `set`. */
  transform: option.callback<Transform>().optional(),
  /** The schema of the transform's output. By default its first rows decide. */
  schema: option.schema().optional(),
  /** Stops the job. */
  signal: option.signal().optional(),
});

const shared = {
  ...selectionSchema.shape,
  /** Fails the job at any notice of a loss or a change. An overwrite then keeps the old data. */
  strict: option.boolean().default(false),
  /** The most rows a second, over all splits. */
  rate: rate().optional(),
  /** Called as rows move, and with a `status` while the job waits. */
  on_progress: option.callback<(progress: Progress) => void>().optional(),
  /** Receives the message of each notice, once. */
  on_warning: option.callback<(message: string) => void>().optional(),
};

export const copyOptionsSchema = z.object({
  ...shared,
  /** Where the rows go. */
  to: sink(),
  /** What to do when the target exists. By default it is the mode in the sink's own options, or else `append`. */
  mode: option.oneOf(WRITE_MODES).optional(),
  /** How many splits run at a time. */
  concurrency: option.integer(1, 256).default(4),
  /** A JSON Lines file for bad rows. Without it, `on_reject` or `max_rejects`, the first bad row fails the job. */
  rejects: localPath().optional(),
  /** Fails the job when it rejects more rows than this number, or than a share such as `"0.5%"`. */
  max_rejects: rejectLimitOption().optional(),
  /** A file that records the job's progress, so that the same call resumes it. */
  checkpoint: localPath().optional(),
  /** Whatever else decides what is written, such as the sink's mapping. A checkpoint with another is refused. */
  identity: z.custom<PlainJson>().optional(),
  /** A source that reads the target back, to compare it with the rows. An overwrite is checked before it commits. */
  verify: having<Source>("a source that reads the target back", "plan").optional(),
  /** Runs the splits in other processes, such as Spark's executors. */
  engine: having<Engine>("an engine", "run").optional(),
  /** Receives each bad row. The job waits for it, and stops if it throws. */
  on_reject: option.callback<(reject: RejectedRow) => unknown>().optional(),
});

export const verifyOptionsSchema = z.object({
  ...shared,
  /** A source that reads the target. */
  to: having<Source>("a source that reads the target", "plan"),
  /** The sink that wrote the target, which tells how rows were mapped. */
  sink: sink().optional(),
  /** Lets the target hold rows that the source lacks. */
  allow_extra: option.boolean().default(false),
  /** How many findings of each kind are named. */
  examples: option.integer(0, 10_000).default(10),
  /** The bytes of rows to hold in memory. The rest goes to temporary files. */
  memory: option.integer(1024).default(32 * 1024 * 1024),
});

export type { CopyOptions, VerifyOptions } from "./option-types.ts";
export type CopySettings = z.output<typeof copyOptionsSchema> & { mode: WriteMode };
export type VerifySettings = z.output<typeof verifyOptionsSchema>;
