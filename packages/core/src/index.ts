export {
  BATCH_TARGET,
  type BatchBuilder,
  buildBatch,
  createBatchBuilder,
  makeBatch,
} from "./arrow/batch-builder.ts";
export { assemble, buildData, buildOffsets, packBits } from "./arrow/build-data.ts";
export { castBatch } from "./arrow/cast-batch.ts";
export { type Cell, cellParser } from "./arrow/cell-parser.ts";
export { conversionCheck } from "./arrow/conversion-check.ts";
export { createProjection, type Projection } from "./arrow/projection.ts";
export { sliceReader, startReader, storedReader } from "./arrow/read-stored.ts";
export { type ColumnReader, columnReader, readRows, rowReader } from "./arrow/row-reader.ts";
export { type Stored, scalarCodec } from "./arrow/scalar-codec.ts";
export { sliceRows, take as takeSlots, takeRows } from "./arrow/take-rows.ts";
export {
  checkEmptyOverwrite,
  checkTaskBalance,
  isBalanced,
  mergedNotice,
  rowsText,
  settleMerged,
  settleMode,
  warningsAsNotices,
} from "./balance/balance-rules.ts";
export { type IdCount, IdCounter } from "./balance/id-counter.ts";
export { IdRecorder, type PackedIds } from "./balance/id-recorder.ts";
export { ByteWriter } from "./byte-writer.ts";
export {
  defineNotices,
  type Notice,
  type NoticeDefinition,
  type NoticeHandler,
  type NoticeKind,
  type NoticeMaker,
  type NoticeReport,
  noticeHandler,
} from "./contract/notice.ts";
export { NoticeLog, type NoticeLogOptions } from "./contract/notice-log.ts";
export { type Reject, type RejectHandler, rejectError, reportReject, toReject } from "./contract/reject.ts";
export { batchesOf, inputItems, type RowInput } from "./contract/row-input.ts";
export { CONTENT_KEY, rowKey } from "./contract/row-key.ts";
export { sampleOf } from "./contract/sample-rows.ts";
export { createLeftover, type Leftover, type ScanOptions, scan, scanRows } from "./contract/scan.ts";
export {
  type BeginOptions,
  type Expectation,
  type ExpectationOptions,
  type FinishOptions,
  type Guarantee,
  type Job,
  type Sink,
  type Task,
  type TaskResult,
  type TaskWriter,
  type VectorColumns,
  WRITE_MODES,
  type WriteMode,
} from "./contract/sink.ts";
export type { Plan, ReadOptions, ScanRequest, Shape, Source, Split } from "./contract/source.ts";
export { decodePercents } from "./decode-percents.ts";
export { fileError, workFileError } from "./file-error.ts";
export { momentOf } from "./filters/compare.ts";
export { compileFilters } from "./filters/compile-filter.ts";
export {
  type ColumnPath,
  type Comparison,
  type Filter,
  filterColumns,
  type Literal,
} from "./filters/filter.ts";
export { parseColumns, parseWhere } from "./filters/parse-where.ts";
export { requireLittleEndian } from "./ipc/byte-order.ts";
export { decodeLz4Block } from "./ipc/lz4-frame.ts";
export { type IpcStream, readIpc } from "./ipc/read-ipc.ts";
export { writeIpc } from "./ipc/write-ipc.ts";
export { createZstdCompressor, decompressZstd, isZstd, zstdDecoder } from "./ipc/zstd.ts";
export { LIMITS } from "./limits.ts";
export { linkedController } from "./linked-controller.ts";
export * from "./list-finder/index.ts";
export { networkError, type Peer, systemCode } from "./network-error.ts";
export { proxyRefusal } from "./open-socket.ts";
export { option, readOption } from "./options/option.ts";
export {
  describeOptions,
  type OptionDescription,
  optionError,
  parseOptions,
} from "./options/parse-options.ts";
export { suggestion } from "./options/suggestion.ts";
export { createProxyAgent } from "./proxy-agent.ts";
export { type HttpProxy, type ProxySetting, proxyOption, resolveProxy } from "./proxy-option.ts";
export { redact } from "./redact.ts";
export { parseRetryAfter, type RetryPolicy, withRetry } from "./retry.ts";
export { isBinaryType, isListType, isTextType, listOf, mapOf, undictionaried } from "./schema/arrow-types.ts";
export { checkSchema } from "./schema/check-schema.ts";
export { requireColumn, resolvePath } from "./schema/column-path.ts";
export {
  absentWhenNull,
  childFields,
  entryFields,
  type FieldKind,
  fieldKind,
  hasRest,
  isAbsentWhenNull,
  itemField,
  restField,
  textField,
  withMetadata,
} from "./schema/field-kind.ts";
export { createSchemaInferrer, inferSchema, type SchemaInferrer } from "./schema/infer-schema.ts";
export { mergeSchemas, sameLayout } from "./schema/merge-schemas.ts";
export { decodeSchema, encodeSchema } from "./schema/schema-text.ts";
export {
  fromSparkSchema,
  type SparkField,
  type SparkStruct,
  type SparkType,
  toSparkSchema,
  toSparkType,
} from "./schema/spark-schema.ts";
export { SpillFolder } from "./spill/spill-folder.ts";
export { untilAborted } from "./until-aborted.ts";
export { compactObjectEnd } from "./values/compact-json.ts";
export { copyValue } from "./values/copy-value.ts";
export { splitDecimal } from "./values/decimal-text.ts";
export { type DifferenceOptions, findDifference } from "./values/find-difference.ts";
export { parseFloat32List } from "./values/float-text.ts";
export { fromFloat16 } from "./values/float16.ts";
export { float32ListBytes, writeFloat32List } from "./values/float32-text.ts";
export { type FloatListForm, LIST_MARK, parseJson } from "./values/parse-json.ts";
export { memberOf, type PlainRow, type PlainValue, toPlain } from "./values/plain-value.ts";
export { stringifyJson } from "./values/stringify-json.ts";
export { formatDateTime, parseTimestamp } from "./values/time-text.ts";
export { isList, keyText, toJson } from "./values/to-json.ts";
export { parseUuid } from "./values/uuid.ts";
export {
  float,
  getKey,
  integer,
  isRecord,
  type Json,
  type JsonObject,
  type PlainJson,
  type Row,
  setKey,
  type Value,
  WholeFloat,
} from "./values/value.ts";
export { valueAt } from "./values/value-at.ts";
export { describeValue, expected, inColumn, isValueError, valueError } from "./values/value-error.ts";
export {
  abortedError,
  type ErrorCode,
  type ErrorDetails,
  throwIfAborted,
  VecferryError,
} from "./vecferry-error.ts";
export * from "./vectors/index.ts";
export type { RowLayout } from "./write/row-batcher.ts";
export type { WriteJobOptions, WriteResult } from "./write/single-task-job.ts";
export { writeJob } from "./write/write-job.ts";
export { type WriteRowsOptions, writeRows } from "./write/write-rows.ts";
