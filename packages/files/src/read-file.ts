import { type PlainRow, type RejectHandler, type ScanRequest, scanRows } from "@vecferry/core";
import { fileSource } from "./source.ts";
import type { FileSourceOptions } from "./source-options.ts";

export interface ReadFileOptions extends Omit<FileSourceOptions, "path">, Omit<ScanRequest, "shape"> {
  /** Receives rows that cannot be read. Without it the first one is an error. */
  on_reject?: RejectHandler;
}

/** The rows of a file, a folder or a glob, as plain objects. */
export function readFile(path: string, options: ReadFileOptions = {}): AsyncGenerator<PlainRow> {
  const { columns, filters, limit, signal, on_reject, ...own } = options;
  return scanRows(fileSource({ ...own, path }), { columns, filters, limit, signal, onReject: on_reject });
}
