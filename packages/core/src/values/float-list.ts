// Lets the JSON parser, which reads a string, hand a long list of floats to the scanner, which reads bytes.
import { FloatScanner, LOOKAHEAD_BYTES, MIN_LIST_BYTES } from "./float-text.ts";

/** A longer list would keep much memory for good. */
const MAX_LENGTH = 1024 * 1024;

const STARTS_WITH_FRACTION = /-?\d\./y;

/** Gathers the floats of one list at a time, in memory that is used again for the next. */
class FloatList {
  /** The position in the text after the last run of floats. */
  end = 0;

  private bytes = Buffer.alloc(0);
  private scanner = new FloatScanner(this.bytes);
  private floats = new Float64Array(0);
  private count = 0;
  /** The position in the text at which the bytes start. */
  private offset = 0;

  /** Begins a list whose items start at `start`, if they look like a vector. */
  begin(text: string, start: number): boolean {
    STARTS_WITH_FRACTION.lastIndex = start;
    if (!STARTS_WITH_FRACTION.test(text)) return false;

    const length = text.indexOf("]", start) + 1 - start;
    if (length < MIN_LIST_BYTES || length > MAX_LENGTH) return false;

    // One more character of four bytes must fit, so that text which is not ASCII always shows in the length.
    if (this.bytes.length < length + 4 + LOOKAHEAD_BYTES) {
      this.bytes = Buffer.alloc(2 * length + LOOKAHEAD_BYTES);
      this.scanner = new FloatScanner(this.bytes);
      this.floats = new Float64Array(length);
    }
    this.offset = start;
    this.count = 0;
    return this.bytes.write(text.slice(start, start + length), 0, length + 4) === length;
  }

  /** Reads the usual floats from `start` on, and returns whether the list ended with them. */
  scan(start: number, converts: boolean): boolean {
    const { scanner } = this;
    scanner.at = start - this.offset;
    this.count = scanner.scan(converts ? this.floats : undefined, this.count);
    this.end = scanner.at + this.offset;
    return scanner.closed;
  }

  add(value: number): void {
    this.floats[this.count++] = value;
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  toArray(): number[] {
    return floatArray(this.floats.subarray(0, this.count));
  }

  toTypedArray(): Float64Array {
    return this.floats.slice(0, this.count);
  }
}

/** Parsing is synchronous, and a parser takes its floats out before it goes into an inner list. */
export const floatList = new FloatList();

/** An array of floats that has no holes, whose copies are the quickest way to more such arrays. */
let blank = [0.5];

/** The floats as a plain array that holds its numbers unboxed. */
export function floatArray(floats: Float64Array): number[] {
  if (blank.length < floats.length) blank = Array.from(floats, () => 0.5);

  const list = blank.slice(0, floats.length);
  for (let index = 0; index < floats.length; index++) list[index] = floats[index] as number;
  return list;
}
