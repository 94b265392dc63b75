export { CLICKHOUSE_VERSIONS, type ClickHouseVersion } from "./clickhouse/older-versions.ts";
export {
  type ClickHouseOptions,
  type ClickHouseServer,
  startClickHouse,
} from "./clickhouse/start-clickhouse.ts";
export {
  type ClickHouseCluster,
  type ClickHouseClusterOptions,
  startClickHouseCluster,
} from "./clickhouse/start-cluster.ts";
export { type ConformanceCase, conformanceCases } from "./conformance/conformance-cases.ts";
export type { Ability, Connector, Target } from "./conformance/connector.ts";
export { type MemorySink, type MemorySinkOptions, memorySink } from "./memory/memory-sink.ts";
export { type MemorySourceOptions, memorySource } from "./memory/memory-source.ts";
export { MemoryTable } from "./memory/memory-table.ts";
export { type PostgresOptions, type PostgresServer, startPostgres } from "./postgres/start-postgres.ts";
export type { Arming } from "./proxy/armed-faults.ts";
export type { ProxiedRequest } from "./proxy/exchange.ts";
export { type ConnectionFault, type FaultProxy, startFaultProxy } from "./proxy/fault-proxy.ts";
export { type ForwardProxy, type ForwardProxyOptions, startForwardProxy } from "./proxy/forward-proxy.ts";
export { type HttpFault, type HttpProxy, startHttpProxy } from "./proxy/http-proxy.ts";
export { QDRANT_VERSIONS, type QdrantVersion } from "./qdrant/qdrant-binary.ts";
export {
  type QdrantCluster,
  type QdrantOptions,
  type QdrantServer,
  startQdrant,
  startQdrantCluster,
} from "./qdrant/start-qdrant.ts";
export { S3_SERVERS, type S3Server, startS3 } from "./s3/start-s3.ts";
export { type Certificates, createCertificates } from "./servers/certificates.ts";
export { createTempFolder, type TempFolder } from "./servers/janitor.ts";
export { type ReservedPort, reservePort } from "./servers/ports.ts";
export { installPythonPackage, type PythonPackageOptions } from "./servers/python-package.ts";
export type { ServerControl } from "./servers/server-process.ts";
