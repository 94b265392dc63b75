import { getKey, hasRest, type Row, stringifyJson, type Value, VecferryError } from "@vecferry/core";
import { DataType, type Schema } from "apache-arrow";
import type { Encoder } from "../format.ts";
import { notices } from "../notices.ts";
import type { SinkSettings } from "../options.ts";
import { rowEncoder } from "../text/encode-rows.ts";
import { NULL_MARK } from "./cell-value.ts";
import { guardFormula } from "./formula-guard.ts";
import { breaksCell, looksLikeValue } from "./needs-quotes.ts";
import { replaceInPieces } from "./replace-in-pieces.ts";
import { couldBeSeveralRows, mayLackQuoting } from "./syntax-evidence.ts";

const doubleQuotes = (text: string) => text.replaceAll('"', '""');

const GUARD_MESSAGE =
  "An apostrophe is put before text that a spreadsheet would run, such as =1+1. Set guard_formulas=false to leave it out.";

/** A value as the text of its cell. Lists and objects are JSON, and bytes base64. */
export function cellText(value: Exclude<Value, null>): string {
  if (typeof value === "string") return value;

  const json = stringifyJson(value, { nonFinite: true });
  return value instanceof Uint8Array ? json.slice(1, -1) : json;
}

/** Null is an empty cell. Text that looks like anything else is quoted, and so reads back as text. */
export function csvEncoder(schema: Schema, settings: SinkSettings & { delimiter: string }): Encoder {
  const { delimiter, header, bom, guard_formulas } = settings;
  if (hasRest(schema))
    throw new VecferryError("invalid_schema", "CSV needs typed columns, not a rest column");

  const quote = (text: string) => `"${replaceInPieces(text, "", doubleQuotes)}"`;
  const plainCell = (text: string) => (breaksCell(text, delimiter) ? quote(text) : text);
  let guards = 0;
  const textCell = (text: string) => {
    const guarded = guard_formulas ? guardFormula(text) : text;
    if (guarded.length > text.length) guards++;
    return looksLikeValue(text) ? quote(guarded) : plainCell(guarded);
  };

  const columns = schema.fields.map(({ name, type }) => ({ name, isDate: DataType.isDate(type) }));
  let [started, mustProveQuoting] = [false, false];

  const toLine = (row: Row) => {
    const cells = columns.map(({ name, isDate }) => {
      const value = getKey(row, name) ?? null;
      if (value === null) return "";

      const isText = (typeof value === "string" && !isDate) || value instanceof Uint8Array;
      return isText ? textCell(cellText(value)) : plainCell(cellText(value));
    });
    if (!cells.some((cell) => cell !== "")) cells[0] = NULL_MARK;

    const line = `${cells.join(delimiter)}\n`;
    if (!started && mayLackQuoting(delimiter))
      mustProveQuoting ||= couldBeSeveralRows(line, delimiter, cells.length);
    return line;
  };

  // The header waits for the first rows. If one of them could be taken for several rows of a file without quoting,
  // quotes around the names show a reader that it is not.
  const start = () => {
    if (started) return [];
    started = true;

    const names = columns.map(({ name }) => textCell(name));
    const cells = names.map((name) => (mustProveQuoting && name[0] !== '"' ? quote(name) : name));
    return [
      Buffer.from((bom ? "\ufeff" : "") + (header && cells.length > 0 ? `${cells.join(delimiter)}\n` : "")),
    ];
  };

  const encodeRows = rowEncoder(toLine);
  return {
    head: [],
    finish: async () => start(),

    async encode(batch, refuse, onNotice) {
      const rows = await encodeRows(batch, refuse);
      const chunks = [...start(), ...rows];
      if (guards > 0) onNotice?.(notices.formula_guard_added(GUARD_MESSAGE, guards));
      guards = 0;
      return chunks;
    },
  };
}
