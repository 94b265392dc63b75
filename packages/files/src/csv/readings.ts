import { expected, float, integer, type Value, valueError } from "@vecferry/core";
import {
  booleanOf,
  isAbbreviatedVector,
  isIsoDate,
  markedNumberOf,
  NULL_WORD,
  nestedOf,
  withPlainMarks,
} from "./cell-value.ts";

interface Rule {
  wanted: string;
  /** Undefined for text that does not fit. */
  read(text: string): Value | undefined;
}

/** Where a schema says that a column holds numbers, `007` is 7, and digits past a float's own are rounded. */
function declaredNumber(mark: string): Rule {
  const read = (text: string) => {
    const plain = withPlainMarks(text, mark) ?? "";
    if (/^[+-]?\d{1,80}$/.test(plain)) return integer(BigInt(plain));

    const isFloat = /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain));
    return isFloat ? float(Number(plain)) : markedNumberOf(text, mark);
  };
  return { wanted: `a number with the decimal mark "${mark}" (see the option decimal)`, read };
}

/** The ways in which the cells of a column can be read. */
export const READINGS = {
  ".": { wanted: "a number", read: (text) => markedNumberOf(text, ".") },
  ",": { wanted: "a number with a decimal comma", read: (text) => markedNumberOf(text, ",") },
  "declared .": declaredNumber("."),
  "declared ,": declaredNumber(","),
  boolean: { wanted: "true or false", read: booleanOf },
  "declared boolean": {
    wanted: "true, false, 1 or 0",
    read: (text) => (/^[01]$/.test(text) ? text === "1" : booleanOf(text)),
  },
  date: { wanted: "a date such as 2024-03-05", read: (text) => (isIsoDate(text) ? text : undefined) },
  nested: { wanted: "a list or a JSON object", read: (text) => nestedOf(text, "typed") },
  text: { wanted: "text", read: (text) => text },
} satisfies Record<string, Rule>;

export type Reading = keyof typeof READINGS;

/** The value of a cell, or a value error. */
export function readCell(cell: string | undefined, reading: Reading): Value {
  if (cell === undefined || reading === "text") return cell ?? null;

  const text = cell.trim();
  const value = NULL_WORD.test(text) ? null : READINGS[reading].read(text);
  if (value !== undefined) return value;

  if (!isAbbreviatedVector(text)) throw expected(READINGS[reading].wanted, text);
  throw valueError(
    'NumPy left out the middle of this vector ("..."); save it again with .tolist(), or as Parquet',
  );
}
