import { defineReader, type ReaderApi } from "@vecferry/core/qdrant";
import { connectGrpc, GRPC_PORT } from "@vecferry/transport-grpc";
import { grpcWire } from "./wire.ts";

const reader = defineReader({ defaultPort: GRPC_PORT, connect: connectGrpc, wire: grpcWire });

export const optionsSchema: ReaderApi["optionsSchema"] = reader.optionsSchema;
export const readQdrant: ReaderApi["readQdrant"] = reader.readQdrant;
export const readQdrantBatches: ReaderApi["readQdrantBatches"] = reader.readQdrantBatches;
export const qdrantSource: ReaderApi["qdrantSource"] = reader.qdrantSource;
export const listCollections: ReaderApi["listCollections"] = reader.listCollections;
