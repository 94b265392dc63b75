export { type Reject, type RejectHandler, rejectError, reportReject } from "./contract/reject.ts";
export {
  type BeginOptions,
  type Expectation,
  type Guarantee,
  type Job,
  type Sink,
  type Task,
  type TaskResult,
  type TaskWriter,
  WRITE_MODES,
  type WriteMode,
} from "./contract/sink.ts";
export type { Plan, ReadOptions, ScanRequest, Shape, Source, Split } from "./contract/source.ts";
export {
  type ColumnPath,
  type Comparison,
  type Filter,
  filterColumns,
  type Literal,
} from "./filters/filter.ts";
export { LIMITS } from "./limits.ts";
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
export {
  abortedError,
  type ErrorCode,
  type ErrorDetails,
  throwIfAborted,
  VecferryError,
} from "./vecferry-error.ts";
