// Generated from the options' schemas by scripts/generate-option-types.mjs. Do not edit it.

import type { RejectHandler, SparkStruct } from "@vecferry/core";
import type { ShardKey, WriteProgress } from "@vecferry/core/qdrant";
import type { Schema } from "apache-arrow";

/** The options of `writeQdrant` and `qdrantSink`. */
export type QdrantWriteOptions = {
  /** The server's address. */
  endpoint: URL | string;
  /** The collection or alias. */
  collection: string;
  /**
   * Further attempts after a transient failure.
   * @default 3
   */
  max_retries?: number | string | undefined;
  /** Sent as the api-key header. */
  api_key?: string | undefined;
  /** Further headers for every request. */
  headers?: Record<string, string> | string | undefined;
  /** PEM text of a private certificate authority. */
  ca_cert?: Uint8Array | string | undefined;
  /** A proxy's URL, or env to obey HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY. */
  proxy?: URL | string | undefined;
  /**
   * Seconds for one request.
   * @default 30
   */
  timeout?: number | string | undefined;
  /**
   * Seconds before the first retry; doubles each time.
   * @default 0.5
   */
  backoff_factor?: number | string | undefined;
  /** Stops the work when it aborts. */
  signal?: AbortSignal | undefined;
  /** The column or path with the id: an integer or a UUID; with id_mode "hash", also several columns. */
  id_field?: null | readonly string[] | string | undefined;
  /**
   * "hash" turns a text key into a UUID and keeps it in the payload; "parse" reads digits as an integer.
   * @default "exact"
   */
  id_mode?: "exact" | "hash" | "parse" | (string & {}) | undefined;
  /** The column with one dense vector. */
  embedding_field?: null | string | undefined;
  /** The name for embedding_field or vector_field; none means the unnamed vector. */
  vector_name?: string | undefined;
  /** The column with one vector, or with an object of named vectors; or a pattern such as dim_*. */
  vector_field?: null | string | undefined;
  /** Columns with dense vectors. */
  vector_fields?: readonly string[] | string | undefined;
  /** Their names. */
  vector_names?: readonly string[] | string | undefined;
  /** Columns with the values of sparse vectors. */
  sparse_vector_value_fields?: readonly string[] | string | undefined;
  /** Columns with their indices. */
  sparse_vector_index_fields?: readonly string[] | string | undefined;
  /** Instead of those two: columns with {indices, values}. */
  sparse_vector_fields?: readonly string[] | string | undefined;
  /** Their names. */
  sparse_vector_names?: readonly string[] | string | undefined;
  /** Columns with multivectors. */
  multi_vector_fields?: readonly string[] | string | undefined;
  /** Their names. */
  multi_vector_names?: readonly string[] | string | undefined;
  /** What a vector's bytes or base64 hold: float32, float16, bfloat16, float64 or uint8. */
  vector_encoding?: "bfloat16" | "float16" | "float32" | "float64" | "uint8" | (string & {}) | undefined;
  /** New names by old; "" is the unnamed vector. */
  rename_vectors?: Record<string, string> | string | undefined;
  /** The columns that become payload; all the others by default. */
  payload_fields?: readonly string[] | string | undefined;
  /** A struct or JSON column whose keys become the payload. */
  payload_field?: null | string | undefined;
  /**
   * The rows are {id, vector, payload, shard_key}.
   * @default "auto"
   */
  point_shape?: boolean | string | undefined;
  /**
   * Pick the obvious id and vector columns where no option names them.
   * @default false
   */
  guess_mapping?: boolean | string | undefined;
  /**
   * Store a NaN in the payload as null.
   * @default false
   */
  nan_as_null?: boolean | string | undefined;
  /** Spark StructType JSON that decides the payload's types. */
  schema?: Schema | SparkStruct | string | undefined;
  /**
   * Decimals as exact text, or as doubles for range filters.
   * @default "text"
   */
  decimal_as?: "number" | "text" | (string & {}) | undefined;
  /** Custom shard keys; every row goes to each. */
  shard_key_selector?: number | readonly ShardKey[] | string | undefined;
  /** The column with each row's shard key; empty drops the keys of points. */
  shard_key_field?: null | string | undefined;
  /**
   * upsert, insert_only, set_payload, update_vectors or delete.
   * @default "upsert"
   */
  operation?:
    | "delete"
    | "insert_only"
    | "set_payload"
    | "update_vectors"
    | "upsert"
    | (string & {})
    | undefined;
  /** What to do if the collection exists: append (the default), overwrite, error or ignore. */
  mode?: "append" | "error" | "ignore" | "overwrite" | (string & {}) | undefined;
  /**
   * Reject or ignore a row that would change or delete a point that does not exist.
   * @default "reject"
   */
  unknown_ids?: "ignore" | "reject" | (string & {}) | undefined;
  /**
   * Create the collection if it is missing.
   * @default false
   */
  create_collection?: boolean | string | undefined;
  /** For a created collection: Cosine (default), Euclid, Dot or Manhattan. */
  distance?: "Cosine" | "Dot" | "Euclid" | "Manhattan" | (string & {}) | undefined;
  /** Overrides for a created collection, as in Qdrant's create call, and payload_indexes. */
  collection_config?: object | string | undefined;
  /**
   * Build no vector index until the load ends.
   * @default false
   */
  defer_indexing?: boolean | string | undefined;
  /**
   * An overwrite switches only once the new collection is indexed.
   * @default true
   */
  wait_for_index?: boolean | string | undefined;
  /**
   * An overwrite leaves the old collection in place, as a way back.
   * @default false
   */
  keep_previous?: boolean | string | undefined;
  /**
   * Most points in one request.
   * @default 128
   */
  batch_size?: number | string | undefined;
  /**
   * Most bytes in one request of several points.
   * @default 4194304
   */
  batch_bytes?: number | string | undefined;
  /**
   * Requests in flight.
   * @default 8
   */
  concurrency?: number | string | undefined;
  /**
   * Count a row as written only once it is applied.
   * @default true
   */
  wait?: boolean | string | undefined;
  /** Write ordering among replicas: weak, medium or strong. */
  ordering?: "medium" | "strong" | "weak" | (string & {}) | undefined;
  /** Makes `writeQdrant` fail at a notice of loss or change. */
  strict?: boolean | string | undefined;
  /** Takes each bad row, so that the good ones still arrive. */
  on_reject?: RejectHandler | undefined;
  /** Called as Qdrant confirms batches. */
  on_progress?: ((progress: WriteProgress) => void) | undefined;
  /** Takes the message of each notice, in place of `process.emitWarning`. */
  on_warning?: ((message: string) => void) | undefined;
  /**
   * The body of an upsert: points, batch, or auto.
   * @default "auto"
   */
  payload_format?: "auto" | "batch" | "points" | (string & {}) | undefined;
  /**
   * put, post, or auto: post only if a gateway refuses put.
   * @default "auto"
   */
  write_method?: "auto" | "post" | "put" | (string & {}) | undefined;
};
