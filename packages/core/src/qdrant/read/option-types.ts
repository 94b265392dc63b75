// Generated from the options' schemas by scripts/generate-option-types.mjs. Do not edit it.

import type { Schema } from "apache-arrow";
import type { RejectHandler } from "../../contract/reject.ts";
import type { SparkStruct } from "../../schema/spark-schema.ts";
import type { PointId } from "../point.ts";

/** The options of `readQdrant`, `readQdrantBatches` and `qdrantSource`. */
export type QdrantReadOptions = {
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
  /**
   * true, false, a list of keys, or a Qdrant selector object.
   * @default true
   */
  with_payload?: boolean | object | readonly string[] | string | undefined;
  /**
   * true, false, or a list of vector names.
   * @default false
   */
  with_vectors?: boolean | readonly string[] | string | undefined;
  /** A Qdrant filter, as JSON. */
  filter?: object | string | undefined;
  /** The id to start at. */
  offset?: PointId | undefined;
  /** Most points in all. */
  limit?: number | string | undefined;
  /**
   * Most points in one answer.
   * @default 128
   */
  page_size?: number | string | undefined;
  /**
   * Pages shrink to about this many bytes.
   * @default 16777216
   */
  page_bytes?: number | string | undefined;
  /** Most pages. */
  max_pages?: number | string | undefined;
  /**
   * Id ranges that are read side by side.
   * @default 1
   */
  partitions?: number | string | undefined;
  /** How many replicas a read asks: majority, quorum, all, or a number. */
  consistency?: number | string | undefined;
  /** The payload as one struct, as columns, or as JSON text. */
  payload_as?: "columns" | "json" | "struct" | (string & {}) | undefined;
  /** Spark StructType JSON of the rows, instead of inferring it. */
  schema?: Schema | SparkStruct | string | undefined;
  /**
   * false requires a schema.
   * @default true
   */
  infer_schema?: boolean | string | undefined;
  /** Infer the schema from this many points instead of all. */
  infer_sample?: number | string | undefined;
  /**
   * With `typed`, plain points have their vectors as `Float32Array`s.
   * @default "array"
   */
  vectors_as?: "array" | "typed" | (string & {}) | undefined;
  /** Receives each point that does not fit the schema. Without it, the first one is an error. */
  on_reject?: RejectHandler | undefined;
  /** Receives the message of each notice, in place of `process.emitWarning`. */
  on_warning?: ((message: string) => void) | undefined;
};
