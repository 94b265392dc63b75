import { parseOptions, type RowInput, type Sink } from "@vecferry/core";
import {
  connectionSettings,
  createClient,
  createQdrantSink,
  type WriteProgress,
  type Writer,
  writeRows,
} from "@vecferry/core/qdrant";
import { connectHttp } from "@vecferry/transport-http";
import {
  DEFAULT_COLUMNS,
  optionsSchema,
  type QdrantWriteOptions,
  type SparkFuseWriteOptions,
  withEndpoint,
} from "./options.ts";
import { httpWire } from "./wire.ts";

function createWriter(given: QdrantWriteOptions): Writer {
  const options = parseOptions(optionsSchema, given);
  const connection = connectHttp(connectionSettings(options.endpoint, options));
  const client = createClient(connection, {
    retries: options.max_retries,
    backoff: options.backoff_factor,
    signal: options.signal,
  });
  return {
    client,
    wire: httpWire(connection, options),
    collection: options.collection,
    options,
    defaults: DEFAULT_COLUMNS,
  };
}

/** Writes rows to a collection, and resolves when Qdrant has confirmed them all. */
export async function writeQdrant(rows: RowInput, options: QdrantWriteOptions): Promise<WriteProgress> {
  return writeRows(createWriter(options), rows);
}

/** spark-fuse's entry point: resolves with the count, and takes a column named `payload` as any other. */
export function writeQdrantPoints(records: RowInput, options: QdrantWriteOptions): Promise<number>;
export function writeQdrantPoints(
  records: RowInput,
  endpoint: string,
  options: SparkFuseWriteOptions,
): Promise<number>;
export async function writeQdrantPoints(
  records: RowInput,
  first: string | QdrantWriteOptions,
  second?: SparkFuseWriteOptions,
): Promise<number> {
  return (await writeQdrant(records, { point_shape: false, ...withEndpoint(first, second) })).written;
}

/** A collection as the target of a `copy`. */
export function qdrantSink(options: QdrantWriteOptions): Sink {
  return createQdrantSink(createWriter(options));
}
