export { float, type Reject, type RowInput, VecferryError } from "@vecferry/core";
export type { WriteProgress } from "@vecferry/core/qdrant";
export { optionsSchema, type QdrantWriteOptions } from "./options.ts";
export { qdrantSink, writeQdrant } from "./sink.ts";
