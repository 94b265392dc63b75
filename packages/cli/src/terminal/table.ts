import { getKey, isList, isRecord, type Row, stringifyJson, type Value, WholeFloat } from "@vecferry/core";
import stringWidth from "string-width";
import { printableLine } from "./printable.ts";

const GAP = "  ";
const MIN_WIDTH = 8;
/** A list of numbers longer than this is shown by its first few and its length. */
const SHORT_LIST = 4;

export interface TableLayout {
  /** Shorten vectors, and cut cells so that a line takes about this many columns. Without it, nothing is cut. */
  fit?: number;
}

/** The lines of a table. `names` come first, then any other keys that the rows have. */
export function tableLines(
  rows: readonly Row[],
  names: readonly string[],
  { fit }: TableLayout = {},
): string[] {
  const columns = [...new Set([...names, ...rows.flatMap(Object.keys)])].map((name) => {
    const values = rows.map((row) => getKey(row, name));
    const cells = [name, ...values.map((value) => cellText(value, fit !== undefined))].map(printableLine);
    const texts = fit === undefined ? cells : cells.map((cell) => cell.slice(0, fit * 4).toWellFormed());

    const numeric = values.some(isNumber) && values.every((value) => value == null || isNumber(value));
    return { texts, numeric, width: texts.reduce((most, text) => Math.max(most, stringWidth(text)), 1) };
  });
  if (fit !== undefined) narrow(columns, fit);

  const line = (cell: (column: (typeof columns)[number]) => string) => columns.map(cell).join(GAP).trimEnd();
  const rowLine = (index: number) =>
    line(({ texts, width, numeric }) => pad(texts[index] ?? "", width, numeric));
  return [rowLine(0), line(({ width }) => "─".repeat(width)), ...rows.map((_, index) => rowLine(index + 1))];
}

function isNumber(value: unknown): boolean {
  return typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat;
}

function cellText(value: Value | undefined, brief: boolean): string {
  if (value === undefined) return "";
  if (typeof value === "string") return value;
  return brief ? briefText(value) : stringifyJson(value, { nonFinite: true });
}

function briefText(value: Value): string {
  if (isRecord(value)) {
    const members = Object.entries(value).map(([key, member]) => `${key || '""'}: ${briefText(member)}`);
    return `{${members.join(", ")}}`;
  }
  if (!isList(value) || value instanceof Uint8Array) return stringifyJson(value, { nonFinite: true });

  const list = value as ArrayLike<Value>;
  const vector = list.length > SHORT_LIST && (isNumber(list[0]) || isList(list[0]));
  if (!vector && !Array.isArray(value))
    return stringifyJson(value, { nonFinite: true }).replaceAll(",", ", ");

  const shown = Array.from({ length: vector ? 2 : list.length }, (_, index) => list[index] as Value);
  const items = shown.map((item) => (vector && typeof item === "number" ? rounded(item) : briefText(item)));
  return vector ? `[${items.join(", ")}, … ${list.length} in all]` : `[${items.join(", ")}]`;
}

function rounded(number: number): string {
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(3)));
}

/** Takes room from the widest columns first. A number is never cut, since part of one misleads. */
function narrow(columns: { width: number; numeric: boolean }[], fit: number): void {
  const flexible = columns.filter(({ numeric }) => !numeric);
  let excess = columns.reduce((sum, { width }) => sum + width + GAP.length, -GAP.length) - fit;

  for (let cap = Math.max(0, ...flexible.map(({ width }) => width)); excess > 0 && cap > MIN_WIDTH; cap--) {
    for (const column of flexible) {
      if (column.width === cap && excess-- > 0) column.width--;
    }
  }
}

function pad(text: string, width: number, right: boolean): string {
  const shown = stringWidth(text) > width ? cut(text, width) : text;
  const padding = " ".repeat(Math.max(0, width - stringWidth(shown)));
  return right ? padding + shown : shown + padding;
}

function cut(text: string, width: number): string {
  let kept = "";
  let used = 1;

  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += stringWidth(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}
