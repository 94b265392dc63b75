import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { NoticeLog, type Reject, type Row, readRows, type ScanOptions, scan } from "@vecferry/core";
import { afterAll } from "vitest";
import { type FileSourceOptions, fileSource } from "../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "vecferry-files-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A path in a new, empty folder. */
export function scratch(name = ""): string {
  return join(mkdtempSync(join(root, "case-")), name);
}

export function saved(name: string, content: string | Uint8Array): string {
  const path = scratch(name);
  writeFileSync(path, content);
  return path;
}

export function fixture(name: string): string {
  return fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
}

export type Options = Omit<FileSourceOptions, "path">;

/** The exact rows of a file. */
export async function rowsOf(path: string, options: Options = {}, request: ScanOptions = {}): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of scan(fileSource({ path, on_warning: () => {}, ...options }), request)) {
    rows.push(...readRows(batch));
  }
  return rows;
}

/** All that reading a file gives. */
export async function outcomeOf(path: string, options: Options = {}, request: ScanOptions = {}) {
  const rejects: Reject[] = [];
  const warnings: string[] = [];
  const rows = await rowsOf(
    path,
    { ...options, on_warning: (message) => warnings.push(message) },
    { ...request, onReject: (reject) => rejects.push(reject) },
  );
  return { rows, rejects, warnings };
}

/** The same, with the notices that a job would have. */
export async function noticedOutcome(path: string, options: Options = {}, request: ScanOptions = {}) {
  const log = new NoticeLog({});
  const { rows, rejects } = await outcomeOf(path, options, { ...request, onNotice: log.report });
  const notices = log.notices();
  return { rows, rejects, notices, codes: notices.map(({ code }) => code) };
}

/** The option `schema` for columns of these types. */
export function sparkSchema(types: Record<string, string | object>): string {
  return JSON.stringify({
    type: "struct",
    fields: Object.entries(types).map(([name, type]) => ({ name, type })),
  });
}
