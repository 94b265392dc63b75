// The entry for authors of connectors. docs/write-a-connector.md explains each value in it.
export { type BatchBuilder, createBatchBuilder } from "../arrow/batch-builder.ts";
export type { Cell } from "../arrow/cell-parser.ts";
export { rowReader } from "../arrow/row-reader.ts";
export { type ScalarCodec, scalarCodec } from "../arrow/scalar-codec.ts";
export { ByteWriter } from "../byte-writer.ts";
export {
  defineNotices,
  type NoticeHandler,
  type NoticeReport,
  noticeHandler,
} from "../contract/notice.ts";
export { type Reject, type RejectHandler, reportReject, toReject } from "../contract/reject.ts";
export { rowKey } from "../contract/row-key.ts";
export type {
  BeginOptions,
  Expectation,
  ExpectationOptions,
  FinishOptions,
  Guarantee,
  Job,
  Sink,
  Task,
  TaskResult,
  TaskWriter,
  WriteMode,
} from "../contract/sink.ts";
export type { Plan, ReadOptions, ScanRequest, Shape, Source, Split } from "../contract/source.ts";
export { momentOf } from "../filters/compare.ts";
export type { ColumnPath, Comparison, Filter, Literal } from "../filters/filter.ts";
export { networkError } from "../network-error.ts";
export { option } from "../options/option.ts";
export { optionError, parseOptions } from "../options/parse-options.ts";
export { type RetryPolicy, withRetry } from "../retry.ts";
export { resolvePath } from "../schema/column-path.ts";
export { textField } from "../schema/field-kind.ts";
export { decodeSchema, encodeSchema } from "../schema/schema-text.ts";
export { findDifference } from "../values/find-difference.ts";
export { parseJson } from "../values/parse-json.ts";
export { stringifyJson } from "../values/stringify-json.ts";
export { float, type Json, type PlainJson, type Row, type Value, type WholeFloat } from "../values/value.ts";
export { valueError } from "../values/value-error.ts";
export { type ErrorCode, throwIfAborted, VecferryError } from "../vecferry-error.ts";
export { batchOfCells } from "./batch-of-cells.ts";
export { type ColumnType, columnType } from "./column-type.ts";
export {
  type Connector,
  defineConnector,
  type Loadable,
  type Options,
  type SideDefinition,
  type SinkDefinition,
  type SourceDefinition,
  type UrlForm,
} from "./connector.ts";
export type { FolderRequest, FolderSupport } from "./folder.ts";
export type {
  JobLeftover,
  ServerEntry,
  ServerMember,
  ServerRequest,
  ServerSupport,
  StatementResult,
} from "./server.ts";
export { parseServerUrl, type ServerUrl } from "./server-url.ts";
export type * from "./spark.ts";
export { type SparseVector, vectors } from "./vectors.ts";
