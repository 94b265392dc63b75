import { parseJson } from "../values/parse-json.ts";
import type { Row } from "../values/value.ts";
import { describeValue, valueError } from "../values/value-error.ts";
import { elementNumber, type SparseEntries } from "./sparse-vector.ts";

const CLOSING: Record<string, string> = { "[": "]", "{": "}", "(": ")" };
const NOT_FINITE = /^([+-]?)(nan|inf|infinity)$/i;
/** How NumPy 2 prints each element of a Python list. */
const NUMPY_SCALAR = /^np\.\w+\((.*)\)$/;
const PGVECTOR_SPARSE = /^\{([^{}]*)\}\s*\/\s*(\d+)$/;
const SPARK_SPARSE = /^\(\s*(\d+)\s*,\s*(\[[^\]]*\])\s*,\s*(\[[^\]]*\])\s*\)$/;
const INNER_LIST = /[[{(][^[\]{}()]*[\]})]/g;

/** Whether trimmed text begins as a printed vector does. Base64 never does. */
export function isVectorText(text: string): boolean {
  return Object.hasOwn(CLOSING, text.charAt(0));
}

/**
 * Reads a vector as JSON, PostgreSQL, pgvector, Python, NumPy or Spark prints it. The text of a JSON object gives
 * that object, which may be a sparse vector or several named ones.
 */
export function parseVectorText(text: string): Float64Array | Float64Array[] | SparseEntries | Row {
  const pgvector = PGVECTOR_SPARSE.exec(text);
  if (pgvector) return sparsePairs(pgvector[1] as string, 1, Number(pgvector[2]));

  const spark = SPARK_SPARSE.exec(text);
  if (spark) {
    const [indices, values] = [parseList(spark[2] as string), parseList(spark[3] as string)];
    return checkedSparse(Array.from(indices), values, Number(spark[1]));
  }

  const inside = insideBrackets(text);
  if (text.startsWith("{") && inside.includes(":")) {
    return inside.startsWith('"') ? parseObject(text) : sparsePairs(inside.replaceAll("'", ""), 0);
  }
  if (!isVectorText(inside)) return parseList(text);

  if (/[^\s,]/.test(inside.replace(INNER_LIST, "")))
    throw valueError(`${describeValue(text)} is neither a list of numbers nor a list of such lists`);
  return (inside.match(INNER_LIST) ?? []).map(parseList);
}

function insideBrackets(text: string): string {
  if (text.length > 1 && text.at(-1) === CLOSING[text.charAt(0)]) return text.slice(1, -1).trim();
  throw valueError(`${describeValue(text)} lacks its closing bracket; was the vector cut short?`);
}

function parseList(text: string): Float64Array {
  const inside = insideBrackets(text);
  if (inside === "") return new Float64Array(0);

  // Most vectors are JSON between their brackets, and the built-in parser is several times quicker than a split.
  try {
    const items: unknown[] = JSON.parse(`[${inside}]`);
    if (items.every((item) => typeof item === "number")) return new Float64Array(items);
  } catch {
    // The other spellings follow.
  }

  // Python ends a tuple of one element with a comma, and NumPy prints no commas at all.
  const items = inside.includes(",") ? inside.replace(/,$/, "").split(",") : inside.split(/\s+/);
  return Float64Array.from(items, parseElement);
}

function parseElement(item: string, index: number): number {
  const text = item
    .trim()
    .replace(NUMPY_SCALAR, "$1")
    .replace(/^(["'])(.*)\1$/, "$2");
  const number = elementNumber(text);
  if (!Number.isNaN(number)) return number;

  const [, sign, word] = NOT_FINITE.exec(text) ?? [];
  if (word) return word.toLowerCase() === "nan" ? Number.NaN : Number(`${sign}Infinity`);
  if (text === "...") {
    throw valueError(
      'the vector was saved with "..." in place of most of its elements, as NumPy prints a long array; export it again as a list',
    );
  }
  throw valueError(`element ${index} of the vector is ${describeValue(text)}, which is not a number`);
}

function parseObject(text: string): Row {
  try {
    return parseJson(text) as Row;
  } catch (error) {
    throw valueError(`${describeValue(text)} is not a vector (${(error as Error).message})`);
  }
}

/** Reads `index:value` pairs whose indices count from `first`. */
function sparsePairs(text: string, first: number, size?: number): SparseEntries {
  const pairs = text.trim() === "" ? [] : text.split(",").map((pair) => pair.split(":"));
  if (pairs.some((pair) => pair.length !== 2))
    throw valueError("each element of a sparse vector must be written as index:value");

  const indices = pairs.map(([index]) => elementNumber(index) - first);
  if (first === 1 && indices.includes(-1))
    throw valueError("the sparse vector has the index 0, but pgvector's indices count from 1");

  const values = Float64Array.from(pairs, ([, value = ""], at) => parseElement(value, at));
  return checkedSparse(indices, values, size);
}

function checkedSparse(indices: number[], values: Float64Array, size: number | undefined): SparseEntries {
  if (indices.length !== values.length)
    throw valueError(`the sparse vector has ${indices.length} indices but ${values.length} values`);
  if (new Set(indices).size < indices.length)
    throw valueError("an index of the sparse vector occurs twice; add its values together");

  const bad = indices.findIndex(
    (index) => !Number.isInteger(index) || index < 0 || index >= (size ?? Infinity),
  );
  if (bad >= 0)
    throw valueError(`element ${bad} of the sparse vector has an index that is not within the vector's size`);
  return size === undefined ? { indices, values } : { indices, values, size };
}
