import {
  type Filter,
  isRecord,
  option,
  optionError,
  parseJson,
  parseOptions,
  proxyOption,
  type RejectHandler,
  readOption,
  toPlain,
  vectorColumnOptions,
  WRITE_MODES,
} from "@vecferry/core";
import { z } from "zod";
import { splitOutside, unquote } from "./sql-text.ts";

const MIB = 1024 * 1024;
const SETTING_PREFIX = "settings.";

/** Names and values of ClickHouse settings, as text. */
export type Settings = Record<string, string>;

const settings = () =>
  option.custom<Record<string, string | number | bigint | boolean> | string, Settings>(
    "an object of setting names and values",
    (value) => {
      const entries = Object.entries(readOption.object(value) ?? { "": "" });
      const valid = entries.every(
        ([name, given]) => /^\w+$/.test(name) && !isRecord(given) && given !== null,
      );
      const toText = (given: unknown) =>
        String(typeof given === "boolean" ? Number(given) : given?.valueOf());
      return valid ? Object.fromEntries(entries.map(([name, given]) => [name, toText(given)])) : undefined;
    },
  );

/** Unlike `option.name`, it keeps spaces around the name, which ClickHouse allows. */
const identifier = () =>
  option.custom<string, string>("a name that is not blank", (value) =>
    typeof value === "string" && value.trim() !== "" ? value : undefined,
  );

const bound = () =>
  option.custom<number | bigint | string | Date, string>("a number, a date or a timestamp", (value) =>
    value instanceof Date ? value.toISOString() : String(value).trim(),
  );

/** An SQL expression, or a list of column names. */
const key = () =>
  option.custom<string | readonly string[], string | string[]>(
    "an SQL expression or a list of column names",
    (value) => (typeof value === "string" && !value.startsWith("[") ? value.trim() : readOption.list(value)),
  );

const paramsOption = () =>
  option.custom<Record<string, unknown> | string, Record<string, unknown>>(
    "an object, or its JSON text",
    (value) => (isRecord(value) ? value : readOption.object(value)),
  );

const DISTANCES = ["cosine", "euclid", "l2", "dot", "cosineDistance", "L2Distance", "dotProduct"] as const;

const vectorIndex = z.strictObject({
  column: z.string().optional(),
  distance: option.oneOf(DISTANCES).optional(),
  dimensions: option.integer(1).optional(),
});

/** A vector similarity index. What it leaves out is taken from the input. */
export interface VectorIndex {
  /** A list of floats, such as `embedding` or `vector.image`. By default it is the table's vector column. */
  column?: string;
  /** `cosine`, `l2` or `dot`. By default it is the distance of the exported collection, or else `cosine`. */
  distance?: string;
  /** By default it is the size that the input declares, or that of its first vectors. */
  dimensions?: number;
}

const vectorIndexOption = () =>
  option.custom<boolean | string | VectorIndex | readonly (string | VectorIndex)[], VectorIndex[]>(
    "true, column names, or objects of column, distance (cosine, l2 or dot) and dimensions",
    (value) => {
      if (/^(true|false)$/i.test(String(value))) return /^t/i.test(String(value)) ? [{}] : [];

      const isJson = typeof value === "string" && /^\s*[[{]/.test(value);
      const given: unknown = isJson
        ? JSON.parse(value)
        : typeof value === "string"
          ? readOption.list(value)
          : value;
      const indexes = [given].flat().map((each) => (typeof each === "string" ? { column: each } : each));
      return z.array(vectorIndex).safeParse(indexes).data;
    },
  );

/** A condition as text, or a list of filters, which may also be given as JSON text. */
const condition = () =>
  option.custom<string | readonly Filter[], string | readonly Filter[]>(
    "a condition as text, or a list of filters",
    (value) => {
      if (typeof value !== "string") return Array.isArray(value) ? value : undefined;
      if (/^\s*\[\s*[{\]]/.test(value)) return toPlain(parseJson(value)) as unknown as Filter[];
      return value.trim() || undefined;
    },
  );

export const connectionOptionsSchema = z.object({
  url: option.name().optional().describe("http(s)://host:8123[/database] or jdbc:ch://host:8123[/database]"),
  host: option.name().optional().describe("the server's host name, instead of url"),
  protocol: option.oneOf(["http", "https"]).optional().describe("with host: http (default) or https"),
  http_port: option.integer(1, 65_535).optional().describe("with host: the port, 8123 by default"),
  user: option.name().optional().describe('the user, "default" by default'),
  password: option.text().optional().describe("the user's password"),
  database: identifier().optional().describe("the database; by default the user's own"),
  headers: option.headers().optional().describe("further headers for every request"),
  ca_cert: option.certificate().optional().describe("PEM text of a private certificate authority"),
  proxy: proxyOption(),
  cluster: identifier().optional().describe("create, overwrite, truncate, delete and drop ON CLUSTER"),
  compression: option
    .oneOf(["auto", "zstd", "none"])
    .default("auto")
    .describe("of rows on the wire; auto is zstd, except for vectors and for a server on this machine"),
  timeout: option.seconds(0.001).default(300).describe("seconds that the server may stay silent"),
  max_retries: option.integer(0).default(3).describe("further attempts after a transient failure"),
  backoff_factor: option.seconds().default(0.5).describe("seconds before the first retry; doubles each time"),
  /** The JDBC route names its Java class here. */
  driver: option.text().optional(),
  /** Stops the work. */
  signal: option.signal().optional(),
});

const tableOptions = {
  table: identifier().optional().describe("the table's name, taken as it is"),
  dbtable: option.name().optional().describe("the table as SQL names it, such as db.table"),
};

export const sourceOptionsSchema = connectionOptionsSchema.extend({
  ...tableOptions,
  query: option.name().optional().describe("a SELECT to read instead of a table"),
  params: paramsOption().optional().describe("values for the query's {name:Type} placeholders"),
  settings: settings().default({}).describe("ClickHouse settings for the reads"),
  final: option
    .boolean()
    .optional()
    .describe("read with FINAL, which a copy of a merging engine does by default"),
  ordered: option.boolean().default(false).describe("sort each split, so that a broken read can go on"),
  partitionColumn: option.name().optional().describe("a number, date or timestamp column to split by"),
  lowerBound: bound().optional().describe("with upperBound, sets the stride of the splits; never filters"),
  upperBound: bound().optional().describe("see lowerBound; by default the column's greatest value"),
  numPartitions: option.integer(1, 10_000).optional().describe("splits: by partitionColumn, or else by hash"),
  fixed_string_as: option.oneOf(["binary", "string"]).default("binary").describe("how FixedString is read"),
  binary_columns: option.list().default([]).describe("columns whose String values are bytes, not text"),
});

export const readOptionsSchema = sourceOptionsSchema.extend({
  /** The columns to read; all by default. */
  columns: option.list().optional(),
  /** The condition that rows must meet, as the command's `--where` takes it or as filters. */
  where: option
    .custom<string | readonly Filter[], string | readonly Filter[]>(
      "a condition as text, or a list of filters",
      (value) => (typeof value === "string" || Array.isArray(value) ? value : undefined),
    )
    .optional(),
  /** The most rows to read. */
  limit: option.integer(0).optional(),
  /** Receives rows that cannot be read. Without it, the first one is an error. */
  on_reject: option.callback<RejectHandler>().optional(),
  /** Receives the message of each notice. By default they are warnings of the process. */
  on_warning: option.callback<(message: string) => void>().optional(),
});

/** How a new table is defined. */
const definitionOptions = {
  engine: option.name().optional().describe("a new table's engine; MergeTree by default"),
  order_by: key().optional().describe("a new table's sorting key"),
  partition_by: key().optional().describe("a new table's partition key"),
  settings: settings().optional().describe("a new table's settings"),
  comment: option.text().optional().describe("a new table's comment"),
  vector_index: vectorIndexOption()
    .optional()
    .describe("give a new table vector similarity indexes: true, or their columns"),
};

export const sinkOptionsSchema = connectionOptionsSchema.extend({
  ...tableOptions,
  create_table: option.boolean().default(false).describe("create a missing table, and its database"),
  ...definitionOptions,
  mode: option
    .oneOf(WRITE_MODES)
    .optional()
    .describe("if the table exists: append (default), overwrite, error or ignore"),
  overwrite_where: condition()
    .optional()
    .describe("replace only the rows that meet this condition in ClickHouse's SQL"),
  ...vectorColumnOptions,
  batch_size: option.integer(1).default(100_000).describe("most rows in one insert"),
  batch_bytes: option
    .integer(1, 128 * MIB)
    .default(8 * MIB)
    .describe("an insert ends with the row that reaches this size"),
  concurrency: option.integer(1, 64).default(2).describe("inserts in flight for each split"),
  insert_settings: settings().default({}).describe("ClickHouse settings for the inserts"),
  null_as_default: option
    .boolean()
    .default(false)
    .describe("store the DEFAULT, or 0, '' or [], for a null that its column cannot hold"),
  round_bfloat16: option.boolean().default(false).describe("round floats to fit BFloat16 columns"),
});

export const writeOptionsSchema = sinkOptionsSchema.extend({
  /** The columns of the rows. By default they are those of the table, or are inferred for a new one. */
  schema: option.schema().optional(),
  /** Fails the job at a notice of loss or change. An overwrite then keeps the old rows. */
  strict: option.boolean().default(false),
  /** Receives rows that cannot be stored. Without it, the first one is an error. */
  on_reject: option.callback<RejectHandler>().optional(),
  /** Called as the server confirms rows. */
  on_progress: option.callback<(progress: WriteProgress) => void>().optional(),
  /** Receives the message of each notice. By default they are warnings of the process. */
  on_warning: option.callback<(message: string) => void>().optional(),
});

const newColumn = z.strictObject({
  name: z.string(),
  /** A ClickHouse type. */
  type: z.string(),
  /** Wraps the type in Nullable. */
  nullable: z.boolean().optional(),
  /** An SQL expression. */
  default: z.string().optional(),
  comment: z.string().optional(),
});

export const createTableOptionsSchema = z.object({
  /** An Arrow schema or Spark's JSON, from which the columns are made. */
  schema: option.schema().optional(),
  /** The columns with their ClickHouse types, instead of `schema`. */
  columns: option
    .custom<readonly NewColumn[], NewColumn[]>(
      "a list of { name, type, nullable?, default?, comment? }",
      (value) => z.array(newColumn).safeParse(value).data,
    )
    .optional(),
  ...definitionOptions,
  /** Leaves a table that exists as it is. */
  if_not_exists: option.boolean().default(false),
});

export const sqlOptionsSchema = z.object({
  /** Values for the statement's `{name:Type}` placeholders. */
  params: paramsOption().optional(),
  /** ClickHouse settings for the statement. */
  settings: settings().default({}),
  /** Stops the statement. */
  signal: option.signal().optional(),
});

export interface WriteProgress {
  written: number;
  rejected: number;
}

type Input<T extends z.ZodObject> = z.input<T> & { [setting: `settings.${string}`]: unknown };

export type ConnectionOptions = z.input<typeof connectionOptionsSchema>;
export type SourceOptions = Input<typeof sourceOptionsSchema>;
export type ReadOptions = Input<typeof readOptionsSchema>;
export type SinkOptions = Input<typeof sinkOptionsSchema>;
export type WriteOptions = Input<typeof writeOptionsSchema>;
export type CreateTableOptions = Input<typeof createTableOptionsSchema>;
export type SqlOptions = Input<typeof sqlOptionsSchema>;

export type NewColumn = z.output<typeof newColumn>;
export type ConnectionConfig = z.output<typeof connectionOptionsSchema>;
export type SourceConfig = z.output<typeof sourceOptionsSchema>;
export type SinkConfig = z.output<typeof sinkOptionsSchema>;

/** `parseOptions`, with each `settings.NAME` taken as a key of `settings`. */
export function parseWithSettings<T extends z.ZodObject>(schema: T, given: object): z.output<T> {
  const entries = Object.entries(given ?? {});
  const flat = entries.filter(([name]) => name.startsWith(SETTING_PREFIX));
  if (flat.length === 0) return parseOptions(schema, given);

  const others = entries.filter((entry) => !flat.includes(entry));
  const nested = parseOptions(schema, Object.fromEntries(others)).settings as Settings | undefined;
  const named = flat.map(([name, value]) => [name.slice(SETTING_PREFIX.length), value]);
  return parseOptions(
    schema,
    Object.fromEntries([...others, ["settings", { ...nested, ...Object.fromEntries(named) }]]),
  );
}

/** A table by its own name, in the connection's database unless it names another. */
export interface TableRef {
  database?: string;
  table: string;
}

/** The table that the option `table` or `dbtable` names. */
export function tableRef({ table, dbtable }: { table?: string; dbtable?: string }): TableRef {
  if (table !== undefined && dbtable === undefined) return { table };
  if (table !== undefined || dbtable === undefined) throw optionError('Give one of "table" and "dbtable".');

  const [first = "", second, ...more] = splitOutside(dbtable, ".").map(unquote);
  if (more.length > 0 || !first || second === "" || dbtable.startsWith("(")) {
    throw optionError('Option "dbtable" must be table or database.table, with odd names in backticks.');
  }
  return second === undefined ? { table: first } : { database: first, table: second };
}
