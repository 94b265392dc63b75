// Lets the JSON parser, which reads a string, hand a long list of floats to the scanner, which reads bytes.
import { FloatScanner, LOOKAHEAD_BYTES } from "./float-text.ts";

/** Shorter lists are not worth copying, and longer ones would keep much memory for good. */
const [MIN_LENGTH, MAX_LENGTH] = [96, 1024 * 1024];
/** The shortest float that the scanner takes, with its comma. */
const MIN_FLOAT_BYTES = 7;

const STARTS_WITH_FRACTION = /-?\d[.,]/y;

let bytes = Buffer.alloc(0);
let scanner = new FloatScanner(bytes);
let floats = new Float64Array(0);
/** The position in the text at which the loaded bytes start. */
let offset = 0;

/**
 * Prepares to read the items that start at `start`, if they look like a vector. The text up to the next `]` is
 * copied into memory that all parsers share, so the caller must stop scanning once it has parsed an inner list.
 */
export function loadFloatList(text: string, start: number): boolean {
  STARTS_WITH_FRACTION.lastIndex = start;
  if (!STARTS_WITH_FRACTION.test(text)) return false;

  const length = text.indexOf("]", start) + 1 - start;
  if (length < MIN_LENGTH || length > MAX_LENGTH) return false;

  if (bytes.length < length + 4 + LOOKAHEAD_BYTES) {
    bytes = Buffer.alloc(2 * length + LOOKAHEAD_BYTES);
    scanner = new FloatScanner(bytes);
    floats = new Float64Array(Math.ceil(bytes.length / MIN_FLOAT_BYTES));
  }
  offset = start;
  // Positions in the text and in the bytes agree only for ASCII.
  return bytes.write(text.slice(start, start + length), 0, length + 4) === length;
}

/**
 * Adds the floats from `start` on to `list`, or only checks them if there is none. It returns where they ended, and
 * whether their list ended there too.
 */
export function readFloatRun(start: number, list: unknown[] | undefined): { end: number; closed: boolean } {
  scanner.at = start - offset;
  const count = scanner.scan(list && floats, 0);
  if (list) for (let index = 0; index < count; index++) list.push(floats[index]);
  return { end: scanner.at + offset, closed: scanner.closed };
}
