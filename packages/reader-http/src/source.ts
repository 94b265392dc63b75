import { defineReader, type ReaderApi } from "@vecferry/core/qdrant";
import { connectHttp } from "@vecferry/transport-http";
import { httpWire } from "./wire.ts";

const reader: ReaderApi = defineReader({ connect: connectHttp, wire: httpWire });

export const { optionsSchema, readQdrant, readQdrantBatches, qdrantSource, listCollections } = reader;
