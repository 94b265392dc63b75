import { parseOptions, type RowInput, type Sink, type WriteResult } from "@vecferry/core";
import { createQdrantSink, createWriter, type Writer, writeRows } from "@vecferry/core/qdrant";
import { connectGrpc } from "@vecferry/transport-grpc";
import { optionsSchema, type QdrantWriteOptions } from "./options.ts";
import { grpcWire } from "./wire.ts";

function grpcWriter(given: QdrantWriteOptions): Writer {
  const options = parseOptions(optionsSchema, given);
  const { qdrant_url: url, collection_name: collection, retries } = options;
  return createWriter({ url, collection, retries, options, given, connect: connectGrpc, wire: grpcWire });
}

/** Writes rows to a collection, and resolves when Qdrant has confirmed them all. */
export async function writeQdrant(rows: RowInput, options: QdrantWriteOptions): Promise<WriteResult> {
  return writeRows(grpcWriter(options), rows);
}

/** A collection as the target of a `copy`. */
export function qdrantSink(options: QdrantWriteOptions): Sink {
  return createQdrantSink(grpcWriter(options));
}
