import { defineReader, type ReaderApi } from "@vecferry/core/qdrant";
import { connectHttp } from "@vecferry/transport-http";
import { httpWire } from "./wire.ts";

const reader = defineReader({ connect: connectHttp, wire: httpWire });

export const optionsSchema: ReaderApi["optionsSchema"] = reader.optionsSchema;
export const readQdrant: ReaderApi["readQdrant"] = reader.readQdrant;
export const readQdrantBatches: ReaderApi["readQdrantBatches"] = reader.readQdrantBatches;
export const qdrantSource: ReaderApi["qdrantSource"] = reader.qdrantSource;
export const listCollections: ReaderApi["listCollections"] = reader.listCollections;
