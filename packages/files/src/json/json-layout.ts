import { optionError, resolvePath, throwIfAborted } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import type { ReadContext } from "../format.ts";
import { formatOfPath } from "../format-name.ts";
import type { InputFile } from "../input/input-file.ts";
import { notices } from "../notices.ts";
import type { TextFile } from "../text/text-file.ts";
import { type ColumnTable, columnTable } from "./column-rows.ts";
import { type Outline, OutlineScanner } from "./outline.ts";
import { describeTable, isColumnTable, isVectorTable } from "./table-shapes.ts";

/**
 * How the rows lie in a file that is not simply rows: as the columns of its one object, or as those of each of its
 * objects. It is null for any other file.
 */
export type JsonLayout = ColumnTable | "columns of each object" | null;

const AS_ROWS = "or set json_layout=rows to read it as one row";

/** Finds a file's layout, and refuses to take a whole table for one row. */
export async function findLayout(
  input: InputFile,
  file: TextFile,
  context: ReadContext,
): Promise<JsonLayout> {
  const { json_layout: chosen, json_path, format } = context.settings;
  if (chosen !== "columns" && (chosen !== undefined || json_path !== undefined || format === "jsonl"))
    return null;
  if (!/^\s*\{/.test(file.head.toString("latin1", 0, 1024))) {
    if (chosen) throw optionError("json_layout=columns needs an object with a list for each column");
    return null;
  }

  const isNamedLines = formatOfPath(file.name) === "jsonl";
  const { root, ended, isFollowed } = await outlineFirstValue(input, file, context.signal);
  if (chosen && isFollowed) return "columns of each object";
  // Broken JSON is reported when it is read.
  if (!root || !ended) {
    if (chosen) throw corrupt("the JSON is cut short: it ends inside a list or an object");
    return null;
  }

  // Each column is read in a pass of its own.
  if (chosen || (!isFollowed && isColumnTable(root))) await input.keep();
  if (chosen) return readAsColumns(objectAt(root, json_path), file, context);

  if (isFollowed && isVectorTable(root)) {
    throw optionError(
      "its first object holds a list of ids and a list of vectors; set json_layout=columns to read each object as many rows, or json_layout=rows to read it as one",
    );
  }
  if (isFollowed) return null;
  if (isNamedLines ? isVectorTable(root) : isColumnTable(root)) return readAsColumns(root, file, context);

  const advice = isNamedLines ? undefined : describeTable(root);
  if (advice) throw optionError(`${advice}, ${AS_ROWS}`);
  return null;
}

/** For most files the head settles it, and then a pipe need not be kept. */
async function outlineFirstValue(
  input: InputFile,
  file: TextFile,
  signal?: AbortSignal,
): Promise<OutlineScanner> {
  const ofHead = new OutlineScanner(file.start);
  ofHead.push(file.head);
  // Lines that start and end as objects are rows, even if a quote or a bracket of the first one is missing.
  const areLines =
    !ofHead.ended && /^\s*\{[^\n]*[^\s,:[{]\s*\n\{[^\n]*\}\r?\n/.test(file.head.toString("latin1"));
  if (ofHead.isFollowed || file.short || areLines) return ofHead;

  await input.keep();
  const scanner = new OutlineScanner(file.start);
  for await (const chunk of file.chunks(file.start)) {
    throwIfAborted(signal);
    scanner.push(chunk);
    if (scanner.isFollowed) break;
  }
  return scanner;
}

export function objectAt(root: Outline, path: string | undefined): Outline {
  const keys = path === undefined ? [] : resolvePath(path);
  const object = keys.reduce<Outline | undefined>((outer, key) => outer?.members.get(key), root);
  if (object?.kind === "object") return object;
  throw optionError(`it has no object of columns${path === undefined ? "" : ` at json_path "${path}"`}`);
}

export function readAsColumns(object: Outline, file: TextFile, { notify }: ReadContext): ColumnTable {
  const { table, leftOut } = columnTable(object);
  if (leftOut.length > 0) {
    const message = `${file.name} is read as columns, without its members that are not lists: ${leftOut.join(", ")}.`;
    notify(notices.json_members_left_out(message, leftOut.length));
  }
  return table;
}
