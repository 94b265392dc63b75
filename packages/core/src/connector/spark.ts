import type { Schema } from "apache-arrow";
import type { Sink } from "../contract/sink.ts";
import type { Source } from "../contract/source.ts";
import type { Filter } from "../filters/filter.ts";
import type { Row } from "../values/value.ts";
import type { Options } from "./connector.ts";

/** Chooses options with which a source has enough splits for a cluster. `open` makes the source. */
export type ClusterOptions = (
  open: (options: Options) => Source | Promise<Source>,
  options: Options,
  signal?: AbortSignal,
) => Promise<Options>;

export interface SparkSourceSide {
  /** The names of its options. */
  names: readonly string[];
  /** It checks the values itself. */
  open(options: Options): Source | Promise<Source>;
  clusterOptions?: ClusterOptions;
}

/** For each column that a vecferry source read, the keys of the metadata that the source's schema had. */
export type ColumnOrigins = Readonly<Record<string, readonly string[]>>;

export interface SparkSinkSide {
  /** The names of its options. */
  names: readonly string[];
  /** It checks the values itself. */
  open(options: Options, origins: ColumnOrigins): Sink | Promise<Sink>;
}

export interface SparkTableName {
  namespace: string;
  name: string;
}

/** One part of `PARTITIONED BY`: a column (`identity`), or a function such as `months` or `bucket`. */
export interface SparkTransform {
  name: string;
  columns: readonly string[];
  /** Its arguments that are not columns, such as the number of buckets. */
  values: readonly string[];
}

export interface SparkTableDefinition {
  schema: Schema;
  partitioning: readonly SparkTransform[];
  /** `TBLPROPERTIES`, `OPTIONS` and the table's `comment`. */
  properties: Readonly<Record<string, string>>;
}

export interface SparkTableFacts {
  properties: Readonly<Record<string, string>>;
  /** The comments of the columns that have one. */
  comments?: Readonly<Record<string, string>>;
  /** The columns that `INSERT OVERWRITE ... PARTITION` may name. */
  partitionColumns: readonly string[];
}

/** A server as a catalog of Spark. Spark refuses a statement whose method is missing. */
export interface SparkCatalog {
  defaultNamespace(): Promise<string>;
  listNamespaces(): Promise<string[]>;
  listTables(namespace: string): Promise<string[]>;
  /** Resolves with undefined if there is no such table. */
  describeTable(table: SparkTableName): Promise<SparkTableFacts | undefined>;
  createNamespace?(namespace: string, properties: Readonly<Record<string, string>>): Promise<void>;
  /** Drops its tables too. */
  dropNamespace?(namespace: string): Promise<void>;
  createTable?(table: SparkTableName, definition: SparkTableDefinition): Promise<void>;
  /** `properties` are given for a table that was just created with them, and that Spark could not fill. */
  dropTable?(table: SparkTableName, properties?: SparkTableDefinition["properties"]): Promise<void>;
  /** Drops `table` and gives its name to `replacement`, which was created with `properties`. */
  replaceTable?(
    table: SparkTableName,
    replacement: SparkTableName,
    properties: SparkTableDefinition["properties"],
  ): Promise<void>;
  renameTable?(table: SparkTableName, to: SparkTableName): Promise<void>;
  /** No filter means every row. Without this method, the rows are read and given to the sink's `deleteRows`. */
  deleteWhere?(table: SparkTableName, filters: readonly Filter[]): Promise<void>;
  /** The columns that `deleteRows` needs of each row; all by default. */
  keyColumns?: readonly string[];
  /** Runs a statement in the server's own language, for Spark's `executeCommand`. */
  runCommand?(statement: string): Promise<object[]>;
}

export interface SparkCallContext {
  /** The options of one direction, checked by name, with `env:` and `file:` values read. */
  optionsFor(direction: "source" | "sink"): Promise<Options>;
  /** The records that the caller sends along. */
  records(): AsyncIterable<Row>;
  signal: AbortSignal;
  onWarning(message: string): void;
}

/**
 * What a format makes of the options of a Spark job. Several connectors may each give a part of one format, as a
 * reader and a writer do. They must then agree on `options`.
 */
export interface SparkFormat {
  /** The job's options as the connector names them, in lower case. */
  options: Options;
  source?(): Promise<SparkSourceSide>;
  sink?(): Promise<SparkSinkSide>;
  /** An unknown option gives a warning instead of an error. */
  lenient?: boolean;
  /** The DataFrame's columns come in the order of the alphabet, and without metadata. */
  plainSchema?: boolean;
  /** `options` are those of the source, with `env:` and `file:` values read. */
  catalog?(options: Options, signal: AbortSignal): Promise<SparkCatalog>;
  /** The options that lead from the catalog's server to one of its tables. */
  tableOptions?(table: SparkTableName): Options;
  /** The sink's options for an overwrite of only the rows that meet the filters. */
  overwriteOptions?(filters: readonly Filter[]): Options;
  /** Functions that a front calls by name, outside any Spark job. */
  calls?: Readonly<Record<string, (context: SparkCallContext) => Promise<unknown>>>;
}

/** What a connector adds to Spark. */
export interface SparkSupport {
  /** Each key is a name for Spark's `format(...)`. The options' names arrive in lower case. */
  formats?: Readonly<Record<string, (options: Options) => SparkFormat>>;
  /** For the connector's URLs, in the format `vecferry` and under `--engine spark`. */
  clusterOptions?: ClusterOptions;
}
