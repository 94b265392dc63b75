import { type PlainRow, type RejectHandler, type ScanRequest, scanRows } from "@vecferry/core";
import { fileSource } from "./source.ts";
import type { FileSourceOptions } from "./source-options.ts";

type RowRequest = Pick<ScanRequest, "columns" | "filters" | "limit" | "signal" | "resumable">;

export interface ReadFileOptions extends Omit<FileSourceOptions, "path">, RowRequest {
  /** Receives rows that cannot be read. Without it the first one is an error. */
  on_reject?: RejectHandler;
}

/** The rows of a file, a folder or a glob, as plain objects. */
export function readFile(path: string, options: ReadFileOptions = {}): AsyncGenerator<PlainRow> {
  const { columns, filters, limit, signal, resumable, on_reject, ...own } = options;
  return scanRows(fileSource({ ...own, path }), {
    columns,
    filters,
    limit,
    signal,
    resumable,
    onReject: on_reject,
  });
}
