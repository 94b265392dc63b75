export { type Reject, VecferryError } from "@vecferry/core";
export type { CollectionSummary, QdrantPoint, QdrantReadOptions } from "@vecferry/core/qdrant";
export { buildQdrantConfig } from "./config.ts";
export { connector } from "./connector.ts";
export { listCollections, optionsSchema, qdrantSource, readQdrant, readQdrantBatches } from "./source.ts";
