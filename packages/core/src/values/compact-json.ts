// Hand-written for speed: a payload that is only passed on as text need not become objects and text again.
import { LIMITS } from "../limits.ts";

/** What the functions below return in place of an end. No byte stands there, so every caller gives up too. */
const UNUSUAL = -1;

/** No number of this many characters without an exponent is beyond a double. */
const LONGEST_NUMBER = 32;
/** A double keeps all digits of a number of this many characters. */
const SHORT_NUMBER = 15;
const SHORT_ESCAPES = new Set(Buffer.from('"\\bfnrt'));
const WORDS = ["true", "false", "null"].map((word) => Buffer.from(word));

const isDigit = (byte = 0) => byte >= 0x30 && byte <= 0x39;

/** What a receiver of the text takes, if it is stricter than the parser. */
export interface CompactRules {
  depth: number;
  takesLongNumber(bytes: Uint8Array, start: number, end: number): boolean;
}

const PARSER_RULES: CompactRules = { depth: LIMITS.depth, takesLongNumber: () => true };

/**
 * Where the object at `start` ends, if it is valid JSON within the limits. White space, exponents and anything else that
 * is rare give undefined, and are the parser's to judge. A repeated key passes, and so does a fraction such as `1.50`.
 * @internal
 */
export function compactObjectEnd(bytes: Uint8Array, start: number, rules = PARSER_RULES): number | undefined {
  const end = bytes[start] === 0x7b ? valueEnd(bytes, start, 0, rules) : UNUSUAL;
  return end === UNUSUAL || end - start > 2 * LIMITS.rowValues ? undefined : end;
}

function valueEnd(bytes: Uint8Array, at: number, depth: number, rules: CompactRules): number {
  const byte = bytes[at];
  if (byte === 0x22) return stringEnd(bytes, at);
  if (byte === 0x2d || isDigit(byte)) return numberEnd(bytes, at, rules);
  if (byte === 0x7b || byte === 0x5b)
    return depth < rules.depth ? containerEnd(bytes, at, depth + 1, rules) : UNUSUAL;

  const word = WORDS.find((each) => each[0] === byte);
  if (!word) return UNUSUAL;
  for (let index = 1; index < word.length; index++) if (bytes[at + index] !== word[index]) return UNUSUAL;
  return at + word.length;
}

function containerEnd(bytes: Uint8Array, start: number, depth: number, rules: CompactRules): number {
  const isObject = bytes[start] === 0x7b;
  const close = isObject ? 0x7d : 0x5d;
  if (bytes[start + 1] === close) return start + 2;

  let at = start;
  do {
    if (isObject) {
      // JavaScript moves keys that are integers to the front.
      if (bytes[at + 1] !== 0x22 || isDigit(bytes[at + 2])) return UNUSUAL;
      at = stringEnd(bytes, at + 1);
      if (bytes[at] !== 0x3a) return UNUSUAL;
    }
    at = valueEnd(bytes, at + 1, depth, rules);
  } while (bytes[at] === 0x2c);

  return bytes[at] === close ? at + 1 : UNUSUAL;
}

function stringEnd(bytes: Uint8Array, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte === 0x22) return at + 1;
    if (byte < 0x20 || (byte === 0x5c && !SHORT_ESCAPES.has(bytes[++at] as number))) break;
  }
  return UNUSUAL;
}

function numberEnd(bytes: Uint8Array, start: number, rules: CompactRules): number {
  const first = bytes[start] === 0x2d ? start + 1 : start;
  let at = first;
  while (isDigit(bytes[at])) at++;

  const hasFraction = bytes[at] === 0x2e && isDigit(bytes[at + 1]);
  const oddZero = bytes[first] === 0x30 && (at > first + 1 || (first > start && !hasFraction));
  if (at === first || oddZero) return UNUSUAL;

  if (hasFraction) for (at++; isDigit(bytes[at]); ) at++;
  if (at - start <= SHORT_NUMBER) return at;
  return at - start <= LONGEST_NUMBER && rules.takesLongNumber(bytes, start, at) ? at : UNUSUAL;
}
