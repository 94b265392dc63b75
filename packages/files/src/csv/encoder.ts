import { getKey, hasRest, type Row, stringifyJson, type Value, VecferryError } from "@vecferry/core";
import { DataType, type Schema } from "apache-arrow";
import type { Encoder } from "../format.ts";
import type { SinkSettings } from "../options.ts";
import { rowEncoder } from "../text/encode-rows.ts";
import { isIsoDate, literalOf, markedNumberOf, NULL_MARK, NULL_WORD } from "./cell-value.ts";
import { guardFormula } from "./formula-guard.ts";
import { replaceInPieces } from "./replace-in-pieces.ts";

const doubleQuotes = (text: string) => text.replaceAll('"', '""');

/** Also what another dialect would take for a delimiter, a comment or padding. */
const NEEDS_QUOTES = /[",;|\t\r\n\\]|^[\s#]|\s$/;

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
  const plainCell = (text: string) =>
    NEEDS_QUOTES.test(text) || text.includes(delimiter) ? quote(text) : text;
  const textCell = (text: string) => {
    const guarded = guard_formulas ? guardFormula(text) : text;
    const misleads =
      NULL_WORD.test(text) ||
      isIsoDate(text) ||
      (literalOf(text) ?? markedNumberOf(text, ",") ?? markedNumberOf(text, ".")) !== undefined;
    return misleads ? quote(guarded) : plainCell(guarded);
  };

  const columns = schema.fields.map(({ name, type }) => ({ name, isDate: DataType.isDate(type) }));
  const toLine = (row: Row) => {
    const cells = columns.map(({ name, isDate }) => {
      const value = getKey(row, name) ?? null;
      if (value === null) return "";

      const isText = (typeof value === "string" && !isDate) || value instanceof Uint8Array;
      return isText ? textCell(cellText(value)) : plainCell(cellText(value));
    });
    if (!cells.some((cell) => cell !== "")) cells[0] = NULL_MARK;
    return `${cells.join(delimiter)}\n`;
  };

  const names =
    header && columns.length > 0 ? `${columns.map(({ name }) => textCell(name)).join(delimiter)}\n` : "";
  return {
    head: [Buffer.from((bom ? "\ufeff" : "") + names)],
    encode: rowEncoder(toLine),
    finish: async () => [],
  };
}
