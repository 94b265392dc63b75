import { getKey, isRecord, optionError, type Row, resolvePath, type Value } from "@vecferry/core";
import type { ReadRequest } from "../format.ts";
import { formatOfPath } from "../format-name.ts";
import type { InputFile } from "../input/input-file.ts";
import type { SourceSettings } from "../source-options.ts";
import { cutRecords, lineScanner, type Place, type TextRecord } from "../text/cut-records.ts";
import type { TextFile } from "../text/text-file.ts";
import { DocumentScanner } from "./document-scanner.ts";
import { parseRow } from "./parse-row.ts";

type Groups = AsyncGenerator<Iterable<TextRecord>>;

/** Goes by content, since JSON Lines is often named .json, and a list sometimes .jsonl. */
export function isJsonLines(file: TextFile, { json_path }: SourceSettings): boolean {
  const lines = file.head.toString("latin1").match(/\S[^\r\n]*/g) ?? [];
  const [first = "", second = ""] = lines.slice(0, 2).map((line) => line.trimEnd());
  if (json_path !== undefined || /^\[\s*([{\]]|$)/.test(first)) return false;
  if (first.startsWith("[")) return second.startsWith("{");

  // An object that is spread over lines goes on with a key.
  return (
    !first.startsWith("{") ||
    (!second.startsWith('"') && first !== "{" && !/\}\s*,?\s*\{"|\},$/.test(outline(first)))
  );
}

/** A line without what is inside its objects, so that several on one line show. */
function outline(line: string): string {
  let depth = 0;
  let outer = "";
  for (const [token] of line.replace(/\\./g, "").matchAll(/"[^"]*"?|[{},]/g)) {
    if (token === "}") depth--;
    if (depth === 0) outer += token === "{" ? '{"' : token;
    if (token === "{") depth++;
  }
  return outer;
}

/** The rows of a file as records. Blank lines are among them. */
export function jsonRecords(
  file: TextFile,
  { settings, signal, range, cursor }: Pick<ReadRequest, "settings" | "signal" | "range" | "cursor">,
): Groups {
  if (!isJsonLines(file, settings)) return documentRecords(file, settings, signal);
  if (range) return lineRange(file, range, cursor as Place | undefined, signal);
  return cutRecords(file, lineScanner(file.newline), (cursor ?? undefined) as Place | undefined, signal);
}

async function* documentRecords(file: TextFile, { json_path }: SourceSettings, signal?: AbortSignal): Groups {
  const scanner = new DocumentScanner(json_path === undefined ? [] : resolvePath(json_path));
  function* rowsOf(records: Iterable<TextRecord>) {
    for (const record of records) if (scanner.isRow) yield record;
  }

  for await (const records of cutRecords(file, scanner, undefined, signal)) {
    yield rowsOf(records);
  }
}

/** The lines that start inside a range of bytes. */
async function* lineRange(
  file: TextFile,
  [start, end]: [number, number],
  cursor?: Place,
  signal?: AbortSignal,
): Groups {
  const from = cursor ?? (start > file.start + 1 ? { byte: start - 1, line: 0 } : undefined);

  for await (const group of cutRecords(file, lineScanner(file.newline), from, signal)) {
    const records = [...group];
    const startOf = ({ start: { byte } }: TextRecord) => (byte === file.start ? 0 : byte);
    yield records.filter((record) => startOf(record) >= start && startOf(record) < end);
    if ((records.at(-1)?.end.byte ?? 0) >= end) return;
  }
}

const WRAPPER_KEYS = [
  "result",
  "points",
  "data",
  "rows",
  "records",
  "items",
  "results",
  "documents",
  "vectors",
];

/** Refuses to take a whole table for one row, when a .json file holds a single object. */
export async function refuseWrappedRows(
  input: InputFile,
  file: TextFile,
  settings: SourceSettings,
): Promise<void> {
  const format = settings.format ?? formatOfPath(file.name);
  const isObject = /^\s*\{/.test(file.head.toString("latin1", 0, 1024));
  if (settings.json_path !== undefined || format === "jsonl" || !isObject) return;

  // A second row in the head settles it, without a pass over the file.
  if (/\n\{/.test(file.head.toString("latin1").trim())) return;

  await input.keep();
  const only = await onlyValue(file, settings);
  if (!isRecord(only) || (Object.hasOwn(only, "id") && !isTable(only))) return;

  const asOneRow = "set format=jsonl to read it as one row";
  const path = listPath(only);
  if (path)
    throw optionError(`it is one object around a list of rows; set json_path=${path}, or ${asOneRow}`);
  if (isTable(only)) {
    throw optionError(
      `it is one object of columns or of keyed rows; save it as a list of rows (in pandas, orient="records"), or ${asOneRow}`,
    );
  }
}

async function onlyValue(file: TextFile, settings: SourceSettings): Promise<Row | undefined> {
  let only: Buffer | undefined;
  for await (const records of documentRecords(file, settings)) {
    for (const { bytes } of records) {
      if (only) return undefined;
      only = bytes;
    }
  }

  try {
    return only && parseRow(only.toString());
  } catch {
    return undefined;
  }
}

function listPath(value: Value | undefined): string | undefined {
  if (Array.isArray(value)) return value.length > 0 && value.every(isRecord) ? "" : undefined;
  if (!isRecord(value)) return undefined;

  const keys = Object.keys(value);
  for (const key of keys.length === 1 ? keys : WRAPPER_KEYS) {
    const rest = listPath(getKey(value, key));
    if (rest !== undefined) return rest ? `${key}.${rest}` : key;
  }
  return undefined;
}

/** Several members that are all objects with the same keys, or pandas' "split" layout. */
function isTable(object: object): boolean {
  if ("columns" in object && "data" in object) return true;

  const members = Object.values(object);
  const shapes = new Set(members.map((member) => isRecord(member) && Object.keys(member).join()));
  return members.length > 1 && shapes.size === 1 && !shapes.has(false);
}
