export type { ColumnDescription, TableDescription } from "./catalog/describe-table.ts";
export type { Leftover } from "./catalog/leftovers.ts";
export {
  type ClickHouseCatalog,
  clickhouseCatalog,
  type Predicate,
  type QueryResult,
  type TableArgument,
  type TableSummary,
} from "./catalog.ts";
export { connector } from "./connector.ts";
export {
  type ConnectionOptions,
  type CreateTableOptions,
  connectionOptionsSchema,
  type ReadOptions,
  type SinkOptions,
  type SourceOptions,
  type SqlOptions,
  sinkOptionsSchema,
  sourceOptionsSchema,
  type VectorIndex,
  type WriteOptions,
  type WriteProgress,
} from "./options.ts";
export { readClickHouse, readClickHouseBatches } from "./read-clickhouse.ts";
export { clickhouseSink } from "./sink.ts";
export { type ClickHouseSource, clickhouseSource } from "./source.ts";
export { writeClickHouse } from "./write-clickhouse.ts";
