import type { RecordBatch, Schema } from "apache-arrow";
import type { PlainJson, Row } from "../values/value.ts";
import type { RejectHandler } from "./reject.ts";

export const WRITE_MODES = ["append", "overwrite", "error", "ignore"] as const;

/** What to do when the target exists: add to it, replace it, fail, or write nothing. */
export type WriteMode = (typeof WRITE_MODES)[number];

/**
 * What a failure leaves behind.
 *
 * - `atomic`: nothing shows until the job commits.
 * - `idempotent`: some rows may have landed, and a task that runs again doubles none.
 * - `at-least-once`: some rows may have landed, and a task that runs again may double them.
 */
export type Guarantee = "atomic" | "idempotent" | "at-least-once";

/** A begun write: plain JSON without secrets, usable by a like sink in any process. */
export interface Job {
  /** Seeds generated ids, deduplication tokens and staging names. */
  id: string;
  /** For this target and mode, which may be more or less than the sink promises in general. */
  guarantee: Guarantee;
  /** The mode is `ignore` and the target exists: open no task and commit nothing. */
  skip: boolean;
  /** Confirmed rows outlive this process, and a task opened again at its `offset` doubles none. */
  resumable: boolean;
  /** A task that runs again from its start replaces what it wrote, in whatever order its rows now come. */
  replaces?: boolean;
  /** Tasks must run one after the other, in the process that began the job. */
  sequential: boolean;
  /** The sink's own notes for `open`, `commit` and `abort`. */
  state: PlainJson;
}

export interface BeginOptions {
  signal?: AbortSignal;
  /** The job's id; random by default. */
  jobId?: string;
  /** Tasks will run in other processes. A sink that cannot allow it refuses here. */
  distributed?: boolean;
  /** Receives what the user should know, such as a weaker guarantee or an ignored option. */
  onWarning?: (message: string) => void;
}

export interface Task {
  /** The split's id: the same for every attempt at the same rows. */
  id: string;
  /** Rows of this task that an earlier attempt confirmed; the first row written now is the next. */
  offset?: number;
  signal?: AbortSignal;
  /** Receives rows that cannot be stored, numbered from `offset + 1`. Without it the first is an error. */
  onReject?: RejectHandler;
  /**
   * Called as the target confirms rows: the task's first `handled` rows (`offset` included) are all stored or
   * rejected, and this attempt has stored `written`.
   */
  onConfirmed?: (progress: { handled: number; written: number }) => void;
}

export interface TaskResult {
  /** Rows that this attempt stored. */
  written: number;
  /** What the job's commit must know of this task. */
  state?: PlainJson;
}

/** Call `write` one at a time, then `commit`. After any throw, or to give up, call `abort`. */
export interface TaskWriter {
  /** Resolves when there is room for more, which may be before the rows have landed. */
  write(batch: RecordBatch): Promise<void>;
  /** Resolves when the target has confirmed every row, and frees what the task held. */
  commit(): Promise<TaskResult>;
  /** Stops, and frees what the task held. It does not throw. */
  abort(): Promise<void>;
}

/** How `verify` compares the rows given to a sink with those read back from its target. */
export interface Expectation {
  /** The row that the target should hold for an input row. Throws for a row that the sink would reject. */
  expected(input: Row): Row;
  /** Brings a row read from the target into the form of `expected`. */
  actual(stored: Row): Row;
  /** Equal for rows that may match, and shown to the user as the row's id. */
  key(row: Row): string;
  /** The target holds one row for a key, the last written. Otherwise every row counts. */
  unique: boolean;
  /** Says how two rows differ beyond what the target itself changes; undefined when they do not. */
  difference(expected: Row, actual: Row): string | undefined;
}

/**
 * Where rows go. Making one does no I/O. A job is `begin`, any number of tasks, then `commit` or `abort`.
 * A job that will be resumed gets neither; it may go on with `open` in another process.
 */
export interface Sink {
  /** Names the target for messages and checkpoints. It holds no secret. */
  readonly name: string;
  /** The usual guarantee; a job states its own. */
  readonly guarantee: Guarantee;
  /** It stores rows of any shape, so a source need not infer a schema, and may send a rest column. */
  readonly schemaless: boolean;
  /** Refuses what cannot work before any data moves. */
  begin(schema: Schema, mode?: WriteMode, options?: BeginOptions): Promise<Job>;
  open(job: Job, task: Task): Promise<TaskWriter>;
  /** Makes the job's rows final. If the process dies here, calling it again is safe. */
  commit(job: Job, results: readonly TaskResult[]): Promise<void>;
  /** Removes staging data and restores settings. */
  abort(job: Job): Promise<void>;
  /** For a sink that maps or converts rows. Without it, `verify` expects them back as they are. */
  expectation?(schema: Schema, options?: { signal?: AbortSignal }): Promise<Expectation>;
}
