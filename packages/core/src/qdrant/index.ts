export { FloatSlab } from "../arrow/float-slab.ts";
export { ByteWriter } from "../byte-writer.ts";
export { decodePercents } from "../decode-percents.ts";
export { openProxySocket, openSocket, proxyRefusal } from "../open-socket.ts";
export type { HttpProxy } from "../proxy-option.ts";
export { describedCollection, vectorSpecs } from "./collection.ts";
export {
  type Client,
  type ConnectionSettings,
  createClient,
  type QdrantApi,
  type QdrantConnection,
  type ReadConsistency,
} from "./connection.ts";
export {
  addressOption,
  connectionSettings,
  ENDPOINT_SYNONYMS,
  endpointOptions,
  resolveSettings,
  withEndpointNames,
} from "./connection-options.ts";
export {
  asPointId,
  bareVector,
  type Point,
  type PointId,
  type ShardKey,
  type SparseVector,
  type Vector,
} from "./point.ts";
export { PooledBuffer, recycle } from "./pooled-buffer.ts";
export type { CollectionSummary } from "./read/list-collections.ts";
export { parseReadOptions } from "./read/options.ts";
export type { PlainVector, QdrantPoint } from "./read/read-points.ts";
export {
  defineReader,
  type QdrantReadOptions,
  type QdrantServerOptions,
  type ReaderApi,
} from "./read/reader-api.ts";
export { mayBeRoundedInteger } from "./read/rounded-integers.ts";
export type { ReadWire, ScrollAnswer, StoredPoint } from "./read/wire.ts";
export {
  answerTooLarge,
  codeForHttpStatus,
  decoding,
  hasCode,
  malformedAnswer,
  REDIRECT_REASON,
  requireCompleted,
  serverError,
  timeoutError,
  withPortHint,
} from "./server-error.ts";
export { type ShardReplica, shardKeyLayouts } from "./shard-layout.ts";
export * from "./spark/index.ts";
export { plainConfig } from "./spark-fuse-config.ts";
export * from "./write/index.ts";
