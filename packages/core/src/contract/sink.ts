import type { RecordBatch, Schema } from "apache-arrow";
import type { PlainJson, Row } from "../values/value.ts";
import type { NoticeHandler } from "./notice.ts";
import type { RejectHandler } from "./reject.ts";

/** @internal */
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
  /**
   * A task that runs again from its start replaces what it wrote, in whatever order its rows now come. With
   * `idColumns`, a job may write a finished split again, so that its rows win over those of an earlier split.
   */
  replaces?: boolean;
  /** Tasks must run one after the other, in the process that began the job. */
  sequential: boolean;
  /**
   * Present when the target keeps one row for each id, so that a later row replaces an earlier one. It names the
   * columns that the id is made of. It is absent when ids are generated, since those never repeat.
   */
  idColumns?: string[];
  /**
   * Present when the sink guessed the id column, so that a merged row proves the guess wrong. The job then fails
   * with this message before it commits.
   */
  mergeError?: string;
  /** The sink's own notes for `open`, `commit` and `abort`. */
  state: PlainJson;
}

export interface BeginOptions {
  signal?: AbortSignal;
  /** The job's id; random by default. */
  jobId?: string;
  /** Tasks will run in other processes. A sink that cannot allow it refuses here. */
  distributed?: boolean;
  /** Receives what the job will change or cannot promise, such as a weaker guarantee or an ignored option. */
  onNotice?: NoticeHandler;
  /** Receives the messages alone, when there is no `onNotice`. */
  onWarning?: (message: string) => void;
  /** Some of the source's first rows, for a sink that must guess how to map rows that have no schema. */
  sample?: readonly Row[];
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
  /** Receives what the task changes or drops in the rows that it stores. */
  onNotice?: NoticeHandler;
  /**
   * If the job has `idColumns`, the sink calls this once for each row that it stores, with the id as the target
   * spells it. Ids that the target holds equal must be equal here. The job counts merged rows from them.
   */
  onId?: (id: string | number | bigint) => void;
}

export interface TaskResult {
  /** Rows that this attempt stored: all that it was given and did not reject or skip, or else the job fails. */
  written: number;
  /** Rows that an option told this attempt to pass over. The sink also reports them in a notice. */
  skipped?: number;
  /** What the job's commit must know of this task. */
  state?: PlainJson;
}

/** Call `write` one at a time, then `commit`. After any throw, or to give up, call `abort`. */
export interface TaskWriter {
  /**
   * How many rows this attempt has sent to the target, confirmed or not. A failed job reads it after `abort`. Without
   * it, the job's error must warn that more rows may have landed than were confirmed.
   */
  readonly sent?: number;
  /** Resolves when there is room for more, which may be before the rows have landed. */
  write(batch: RecordBatch): Promise<void>;
  /**
   * For a sink that can take a plain object without a detour through Arrow. It returns a promise only when the
   * caller must wait for room. Calls may alternate with `write`.
   */
  add?(row: object): Promise<unknown> | undefined;
  /** Resolves when the target has confirmed every row, and frees what the task held. */
  commit(): Promise<TaskResult>;
  /** Stops, and frees what the task held. It does not throw. */
  abort(): Promise<void>;
}

/** For the steps that end a job, which may have to wait for the target. */
export interface FinishOptions {
  signal?: AbortSignal;
  onNotice?: NoticeHandler;
  /** Receives a short line for the progress display, such as how much of an index is built. */
  onStatus?: (status: string) => void;
}

export interface ExpectationOptions {
  signal?: AbortSignal;
  /** The job whose rows are checked. If it has not committed, the expectation is about its staged data. */
  job?: Job;
  /** The same as `begin` gets. */
  sample?: readonly Row[];
  /** Receives each way in which the target's settings differ from the source's, and each allowance made. */
  onNotice?: NoticeHandler;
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
  /** The sink stores these rows as they are, so a row that equals a stored row cell for cell needs no comparison. */
  storesAsGiven?: boolean;
  /** Says how two rows differ beyond what the target itself changes; undefined when they do not. */
  difference(expected: Row, actual: Row): string | undefined;
}

/** Which columns hold vectors as text, bytes or one column a dimension, and what the bytes are. */
export interface VectorColumns {
  fields?: readonly string[];
  encoding?: "float32" | "float16" | "bfloat16" | "float64" | "uint8";
}

/**
 * Where rows go. Making one does no I/O. A job is `begin`, any number of tasks, perhaps `stage`, then `commit`
 * or `abort`. A job that will be resumed gets neither; it may go on with `open` in another process.
 */
export interface Sink {
  /** Names the target for messages and checkpoints. It holds no secret. */
  readonly name: string;
  /** The usual guarantee; a job states its own. */
  readonly guarantee: Guarantee;
  /** It stores rows of any shape, so a source need not infer a schema, and may send a rest column. */
  readonly schemaless: boolean;
  /** The mode that the sink's own options name. A job that asks for another is refused. */
  readonly mode?: WriteMode;
  /** It exists to store vectors, so a source that leaves them out by default should read them. */
  readonly wantsVectors?: boolean;
  /** Columns that hold vectors in another form. A job decodes them into lists of floats for the sink. */
  readonly vectorColumns?: VectorColumns;
  /** Whether `chooseMapping` and `begin` would choose better with some rows to look at. */
  wantsSample?(schema: Schema): boolean;
  /**
   * For a sink that guesses which column goes where: the options that `begin` will add, and notes for the user.
   * It does no I/O, and throws if the choice is ambiguous.
   */
  chooseMapping?(
    schema: Schema,
    sample: readonly Row[],
  ): { options: Record<string, string>; notes: string[] };
  /** Refuses what cannot work before any data moves. */
  begin(schema: Schema, mode?: WriteMode, options?: BeginOptions): Promise<Job>;
  open(job: Job, task: Task): Promise<TaskWriter>;
  /**
   * Makes the rows of an overwrite readable without publishing them, so that they can be checked while the old
   * data still stands. It resolves with their location, which the `staged` method of a like source takes, or with
   * undefined if this job stages nothing. It may be called twice or not at all, and `abort` undoes it.
   */
  stage?(job: Job, results: readonly TaskResult[], options?: FinishOptions): Promise<PlainJson | undefined>;
  /**
   * Whether the target has rows that this overwrite would remove. It is asked before `stage`, and only if the job has
   * written no rows. Without it, every such job gets the notice `target_emptied`.
   */
  hasOldRows?(job: Job, options?: { signal?: AbortSignal }): Promise<boolean>;
  /** Makes the job's rows final. If the process dies here, calling it again is safe. */
  commit(job: Job, results: readonly TaskResult[], options?: FinishOptions): Promise<void>;
  /** Removes staging data and restores settings. */
  abort(job: Job): Promise<void>;
  /** For a sink that maps or converts rows. Without it, `verify` expects them back as they are. */
  expectation?(schema: Schema, options?: ExpectationOptions): Promise<Expectation>;
  /**
   * Deletes rows by their key, given as a like source read them from the target. A row that is already gone is no
   * error. Only a sink that has this method can be the target of `sync`.
   */
  deleteRows?(stored: readonly Row[], options?: { signal?: AbortSignal }): Promise<void>;
}
