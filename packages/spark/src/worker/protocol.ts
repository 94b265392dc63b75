// The fronts, which are the jar and the wheel, talk to a worker over its stdin and stdout in lines of JSON.
//
// The worker first writes `{"hello": VERSION}`. It then answers requests one after the other. Each answer ends with
// `{"result": ...}` or `{"error": {"code", "message"}}`, so a front never takes a cut answer for a whole one.
//
// | Line                       | From   | Meaning                                                         |
// | {"command": ..., ...}      | front  | A request. `version` is that of the front on the driver.        |
// | {"bytes": N}, N bytes      | front  | The next piece of the request's input.                          |
// | {"end": true}              | front  | The input is whole.                                             |
// | {"cancel": true}           | front  | Stop the request. Its answer still ends as any other does.      |
// | {"rows": R, "bytes": N}    | worker | R rows follow as an Arrow IPC stream. Without columns N is 0.   |
// | {"notice": {code, ...}}    | worker | For the driver's log.                                           |
import type { NoticeHandler, SparkStruct, WriteMode } from "@vecferry/core";
import type { Options, SparkTransform } from "@vecferry/core/connector";

/** Exact JSON text that a front passes from one request to the next without reading it. */
export type Opaque = string;

/** A table of a catalog. Spark gives no namespace when a statement names none. */
export interface TableName {
  namespace: string[];
  name: string;
}

/** Where the user's plug-ins and transforms are looked for. */
export interface Folders {
  /** The driver's working folder, against which a relative path is resolved. */
  folder?: string;
  /** The folders in which Spark keeps the job's `--files` on this machine. */
  files?: string[];
}

/** A Spark format with the options that the job gave it. */
export interface Target extends Folders {
  format: string;
  options: Options;
  /** Present when `options` are those of a catalog. */
  table?: TableName;
  /** The time zone of the Spark session, if the front can know it at this point. */
  zone?: string;
}

/** A source or sink of the command. */
export interface Endpoint {
  locator: string;
  options?: Options;
}

/** One of Spark's V2 expressions. A literal is the text of Spark's internal value: days for a date, for example. */
export type Expression =
  { column: string[] } | { literal: string | null; type: string } | { op: string; operands: Expression[] };

/** What Spark asks of a scan, beyond the job's options. */
export interface Pushed {
  /** The columns that are needed, with only the needed members of each struct. */
  schema: SparkStruct;
  /** Only those that `accept_predicates` accepted. */
  predicates: Expression[];
  limit?: number;
}

/** What the jar learns from the plan of the query whose rows it writes. */
export interface Lineage {
  /** For each union, the schemas of its inputs. */
  unions: SparkStruct[][];
  /** For an INSERT or a query with a union, the schemas of those of our tables that the query reads. */
  tables: SparkStruct[];
}

/** Where the tasks of the wheel, which cannot see the query's plan, note the JSON values that they read. */
export interface JsonTrail {
  folder: string;
  stage: number;
  attempt: number;
}

type CatalogRequest = Target & { namespace: string[] };
type TableRequest = Target & { table: TableName };
type Properties = Record<string, string>;

type NewTable = TableRequest & {
  schema: SparkStruct;
  partitioning: SparkTransform[];
  properties: Properties;
  /** The table exists, and stays as it is until `keep_table`. */
  replaces?: boolean;
};

export interface Requests {
  /** `schema` is the one that the job asked for, if any. */
  describe: Target & { schema?: SparkStruct };
  allows_pushdown: Target;
  accept_predicates: Target & { described: Opaque; predicates: Expression[] };
  plan: Target & { schema?: SparkStruct; described?: Opaque; pushed?: Pushed };
  read: Target & { scan: Opaque; partition: Opaque; trail?: JsonTrail };

  begin: Target & {
    schema: SparkStruct;
    mode: WriteMode;
    streaming?: boolean;
    /** For an overwrite of only the rows that meet the predicates. */
    only?: { described: Opaque; predicates: Expression[] };
    lineage?: Lineage;
  };
  /** Its input is an Arrow IPC stream. `unconfirmed` says that the front cannot tell a cut input from a whole one. */
  write: Target & { job: Opaque; task: string; trail?: JsonTrail; unconfirmed?: boolean };
  /** `outcomes` are those of the attempts that Spark has accepted. */
  commit: Target & { job: Opaque; outcomes: Opaque[] };
  abort: Target & { job: Opaque };
  delete: TableRequest & { described: Opaque; predicates: Expression[] };

  default_namespace: Target;
  list_namespaces: Target;
  create_namespace: CatalogRequest & { properties: Properties };
  drop_namespace: CatalogRequest;
  list_tables: CatalogRequest;
  find_table: TableRequest;
  create_table: NewTable;
  /** One of these two follows once Spark has filled the table. `created` is the name that `create_table` gave it. */
  keep_table: NewTable & { created: TableName };
  discard_table: NewTable & { created: TableName };
  drop_table: TableRequest;
  rename_table: TableRequest & { to: TableName };
  run_command: Target & { statement: string };

  /** One of a format's own functions. Its input, if any, is one JSON object a line. */
  call: Target & { name: string };

  copy_split: Folders & {
    from: Endpoint;
    to: Endpoint;
    recipe: Opaque;
    split: Opaque;
    plugin?: string[];
    transform?: string;
    concurrentTasks?: number;
  };
}

/** What a command can do beside returning its result. */
export interface Channel {
  /** It throws if the front ends before the input does. */
  input: AsyncIterable<Uint8Array>;
  signal: AbortSignal;
  /** Writes a line of JSON and any bytes that it announces. Resolves when there is room for more. */
  send(message: object, bytes?: readonly Uint8Array[]): Promise<void>;
  onNotice: NoticeHandler;
}

export type Command<Name extends keyof Requests> = (
  request: Requests[Name],
  channel: Channel,
) => Promise<unknown>;
