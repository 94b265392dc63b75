import { resolvePath, throwIfAborted } from "@vecferry/core";
import type { ReadContext, ReadRequest } from "../format.ts";
import type { SourceSettings } from "../source-options.ts";
import {
  cutRecords,
  lineScanner,
  type Pass,
  type Place,
  passFor,
  type TextRecord,
} from "../text/cut-records.ts";
import type { TextFile } from "../text/text-file.ts";
import { columnRows } from "./column-rows.ts";
import { DocumentScanner } from "./document-scanner.ts";
import { type JsonLayout, objectAt, readAsColumns } from "./json-layout.ts";
import { type Outline, OutlineScanner } from "./outline.ts";

type Groups = AsyncGenerator<Iterable<TextRecord>>;

/** Goes by content, since JSON Lines is often named .json, and a list sometimes .jsonl. */
export function isJsonLines(
  file: TextFile,
  { json_path, json_layout }: SourceSettings,
  layout: JsonLayout,
): boolean {
  if (layout !== null || json_layout === "keyed") return false;

  const lines = file.head.toString("latin1").match(/\S[^\r\n]*/g) ?? [];
  const [first = "", second = ""] = lines.slice(0, 2).map((line) => line.trimEnd());
  if (json_path !== undefined || /^\[\s*([{\]]|$)/.test(first)) return false;
  if (first.startsWith("[")) return second.startsWith("{");

  // An object that is spread over lines goes on with a key, or with the items of a list that its first line opens.
  if (first.startsWith("{") && first.endsWith("[")) return false;
  return (
    !first.startsWith("{") ||
    (!second.startsWith('"') && first !== "{" && !/\}\s*,?\s*\{"|\},$/.test(withoutMembers(first)))
  );
}

/** A line without what is inside its objects, so that several on one line show. */
function withoutMembers(line: string): string {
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
  layout: JsonLayout,
  purpose: "rows" | "types",
  request: ReadContext & Pick<ReadRequest, "range" | "cursor">,
): Groups {
  const { settings, signal, range, cursor } = request;
  if (layout === "columns of each object") return columnsOfEachObject(file, request);
  if (layout !== null)
    return inGroups(
      columnRows(layout, (byte) => chunksFrom(file, byte)),
      signal,
    );

  // A record of a keyed object is a member, which is parsed whole.
  const isKeyed = settings.json_layout === "keyed";
  const pass = isKeyed ? { signal } : passFor(purpose, request);
  if (!isJsonLines(file, settings, layout)) {
    const path = settings.json_path === undefined ? [] : resolvePath(settings.json_path);
    return documentRecords(file, new DocumentScanner(path, isKeyed), pass);
  }
  if (range) return lineRange(file, range, cursor as Place | undefined, pass);
  return cutRecords(file, lineScanner(file.newline), (cursor ?? undefined) as Place | undefined, pass);
}

async function* documentRecords(file: TextFile, scanner: DocumentScanner, pass: Pass): Groups {
  function* rowsOf(records: Iterable<TextRecord>) {
    for (const record of records) if (scanner.isRow) yield record;
  }

  for await (const records of cutRecords(file, scanner, undefined, pass)) {
    yield rowsOf(records);
  }
}

async function* columnsOfEachObject(file: TextFile, context: ReadContext): Groups {
  for await (const objects of documentRecords(file, new DocumentScanner([]), { signal: context.signal })) {
    for (const { bytes } of objects) {
      const scanner = new OutlineScanner(0);
      scanner.push(bytes);
      const table = readAsColumns(
        objectAt(scanner.root as Outline, context.settings.json_path),
        file,
        context,
      );
      yield* inGroups(
        columnRows(table, (byte) => [bytes.subarray(byte)]),
        context.signal,
      );
    }
  }
}

async function* inGroups(records: AsyncIterable<TextRecord>, signal?: AbortSignal): Groups {
  for await (const record of records) {
    throwIfAborted(signal);
    yield [record];
  }
}

/** A file that cannot seek is read from its start. */
async function* chunksFrom(file: TextFile, byte: number): AsyncGenerator<Buffer> {
  let position = file.size === undefined ? file.start : byte;
  for await (const chunk of file.chunks(position)) {
    if (position + chunk.length > byte) yield chunk.subarray(Math.max(byte - position, 0));
    position += chunk.length;
  }
}

/** The lines that start inside a range of bytes. */
async function* lineRange(
  file: TextFile,
  [start, end]: [number, number],
  cursor: Place | undefined,
  pass: Pass,
): Groups {
  const from = cursor ?? (start > file.start + 1 ? { byte: start - 1, line: 0 } : undefined);

  for await (const group of cutRecords(file, lineScanner(file.newline), from, pass)) {
    const records = [...group];
    const startOf = ({ start: { byte } }: TextRecord) => (byte === file.start ? 0 : byte);
    yield records.filter((record) => startOf(record) >= start && startOf(record) < end);
    if ((records.at(-1)?.end.byte ?? 0) >= end) return;
  }
}
