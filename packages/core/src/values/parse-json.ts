// Hand-written for exactness: on Node 20, JSON.parse rounds integers above 2^53 and reads 1.0 as 1.
import { LIMITS, TOO_MANY_VALUES } from "../limits.ts";
import { VecferryError } from "../vecferry-error.ts";
import { floatArray, floatList } from "./float-list.ts";
import { JSON_NUMBER } from "./float-text.ts";
import { float, integer, type Json, type JsonObject, setKey } from "./value.ts";

/** @internal How the parser gives a long list of floats, if not as a plain array. */
export type FloatListForm = "typed" | "skipped";

export interface ParseJsonOptions {
  /** Accept `NaN`, `Infinity` and `-Infinity`, as Python writes them. */
  nonFinite?: boolean;
  /**
   * @internal How a long list of floats is given, if not as an array. `typed` is a Float64Array, for a caller that
   * builds a column. `skipped` is for one that only checks the text or infers its types: the floats are checked but
   * not converted, and one float stands for them.
   */
  floatLists?: FloatListForm;
  /** @internal Lists of floats that were taken out of the text, in their order. `LIST_MARK` stands for each. */
  markedLists?: readonly Float64Array[];
  /** @internal The text is vecferry's own and no single row, so the limit on a row's values does not apply. */
  unlimited?: boolean;
}

/**
 * JSON allows this character neither in a string nor outside one. So if a list is taken out of a place where it was no
 * value, or if the text held the character before, the text fails to parse.
 * @internal
 */
export const LIST_MARK = "\u0001";

/** Stands for the floats of a list that was skipped, since only their type is wanted. */
const ANY_FRACTION = 0.5;

// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them in a string
const PLAIN_STRING = /[^"\\\u0000-\u001f]*"/y;

const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

const WORDS: readonly [string, Json][] = [
  ["true", true],
  ["false", false],
  ["null", null],
];
const PYTHON_WORDS: readonly [string, Json][] = [
  ...WORDS,
  ["NaN", Number.NaN],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
];

/** Parses JSON without changing a number: large integers become bigints, and `1.0` a `WholeFloat`. */
export function parseJson(text: string, options?: ParseJsonOptions): Json {
  if (!options?.unlimited && text.length > 2 * LIMITS.rowValues && hasTooManyValues(text)) {
    throw new VecferryError("limit_exceeded", `the JSON holds ${TOO_MANY_VALUES}`);
  }

  const parser = new Parser(
    text,
    options?.nonFinite ? PYTHON_WORDS : WORDS,
    options?.floatLists,
    options?.markedLists,
  );
  const value = parser.value(0);

  parser.peek();
  if (parser.at < text.length) parser.fail();
  return value;
}

/** Counts without building anything: each element or member follows a comma, or is the first after a bracket. */
function hasTooManyValues(text: string): boolean {
  let values = 0;
  let previous = 0;

  for (let at = 0; at < text.length && values <= LIMITS.rowValues; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20) continue;

    const first = (previous === 0x5b || previous === 0x7b) && code !== 0x5d && code !== 0x7d;
    if (first || code === 0x2c) values++;
    if (code === 0x22) at = closingQuote(text, at);
    previous = code;
  }
  return values > LIMITS.rowValues;
}

/** Where the string that opens at `start` closes; the text's length or more if it never does. */
function closingQuote(text: string, start: number): number {
  let end = start + 1;
  while (end < text.length && text.charCodeAt(end) !== 0x22) end += text.charCodeAt(end) === 0x5c ? 2 : 1;
  return end;
}

class Parser {
  at = 0;
  private marks = 0;

  constructor(
    private readonly text: string,
    private readonly words: readonly [string, Json][],
    private readonly floatLists: ParseJsonOptions["floatLists"],
    private readonly markedLists: ParseJsonOptions["markedLists"],
  ) {}

  fail(): never {
    const found = this.at < this.text.length ? JSON.stringify(this.text[this.at]) : "end";
    throw new VecferryError("corrupt_input", `invalid JSON: unexpected ${found} at character ${this.at + 1}`);
  }

  /** The next character that is not white space. */
  peek(): number {
    let code = this.text.charCodeAt(this.at);
    while (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09) {
      code = this.text.charCodeAt(++this.at);
    }
    return code;
  }

  value(depth: number): Json {
    const code = this.peek();
    if (code === 0x22) return this.string();
    if (code === 0x01 && depth < LIMITS.depth) return this.markedList();
    if (code !== 0x7b && code !== 0x5b) return this.decimal() ?? this.number() ?? this.word();

    if (depth >= LIMITS.depth) {
      throw new VecferryError("limit_exceeded", `the JSON is nested deeper than ${LIMITS.depth} levels`);
    }
    this.at++;
    return code === 0x7b ? this.object(depth + 1) : this.list(depth + 1);
  }

  private accept(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  private object(depth: number): JsonObject {
    const object: JsonObject = {};
    if (this.accept(0x7d)) return object;

    do {
      if (this.peek() !== 0x22) this.fail();
      const key = this.string();
      if (!this.accept(0x3a)) this.fail();
      setKey(object, key, this.value(depth));
    } while (this.accept(0x2c));

    return this.accept(0x7d) ? object : this.fail();
  }

  private list(depth: number): Json[] {
    const list: Json[] = [];
    if (this.accept(0x5d)) return list;

    return floatList.begin(this.text, this.at) ? this.floats(depth) : this.items(list, depth);
  }

  /** Adds the remaining items of a list to those that `list` has. */
  private items(list: Json[], depth: number): Json[] {
    do list.push(this.value(depth));
    while (this.accept(0x2c));

    return this.accept(0x5d) ? list : this.fail();
  }

  /** A list that starts like a vector. From its first item that is not a fraction, it is parsed as any other list. */
  private floats(depth: number): Json[] {
    const converts = this.floatLists !== "skipped";
    const gathered = () => (converts ? floatList.toArray() : floatList.isEmpty ? [] : [ANY_FRACTION]);

    for (;;) {
      const closed = floatList.scan(this.at, converts);
      this.at = floatList.end;
      if (closed) break;

      this.peek();
      const start = this.at;
      const value = this.decimal() ?? this.number();
      if (typeof value !== "number" || Number.isInteger(value)) {
        this.at = start;
        return this.items(gathered(), depth);
      }

      floatList.add(value);
      if (this.accept(0x5d)) break;
      if (!this.accept(0x2c)) this.fail();
      this.peek();
    }
    return this.floatLists === "typed" ? (floatList.toTypedArray() as unknown as Json[]) : gathered();
  }

  private markedList(): Json[] {
    const floats = this.markedLists?.[this.marks++] ?? this.fail();
    this.at++;

    if (this.floatLists === "skipped") return [ANY_FRACTION];
    return this.floatLists === "typed" ? (floats as unknown as Json[]) : floatArray(floats);
  }

  private string(): string {
    const { text } = this;
    const start = this.at;

    PLAIN_STRING.lastIndex = start + 1;
    if (PLAIN_STRING.test(text)) {
      this.at = PLAIN_STRING.lastIndex;
      return text.slice(start + 1, this.at - 1);
    }

    const end = closingQuote(text, start);
    try {
      const value: string = JSON.parse(text.slice(start, end + 1));
      this.at = end + 1;
      return value;
    } catch {
      const problem = end < text.length ? "has a bad escape or a raw control character" : "never ends";
      throw new VecferryError(
        "corrupt_input",
        `invalid JSON: the string at character ${start + 1} ${problem}`,
      );
    }
  }

  /** The quick way for a short integer, or a number such as -0.0123, of which vectors are made. It gives up on any other. */
  private decimal(): Json | undefined {
    const { text } = this;
    const first = text.charCodeAt(this.at) === 0x2d ? this.at + 1 : this.at;
    let at = first;
    let point = -1;
    let digits = 0;
    let code = text.charCodeAt(at);

    for (; (code >= 0x30 && code <= 0x39) || (code === 0x2e && point < 0); code = text.charCodeAt(++at)) {
      if (code === 0x2e) point = at;
      else digits = digits * 10 + (code - 0x30);
    }

    const wholeDigits = (point < 0 ? at : point) - first;
    const leadingZero = wholeDigits > 1 && text.charCodeAt(first) === 0x30;
    if (wholeDigits === 0 || point === at - 1 || leadingZero || (code | 0x20) === 0x65 || at - first > 23)
      return undefined;

    if (point < 0) {
      const negative = first > this.at;
      if (wholeDigits > 15 || (negative && digits === 0)) return undefined;
      this.at = at;
      return negative ? -digits : digits;
    }

    // One division of two exact numbers rounds correctly.
    const size =
      digits < 2 ** 53 ? digits / (POWERS[at - point - 1] as number) : Number(text.slice(first, at));
    const value = first > this.at ? -size : size;
    this.at = at;
    return float(value);
  }

  private number(): Json | undefined {
    JSON_NUMBER.lastIndex = this.at;
    const match = JSON_NUMBER.exec(this.text);
    if (!match) return undefined;

    const [token, fraction, exponent] = match;
    const value = Number(token);
    this.at = JSON_NUMBER.lastIndex;

    if (fraction === undefined && exponent === undefined && token !== "-0") {
      return Number.isSafeInteger(value) ? value : integer(BigInt(token));
    }
    if (Number.isFinite(value)) return float(value);
    throw new VecferryError("corrupt_input", `the number ${token.slice(0, 40)} is beyond a 64-bit float`);
  }

  private word(): Json {
    const word = this.words.find(([name]) => this.text.startsWith(name, this.at)) ?? this.fail();
    this.at += word[0].length;
    return word[1];
  }
}
