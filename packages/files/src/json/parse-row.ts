import {
  expected,
  isRecord,
  parseJson,
  type Row,
  stringifyJson,
  type Value,
  VecferryError,
  valueError,
} from "@vecferry/core";
import { isLineLayout, parseRejectedLine } from "../csv/rejected-line.ts";

const REJECT_KEY = "vecferry_reject";
const REJECT_VERSION = 1;

/** A record's text without the space around it, or the byte-order mark that joining files leaves at its start. */
export function trimRecord(text: string): string {
  const trimmed = text.trim();
  return trimmed === "\x1a" ? "" : trimmed;
}

/** Parses one row. A line of a rejects file gives the row that it holds. */
export function parseRow(text: string): Row {
  const value = parseObject(text);
  if (!Object.hasOwn(value, REJECT_KEY)) return value;

  if (value[REJECT_KEY] !== REJECT_VERSION) {
    const problem = `it is a rejects file of version ${value[REJECT_KEY]}, and this vecferry reads ${REJECT_VERSION}`;
    throw new VecferryError("unsupported", `${problem}; upgrade vecferry`);
  }
  if (typeof value.row === "string") return parseMended(value.row, value.layout);
  if (isRecord(value.row)) return value.row;
  throw expected('an object under "row"', value.row);
}

function parseMended(text: string, layout: Value | undefined): Row {
  if (text.includes("\ufffd"))
    throw valueError("the row still holds \ufffd where its text could not be decoded");
  return isLineLayout(layout) ? parseRejectedLine(text, layout) : parseRow(text);
}

function parseObject(text: string): Row {
  if (/^(#|\/[/*]|```)/.test(text))
    throw valueError("JSON has no comments or Markdown fences; remove the line");

  let value: unknown;
  try {
    value = parseJson(text, { nonFinite: true });
  } catch (error) {
    throw valueError(VecferryError.from(error).message);
  }
  if (isRecord(value)) return value;
  throw expected("a JSON object", value);
}

/** The text of the row that a record holds, once it is checked. */
export function rowText(text: string): string {
  const value = parseObject(text);
  return Object.hasOwn(value, REJECT_KEY) ? stringifyJson(parseRow(text), { nonFinite: true }) : text;
}
