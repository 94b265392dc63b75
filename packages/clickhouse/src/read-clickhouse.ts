import {
  noticeHandler,
  type PlainRow,
  parseWhere,
  type ScanOptions,
  type Source,
  scan,
  scanRows,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { emitWarning } from "./notices.ts";
import { parseWithSettings, type ReadOptions, readOptionsSchema } from "./options.ts";
import { clickhouseSource } from "./source.ts";

/** The rows of a table, a view or a query, as plain objects. */
export function readClickHouse(options: ReadOptions): AsyncGenerator<PlainRow> {
  return scanRows(...toScan(options));
}

/** `readClickHouse`, as Arrow record batches. */
export function readClickHouseBatches(options: ReadOptions): AsyncGenerator<RecordBatch> {
  return scan(...toScan(options));
}

function toScan(options: ReadOptions): [Source, ScanOptions] {
  const {
    columns,
    where,
    limit,
    on_reject: onReject,
    on_warning = emitWarning,
    ...config
  } = parseWithSettings(readOptionsSchema, options);
  const filters = typeof where === "string" ? parseWhere(where) : where;
  return [
    clickhouseSource(config),
    {
      columns,
      filters,
      limit,
      onReject,
      onNotice: noticeHandler(undefined, on_warning),
      signal: config.signal,
    },
  ];
}
