export { float, type Reject, type RowInput, VecferryError, type WriteResult } from "@vecferry/core";
export type { WriteProgress } from "@vecferry/core/qdrant";
export { connector } from "./connector.ts";
export { buildQdrantWriteConfig, optionsSchema, type QdrantWriteOptions } from "./options.ts";
export { qdrantSink, writeQdrant, writeQdrantPoints } from "./sink.ts";
