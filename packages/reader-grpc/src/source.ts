import { defineReader, type ReaderApi } from "@vecferry/core/qdrant";
import { connectGrpc, GRPC_PORT } from "@vecferry/transport-grpc";
import { grpcWire } from "./wire.ts";

const reader: ReaderApi = defineReader({ defaultPort: GRPC_PORT, connect: connectGrpc, wire: grpcWire });

export const { optionsSchema, readQdrant, readQdrantBatches, qdrantSource, listCollections } = reader;
