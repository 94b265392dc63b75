import type { Job, SparkStruct, Split, TaskResult, WriteMode } from "@vecferry/core";

export type Options = Readonly<Record<string, unknown>>;

/** A Spark format with the options that the job gave it. */
export interface Target {
  format: string;
  options: Options;
  /** The driver's working folder, against which a relative path is resolved. */
  folder?: string;
}

/** A source or sink of the command. */
export interface Endpoint {
  locator: string;
  options?: Options;
}

/** The first line on the worker's stdin. Python passes jobs, scans, splits and results along unread. */
export interface Requests {
  /** `schema` is the one that the job asked for, if any. */
  plan: Target & { schema?: SparkStruct };
  read: Target & { scan: string; splits: Split[] };
  begin: Target & { schema: SparkStruct; mode: WriteMode; streaming?: boolean };
  /** An Arrow IPC stream follows. */
  write: Target & { schema: SparkStruct; job: Job; task: string };
  commit: Target & { job: Job; results: TaskResult[] };
  abort: Target & { job: Job };
  copy_split: { from: Endpoint; to: Endpoint; recipe: string; split: Split };
  read_config: { options: Options };
  write_config: { options: Options };
  /** Records follow, one JSON object a line, then an empty line. */
  write_points: { options: Options };
  sql: { options: Options; sql: string };
  tables: { options: Options };
}

/** What a command can do beside returning its result. */
export interface Channel {
  /** The bytes after the request. */
  input: AsyncIterable<Uint8Array>;
  signal: AbortSignal;
  /** Writes a line of JSON and any bytes that it announces. Resolves when there is room for more. */
  send(message: object, bytes?: readonly Uint8Array[]): Promise<void>;
  warn(message: string): void;
}

export type Command<Name extends keyof Requests> = (
  request: Requests[Name],
  channel: Channel,
) => Promise<unknown>;
