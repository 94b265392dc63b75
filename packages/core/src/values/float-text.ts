// Hand-written for speed: vectors are most of the text that vecferry reads, and this reads their digits from bytes,
// four at a time. `Number` needs a string for each float and takes ten times as long.
import { splitDecimal } from "./decimal-text.ts";

const [COMMA, MINUS, POINT, ZERO, SPACE, CLOSE_LIST] = [0x2c, 0x2d, 0x2e, 0x30, 0x20, 0x5d];

/** A scanner looks this far ahead, so it leaves the floats that start in the last bytes of its input. */
export const LOOKAHEAD_BYTES = 32;

/** A shorter list is not worth a way of its own. */
export const MIN_LIST_BYTES = 96;

/**
 * Reads runs of floats as vectors usually have them: one digit, a point and 4 to 20 digits, each followed by a
 * comma or the end of the list. It stops at any other value, which the caller reads in a slower way.
 */
export class FloatScanner {
  /** The byte at which the next value starts or, once `closed` is true, the byte after the list. */
  at = 0;
  closed = false;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /**
   * Writes floats to `target` from `count` on, and returns the new count. It stops at a whole value too, which JSON
   * must mark as a float. Without a target it only checks and counts them.
   */
  scan(target: Float32Array | Float64Array | undefined, count: number): number {
    const { bytes, view } = this;
    const last = bytes.length - LOOKAHEAD_BYTES;
    // Up to 11 digits cannot come so close to the middle between two float32 values that rounding twice matters.
    const takesLong = !(target instanceof Float32Array);
    let { at } = this;
    let filled = count;
    this.closed = false;

    // Signs and lengths are random, so nothing branches on them.
    while (at < last) {
      const negative = +(bytes[at] === MINUS);
      const whole = (bytes[at + negative] as number) - ZERO;
      const fraction = at + negative + 2;
      const first = view.getInt32(fraction, true);
      if (whole >>> 0 > 9 || bytes[fraction - 1] !== POINT || digitMask(first) !== -1) break;

      const second = view.getInt32(fraction + 4, true);
      const third = view.getInt32(fraction + 8, true);
      const secondMask = digitMask(second);
      const thirdMask = digitMask(third) & (secondMask >> 31);
      let end = fraction + 4 + maskedBytes(secondMask) + maskedBytes(thirdMask);
      let tail = 0;

      if (thirdMask === -1) {
        if (!takesLong) break;
        const fourth = view.getInt32(fraction + 12, true);
        const fifth = view.getInt32(fraction + 16, true);
        const fourthMask = digitMask(fourth);
        const fifthMask = digitMask(fifth) & (fourthMask >> 31);
        end += maskedBytes(fourthMask) + maskedBytes(fifthMask);
        if (target) tail = fourDigits(fourth & fourthMask) * 1e4 + fourDigits(fifth & fifthMask);
      }

      const next = bytes[end];
      if (next !== COMMA && next !== CLOSE_LIST) break;

      if (target) {
        const head =
          (whole * 1e4 + fourDigits(first)) * 1e8 +
          (fourDigits(second & secondMask) * 1e4 + fourDigits(third & thirdMask));
        // One division of two exact numbers rounds correctly.
        const size = tail === 0 ? head / 1e12 : longFraction(head, tail);
        if (!(size > Math.floor(size))) break;
        target[filled] = size * (1 - 2 * negative);
      }

      filled++;
      at = end + 1;
      if (next === CLOSE_LIST) {
        this.closed = true;
        break;
      }
      at += +(bytes[at] === SPACE);
    }

    this.at = at;
    return filled;
  }
}

/** All bits of those of a word's four bytes that come before its first non-digit. */
function digitMask(word: number): number {
  const others = ((word + 0x46464646) | (word - 0x30303030)) & 0x80808080;
  return (((others & -others) >>> 7) - 1) | 0;
}

function maskedBytes(mask: number): number {
  return (32 - Math.clz32(mask)) >> 3;
}

/** The value of four digits in a little-endian word; a zero byte is the digit 0. */
function fourDigits(word: number): number {
  const digits = word & 0x0f0f0f0f;
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}

/** The upper half of a double's bits. Products of two such halves are exact (Dekker's method). */
function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1);
  return scaled - (scaled - value);
}

const DIVISOR = 1e20;
const DIVISOR_UPPER = upperHalf(DIVISOR);
const DIVISOR_LOWER = DIVISOR - DIVISOR_UPPER;

/**
 * The double nearest to `(head * 1e8 + tail) / 1e20`, whose numerator has more bits than a double. It corrects a
 * first quotient by its remainder, and gives NaN if the result is too close to the middle between two doubles.
 */
function longFraction(head: number, tail: number): number {
  const headUpper = upperHalf(head);
  const [larger, smaller] = [headUpper * 1e8, (head - headUpper) * 1e8];
  const sum = larger + smaller;
  const rest = larger - sum + smaller + tail;

  const quotient = sum / DIVISOR;
  const upper = upperHalf(quotient);
  const lower = quotient - upper;
  const product = quotient * DIVISOR;
  const productError =
    upper * DIVISOR_UPPER - product + upper * DIVISOR_LOWER + lower * DIVISOR_UPPER + lower * DIVISOR_LOWER;

  // The correction is off by two roundings at most. If the result is the same across that error, it is the nearest.
  const correction = (sum - product - productError + rest) / DIVISOR;
  const result = quotient + correction * (1 + 2 ** -50);
  return result === quotient + correction * (1 - 2 ** -50) ? result : Number.NaN;
}

/** Matches at its `lastIndex`. The groups are the fraction and the exponent. */
export const JSON_NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;

export function isJsonNumber(text: string): boolean {
  JSON_NUMBER.lastIndex = 0;
  return JSON_NUMBER.test(text) && JSON_NUMBER.lastIndex === text.length;
}

/**
 * @internal Reads the numbers between `[` at `start` and `]` at `end` into `target` from `count` on, each as the
 * nearest float32, and returns the new count. A `null`, which is how Qdrant writes what is not finite, becomes NaN
 * and is reported through `onNull`.
 */
export function parseFloat32List(
  bytes: Buffer,
  [start, end]: readonly [number, number],
  target: Float32Array,
  count: number,
  onNull: () => void,
): number {
  const scanner = new FloatScanner(bytes);
  let filled = count;

  for (scanner.at = start + 1; scanner.at <= end; scanner.at++) {
    filled = scanner.scan(target, filled);
    if (scanner.closed) break;

    const first = scanner.at;
    while (scanner.at < end && bytes[scanner.at] !== COMMA) scanner.at++;
    const token = bytes.toString("latin1", first, scanner.at).replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, "");
    if (token === "" && first === start + 1 && scanner.at === end) break;

    if (token === "null") onNull();
    target[filled++] = token === "null" ? Number.NaN : parseFloat32(token);
  }
  return filled;
}

/** The float32 nearest to the text. Going by way of a double rounds twice, which is wrong for a few values. */
function parseFloat32(text: string): number {
  if (!isJsonNumber(text)) throw new Error("a vector holds something that is not a number");

  const double = Number(text);
  const near = Math.fround(double);
  const far = 2 * double - near;
  if (near === double || Math.fround(far) !== far || !Number.isFinite(far)) return near;

  // The double lies halfway between two floats. Only the text can tell which is nearer.
  const { unscaled = 0n, scale = 0 } = splitDecimal(text) ?? {};
  const exact = unscaled * 2n ** 200n * 10n ** BigInt(Math.max(-scale, 0));
  const halfway = BigInt(double * 2 ** 200) * 10n ** BigInt(Math.max(scale, 0));
  if (exact === halfway) return near;
  return exact > halfway ? Math.max(near, far) : Math.min(near, far);
}
