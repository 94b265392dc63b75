import {
  expected,
  type FloatListForm,
  isRecord,
  parseJson,
  type Row,
  stringifyJson,
  type Value,
  VecferryError,
  valueError,
} from "@vecferry/core";
import { isLineLayout, parseRejectedLine } from "../csv/rejected-line.ts";

export const REJECT_KEY = "vecferry_reject";
const REJECT_VERSION = 1;

/** A record's text without the space around it, or the byte-order mark that joining files leaves at its start. */
export function trimRecord(text: string): string {
  const trimmed = text.trim();
  return trimmed === "\x1a" ? "" : trimmed;
}

/** Parses one row. A line of a rejects file gives the row that it holds. */
export function parseRow(text: string, floatLists?: "typed"): Row {
  const value = parseObject(text, floatLists);
  if (!Object.hasOwn(value, REJECT_KEY)) return value;

  if (value[REJECT_KEY] !== REJECT_VERSION) {
    const problem = `it is a rejects file of version ${value[REJECT_KEY]}, and this vecferry reads ${REJECT_VERSION}`;
    throw new VecferryError("unsupported", `${problem}; upgrade vecferry`);
  }
  if (typeof value.row === "string") return parseMended(value.row, value.layout);
  if (isRecord(value.row)) return value.row;
  throw expected('an object under "row"', value.row);
}

/** `added` in a layout holds what was to be added to the row from another file: its vector. */
function parseMended(text: string, layout: Value | undefined): Row {
  if (text.includes("\ufffd"))
    throw valueError("the row still holds \ufffd where its text could not be decoded");

  const row = isLineLayout(layout) ? parseRejectedLine(text, layout) : parseRow(text);
  return isRecord(layout) && typeof layout.added === "string"
    ? { ...row, ...parseObject(layout.added) }
    : row;
}

/** The text of the row that a member of an object stands for, such as `"a":{"year":1995}` or `"a":[0.5,0.25]`. */
export function keyedRowText(member: string): string {
  const [key, value] = Object.entries(parseObject(`{${member}}`))[0] as [string, Value];
  const stringify = (row: Row) => stringifyJson(row, { nonFinite: true });
  if (!isRecord(value)) return stringify({ id: key, [Array.isArray(value) ? "vector" : "value"]: value });
  if (!Object.hasOwn(value, "id")) return stringify({ id: key, ...value });
  if (String(value.id) === key) return stringify(value);

  if (Object.hasOwn(value, "key"))
    throw valueError(`the row under "${key}" has both an id and a key of its own`);
  return stringify({ key, ...value });
}

function parseObject(text: string, floatLists?: FloatListForm): Row {
  if (/^(#|\/[/*]|```)/.test(text))
    throw valueError("JSON has no comments or Markdown fences; remove the line");

  let value: unknown;
  try {
    value = parseJson(text, { nonFinite: true, floatLists });
  } catch (error) {
    throw valueError(VecferryError.from(error).message);
  }
  if (isRecord(value)) return value;
  throw expected("a JSON object", value);
}

/** The text of the row that a record holds, once it is checked. */
export function rowText(text: string): string {
  const value = parseObject(text, "skipped");
  return Object.hasOwn(value, REJECT_KEY) ? stringifyJson(parseRow(text), { nonFinite: true }) : text;
}

/** A row with the same keys and types as a record's, in which long lists of floats are cut short. */
export function rowForTypes(text: string): Row {
  const value = parseObject(text, "skipped");
  return Object.hasOwn(value, REJECT_KEY) ? parseRow(text) : value;
}
