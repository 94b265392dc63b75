import {
  type FloatListForm,
  float,
  integer,
  isList,
  isRecord,
  type Json,
  LIMITS,
  parseJson,
  parseTimestamp,
  type Value,
} from "@vecferry/core";

/** How a cell that holds null is written where an empty one would make a blank line. */
export const NULL_MARK = "\\N";

/** Text in a column of text; null in a column of anything else. */
export const NULL_WORD = /^(|NA|N\/A|#N\/A|n\/a|NULL|null|None|<NA>)$/;

const INTEGER = /^(0|-?[1-9]\d{0,19})$/;
const SHORT_NUMBER = /^(?:0|-?[1-9]\d*|-?(?:0|[1-9]\d*)\.\d+)$/;
const FLOAT = /^-?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const SPECIAL_FLOAT = /^([+-]?)(?:inf|Inf|Infinity)$|^(?:nan|NaN)$/;

/** The number that text spells, if nothing is lost by taking it for one: not `007`, nor more digits than fit. */
export function numberOf(text: string): Json | undefined {
  // Most cells are short plain numbers, for which nothing can be lost.
  if (text.length <= 15 && SHORT_NUMBER.test(text))
    return text.includes(".") ? float(Number(text)) : Number(text);

  if (INTEGER.test(text)) {
    const whole = BigInt(text);
    return whole >= -(2n ** 63n) && whole < 2n ** 64n ? integer(whole) : undefined;
  }

  if (!FLOAT.test(text)) {
    const special = SPECIAL_FLOAT.exec(text);
    return special ? Number(special[1] === undefined ? "NaN" : `${special[1]}Infinity`) : undefined;
  }

  const value = Number(text);
  const digits = text.replace(/[eE].*|\D/g, "").replace(/^0+/, "");
  if (!/[.eE]/.test(text) || !Number.isFinite(value) || (value === 0 && digits !== "")) return undefined;
  return digits.length <= 15 || keepsDigits(value, digits) ? float(value) : undefined;
}

function keepsDigits(value: number, digits: string): boolean {
  const significant = digits.slice(0, digits.search(/[1-9]0*$/) + 1);
  const spell = (text: string) => text.replace(/e.*|\D/g, "");
  if (significant.length > 100) return false;
  return [value.toExponential(), value.toExponential(significant.length - 1)]
    .map(spell)
    .includes(significant);
}

const GROUPED: Record<string, RegExp> = {
  ".": /^-?[1-9]\d{0,2}([,' \u00a0\u202f]\d{3})+(\.\d+)?$/,
  ",": /^-?[1-9]\d{0,2}([.' \u00a0\u202f]\d{3})+(,\d+)?$/,
};

/** A number's text with a decimal point and nothing between thousands; undefined if it has the other mark. */
export function withPlainMarks(text: string, mark: string): string | undefined {
  if (GROUPED[mark]?.test(text)) return text.replace(/[^\d-]/g, (found) => (found === mark ? "." : ""));
  return text.includes(mark === "." ? "," : ".") ? undefined : text.replace(",", ".");
}

/** `numberOf` under a decimal mark. */
export function markedNumberOf(text: string, mark: string): Json | undefined {
  return numberOf(mark === "." && SHORT_NUMBER.test(text) ? text : (withPlainMarks(text, mark) ?? ""));
}

export function booleanOf(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.length === 4 : undefined;
}

export function isIsoDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && parseTimestamp(text) !== undefined;
}

export function startsLikeVector(text: string): boolean {
  return /^(array\(|tensor\()?\[[\s[]*-?\.?\d+[.,\s]/.test(text);
}

/** NumPy prints only the ends of a long array. */
export function isAbbreviatedVector(text: string): boolean {
  return startsLikeVector(text) && /[\s,]\.\.\.,?\s+[-\d[]/.test(text);
}

/** A JSON list or object, or a list of numbers as NumPy or Python prints it. */
export function nestedOf(text: string, floatLists?: FloatListForm): Value | undefined {
  const inner = /^(?:array|tensor)\((\[.*\])(?:,\s*dtype=[\w.]+)?\)$/s.exec(text)?.[1] ?? text;
  if (!/^[[{]/.test(inner) || !/[\]}]$/.test(inner.slice(-1))) return undefined;

  const json = jsonOf(inner, floatLists);
  if (json !== undefined || inner[0] === "{") return isRecord(json) || isList(json) ? json : undefined;

  if (hasTooManyWords(inner)) return undefined;
  const bare = inner.replace(/np\.(?:float|int)\d+\(([^()]*)\)/g, "$1");
  // In [0,1 0,2] or [0,1; 0,2] the commas are decimal marks.
  const commaDecimals = /\d,\d/.test(bare) && /;|\d\s+-?\d/.test(bare) && !bare.includes(".");
  const numbers = (commaDecimals ? bare.replaceAll(",", ".").replaceAll(";", " ") : bare)
    .replace(/[^\s,[\]]+/g, jsonNumber)
    .replace(/(?<=[^\s,[])\s+(?=[^\s,\]])/g, ",");
  return jsonOf(numbers, floatLists);
}

/** Such a cell stays text, as one that is nested too deeply does. */
function hasTooManyWords(text: string): boolean {
  const gap = /[\s,;[\]]+/g;
  let gaps = 0;
  while (text.length > LIMITS.rowValues && gaps <= LIMITS.rowValues && gap.test(text)) gaps++;
  return gaps > LIMITS.rowValues;
}

function jsonNumber(token: string): string {
  const spelt = token
    .replace(/^\+/, "")
    .replace(/^(-?)\./, (_, sign) => `${sign}0.`)
    .replace(/\.(?!\d)/, ".0");
  if (FLOAT.test(spelt)) return spelt;
  return SPECIAL_FLOAT.test(token) ? String(numberOf(token)) : "?";
}

function jsonOf(text: string, floatLists: FloatListForm | undefined): Json | undefined {
  try {
    return parseJson(text, { nonFinite: true, floatLists });
  } catch {
    return undefined;
  }
}

/** What a bare cell would be taken for; undefined for text. */
export function literalOf(text: string): Value | undefined {
  return numberOf(text) ?? booleanOf(text) ?? nestedOf(text);
}
