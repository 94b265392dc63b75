import { parseOptions, type RowInput, type Sink, type WriteResult } from "@vecferry/core";
import { createQdrantSink, createWriter, type Writer, writeRows } from "@vecferry/core/qdrant";
import { connectHttp } from "@vecferry/transport-http";
import {
  DEFAULT_COLUMNS,
  optionsSchema,
  type QdrantWriteOptions,
  type SparkFuseWriteOptions,
  withEndpoint,
} from "./options.ts";
import { httpWire } from "./wire.ts";

function httpWriter(given: QdrantWriteOptions): Writer {
  const options = parseOptions(optionsSchema, given);
  return createWriter({
    url: options.endpoint,
    collection: options.collection,
    retries: options.max_retries,
    options,
    given,
    defaults: DEFAULT_COLUMNS,
    connect: connectHttp,
    wire: (connection) => httpWire(connection, options),
  });
}

/** Writes rows to a collection, and resolves when Qdrant has confirmed them all. */
export async function writeQdrant(rows: RowInput, options: QdrantWriteOptions): Promise<WriteResult> {
  return writeRows(httpWriter(options), rows);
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
  return createQdrantSink(httpWriter(options));
}
