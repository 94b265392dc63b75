import { parseOptions, type RowInput, type Sink } from "@vecferry/core";
import {
  connectionSettings,
  createClient,
  createQdrantSink,
  type WriteProgress,
  type Writer,
  writeRows,
} from "@vecferry/core/qdrant";
import { connectGrpc } from "@vecferry/transport-grpc";
import { optionsSchema, type QdrantWriteOptions } from "./options.ts";
import { grpcWire } from "./wire.ts";

function createWriter(given: QdrantWriteOptions): Writer {
  const options = parseOptions(optionsSchema, given);
  const connection = connectGrpc(connectionSettings(options.qdrant_url, options));
  const client = createClient(connection, {
    retries: options.retries,
    backoff: options.backoff_factor,
    signal: options.signal,
  });
  return { client, wire: grpcWire(connection), collection: options.collection_name, options };
}

/** Writes rows to a collection, and resolves when Qdrant has confirmed them all. */
export async function writeQdrant(rows: RowInput, options: QdrantWriteOptions): Promise<WriteProgress> {
  return writeRows(createWriter(options), rows);
}

/** A collection as the target of a `copy`. */
export function qdrantSink(options: QdrantWriteOptions): Sink {
  return createQdrantSink(createWriter(options));
}
