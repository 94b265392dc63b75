// Generated from the options' schemas by scripts/generate-option-types.mjs. Do not edit it.

import type { Writable } from "node:stream";
import type { RejectHandler, SparkStruct } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { SourceFormatName } from "./format-name.ts";

/** The options of `fileSource`. */
export type FileSourceOptions = {
  /** A file, a folder, a glob, an s3:// or https:// URL, or - for standard input. */
  path: string;
  /** parquet, arrow, arrows, jsonl, json, csv, tsv, npy; by default from the content and the name. */
  format?: SourceFormatName | (string & {}) | undefined;
  /** The columns and their types, as Spark JSON; inferred by default. */
  schema?: Schema | SparkStruct | string | undefined;
  /** Infer the schema of JSON or CSV from this many rows, not all. */
  sample_rows?: number | string | undefined;
  /** Read each Parquet, NumPy or JSON Lines file as this many splits. */
  partitions?: number | string | undefined;
  /**
   * The most worker threads that convert the vectors of a large JSON or CSV file, or 0 for none. By default
   * there is one for each core, up to 4. Each takes about 25 MB.
   */
  threads?: number | string | undefined;
  /** The encoding of text, such as windows-1251; detected by default. */
  encoding?: string | undefined;
  /** JSON: the key of the list that holds the rows, such as result.points. */
  json_path?: string | undefined;
  /** JSON: whether an object is a row, holds a list for each column, or holds rows under their ids. */
  json_layout?: "columns" | "keyed" | "rows" | (string & {}) | undefined;
  /** CSV: the character between cells, or tab; detected by default. */
  delimiter?: string | undefined;
  /** CSV: whether the first row names the columns; detected by default. */
  header?: boolean | string | undefined;
  /** CSV: lines to pass over before the header; detected by default. */
  skip_rows?: number | string | undefined;
  /** CSV: the decimal mark, . or ,; detected by default. */
  decimal?: "," | "." | (string & {}) | undefined;
  /** CSV: " or none, if quotes are plain text; detected by default. */
  quote?: '"' | "none" | (string & {}) | undefined;
  /**
   * CSV: what escapes a quote, " or \. With quote=none, \ or none for Postgres's escapes; detected by
   * default.
   */
  escape?: '"' | "\\" | "none" | (string & {}) | undefined;
  /** CSV: words that mean null in any column, besides an empty cell. */
  null_values?: readonly string[] | string | undefined;
  /**
   * CSV: remove the ' that guards text such as '=1+1.
   * @default true
   */
  guard_formulas?: boolean | string | undefined;
  /** A .npy file, or a glob of them, with a vector for each row, in the same order. */
  vectors?: string | undefined;
  /** The name of the column of a .npy file's vectors; vector by default. */
  vectors_as?: string | undefined;
  /** .npy: add a column of this name that numbers the rows from 0. */
  row_numbers?: string | undefined;
  /** S3: the address of a provider other than AWS. */
  endpoint?: string | undefined;
  /** S3: the region; by default that of AWS_REGION or the profile. */
  region?: string | undefined;
  /** S3: a profile of the AWS configuration files. */
  profile?: string | undefined;
  /** S3: the key's id, in place of AWS_ACCESS_KEY_ID. */
  access_key_id?: string | undefined;
  /** S3: the key's secret; write env:NAME. */
  secret_access_key?: string | undefined;
  /** S3: the token of a temporary key; write env:NAME. */
  session_token?: string | undefined;
  /** S3: sign nothing, as a public bucket allows. */
  anonymous?: boolean | string | undefined;
  /** S3: put the bucket in the path, not the host name; the default with an endpoint. */
  path_style?: boolean | string | undefined;
  /** S3, HTTPS: PEM text of a private certificate authority. */
  ca_cert?: Uint8Array | string | undefined;
  /** S3, HTTPS: seconds of silence before a retry; 60 by default. */
  timeout?: number | string | undefined;
  /** S3, HTTPS: further attempts after a failure; 5 by default. */
  max_retries?: number | string | undefined;
  /** S3, HTTPS: seconds before the first retry, which double each time; 0.5 by default. */
  backoff_factor?: number | string | undefined;
  /** HTTPS: headers such as a token, as JSON. They are sent only to the server in the URL. */
  headers?: Record<string, string> | string | undefined;
  /** Read in place of standard input. */
  stdin?: AsyncIterable<string | Uint8Array> | undefined;
  /** Receives the message of each notice once. Outside a job it is a process warning by default. */
  on_warning?: ((message: string) => void) | undefined;
};

/** The options of `fileSink`. */
export type FileSinkOptions = {
  /** A file, a folder (end it with /), an s3:// URL of either, or - for standard output. */
  path: string;
  /**
   * parquet, arrow, arrows, jsonl, json, csv, tsv; by default from the name, parquet for a folder, jsonl for
   * -.
   */
  format?: "arrow" | "arrows" | "csv" | "json" | "jsonl" | "parquet" | "tsv" | (string & {}) | undefined;
  /** Parquet: snappy (the default), zstd, gzip or none. Other formats: gzip or zstd, by default from the name. */
  compression?: "gzip" | "none" | "snappy" | "zstd" | (string & {}) | undefined;
  /** CSV: the character between cells, or tab. */
  delimiter?: string | undefined;
  /**
   * CSV: write the column names first.
   * @default true
   */
  header?: boolean | string | undefined;
  /**
   * CSV: start with a byte-order mark, by which Excel knows UTF-8.
   * @default false
   */
  bom?: boolean | string | undefined;
  /**
   * CSV: put ' before text that a spreadsheet would run.
   * @default true
   */
  guard_formulas?: boolean | string | undefined;
  /** Columns whose text or bytes are vectors, or a pattern such as dim_* for one column a dimension. */
  vector_field?: readonly string[] | string | undefined;
  /** What a vector's bytes or base64 hold: float32, float16, bfloat16, float64 or uint8. */
  vector_encoding?: "bfloat16" | "float16" | "float32" | "float64" | "uint8" | (string & {}) | undefined;
  /** S3: the address of a provider other than AWS. */
  endpoint?: string | undefined;
  /** S3: the region; by default that of AWS_REGION or the profile. */
  region?: string | undefined;
  /** S3: a profile of the AWS configuration files. */
  profile?: string | undefined;
  /** S3: the key's id, in place of AWS_ACCESS_KEY_ID. */
  access_key_id?: string | undefined;
  /** S3: the key's secret; write env:NAME. */
  secret_access_key?: string | undefined;
  /** S3: the token of a temporary key; write env:NAME. */
  session_token?: string | undefined;
  /** S3: sign nothing, as a public bucket allows. */
  anonymous?: boolean | string | undefined;
  /** S3: put the bucket in the path, not the host name; the default with an endpoint. */
  path_style?: boolean | string | undefined;
  /** S3, HTTPS: PEM text of a private certificate authority. */
  ca_cert?: Uint8Array | string | undefined;
  /** S3, HTTPS: seconds of silence before a retry; 60 by default. */
  timeout?: number | string | undefined;
  /** S3, HTTPS: further attempts after a failure; 5 by default. */
  max_retries?: number | string | undefined;
  /** S3, HTTPS: seconds before the first retry, which double each time; 0.5 by default. */
  backoff_factor?: number | string | undefined;
  /** S3: bytes in each part of an upload; 8 MiB by default. */
  part_size?: number | string | undefined;
  /** Written in place of standard output. It is not ended. */
  stdout?: Writable | undefined;
};

/** The options of `writeFile`. */
export type WriteFileOptions = {
  /**
   * parquet, arrow, arrows, jsonl, json, csv, tsv; by default from the name, parquet for a folder, jsonl for
   * -.
   */
  format?: "arrow" | "arrows" | "csv" | "json" | "jsonl" | "parquet" | "tsv" | (string & {}) | undefined;
  /** Parquet: snappy (the default), zstd, gzip or none. Other formats: gzip or zstd, by default from the name. */
  compression?: "gzip" | "none" | "snappy" | "zstd" | (string & {}) | undefined;
  /** CSV: the character between cells, or tab. */
  delimiter?: string | undefined;
  /**
   * CSV: write the column names first.
   * @default true
   */
  header?: boolean | string | undefined;
  /**
   * CSV: start with a byte-order mark, by which Excel knows UTF-8.
   * @default false
   */
  bom?: boolean | string | undefined;
  /**
   * CSV: put ' before text that a spreadsheet would run.
   * @default true
   */
  guard_formulas?: boolean | string | undefined;
  /** Columns whose text or bytes are vectors, or a pattern such as dim_* for one column a dimension. */
  vector_field?: readonly string[] | string | undefined;
  /** What a vector's bytes or base64 hold: float32, float16, bfloat16, float64 or uint8. */
  vector_encoding?: "bfloat16" | "float16" | "float32" | "float64" | "uint8" | (string & {}) | undefined;
  /** S3: the address of a provider other than AWS. */
  endpoint?: string | undefined;
  /** S3: the region; by default that of AWS_REGION or the profile. */
  region?: string | undefined;
  /** S3: a profile of the AWS configuration files. */
  profile?: string | undefined;
  /** S3: the key's id, in place of AWS_ACCESS_KEY_ID. */
  access_key_id?: string | undefined;
  /** S3: the key's secret; write env:NAME. */
  secret_access_key?: string | undefined;
  /** S3: the token of a temporary key; write env:NAME. */
  session_token?: string | undefined;
  /** S3: sign nothing, as a public bucket allows. */
  anonymous?: boolean | string | undefined;
  /** S3: put the bucket in the path, not the host name; the default with an endpoint. */
  path_style?: boolean | string | undefined;
  /** S3, HTTPS: PEM text of a private certificate authority. */
  ca_cert?: Uint8Array | string | undefined;
  /** S3, HTTPS: seconds of silence before a retry; 60 by default. */
  timeout?: number | string | undefined;
  /** S3, HTTPS: further attempts after a failure; 5 by default. */
  max_retries?: number | string | undefined;
  /** S3, HTTPS: seconds before the first retry, which double each time; 0.5 by default. */
  backoff_factor?: number | string | undefined;
  /** S3: bytes in each part of an upload; 8 MiB by default. */
  part_size?: number | string | undefined;
  /** Written in place of standard output. It is not ended. */
  stdout?: Writable | undefined;
  /** What to do when the target exists; `error` by default. */
  mode?: "append" | "error" | "ignore" | "overwrite" | (string & {}) | undefined;
  /** By default it is inferred: over all the rows of an array, and over the first `sample_rows` of a stream. */
  schema?: Schema | SparkStruct | string | undefined;
  /**
   * How many rows of a stream decide the schema. A later row that does not fit is a reject.
   * @default 10000
   */
  sample_rows?: number | string | undefined;
  /** Fail, and keep the old data, at a notice of loss or change. */
  strict?: boolean | string | undefined;
  /** Receives rows that cannot be written. Without it the first one is an error. */
  on_reject?: RejectHandler | undefined;
  /** Receives the message of each notice once. */
  on_warning?: ((message: string) => void) | undefined;
  /** Stops the job. */
  signal?: AbortSignal | undefined;
};
