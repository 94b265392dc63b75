// Hand-written for speed: JavaScript prints a float32 as a double, with twice the digits and far more slowly.

const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Room that `writeFloat32List` needs for a list of `length` floats.
 * @internal
 */
export function float32ListBytes(length: number): number {
  return length * 24 + 2;
}

/**
 * Writes finite floats as a JSON list, each with the fewest digits that give the same float32 back and always
 * with a fraction or an exponent. Returns the position after the list.
 * @internal
 */
export function writeFloat32List(bytes: Uint8Array, start: number, values: Float32Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = start;
  bytes[at++] = 0x5b;

  for (let index = 0; index < values.length; index++) {
    if (index > 0) bytes[at++] = 0x2c;
    const value = values[index] as number;
    at = writeFraction(view, at, value) || writeFloat32(bytes, at, value);
  }

  bytes[at++] = 0x5d;
  return at;
}

/** By a number below 1,000: its three digits as the bytes of a word, and how many zeros they end in. */
const TRIPLES = Int32Array.from({ length: 1000 }, (_, n) =>
  Buffer.from(`${String(n).padStart(3, "0")}\0`).readInt32LE(),
);
const END_ZEROS = Uint8Array.from(
  { length: 1000 },
  (_, n) => +(n % 10 === 0) + +(n % 100 === 0) + +(n === 0),
);

/**
 * The quick way for what embeddings are made of, sizes from 0.0001 to 1; for any other it returns 0. Signs and
 * lengths are random, so nothing branches on them.
 */
function writeFraction(view: DataView, start: number, value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-4 && size < 1)) return 0;

  const zeros = +(size < 0.1) + +(size < 0.01) + +(size < 0.001);
  const power = POWERS[9 + zeros] as number;
  const scaled = size * power;

  // Nine digits always suffice. Each shorter number takes their place if it reads back the same.
  let digits = (scaled + 0.5) | 0;
  const eight = ((scaled * 0.1 + 0.5) | 0) * 10;
  const seven = ((scaled * 0.01 + 0.5) | 0) * 100;
  const six = ((scaled * 0.001 + 0.5) | 0) * 1000;
  digits += (eight - digits) & (0 - Number(Math.fround(eight / power) === size));
  digits += (seven - digits) & (0 - Number(Math.fround(seven / power) === size));
  digits += (six - digits) & (0 - Number(Math.fround(six / power) === size));
  if (digits >= 1e9) return 0;

  view.setUint8(start, 0x2d);
  const at = start + +(value < 0);
  view.setInt32(at, 0x30302e30, true);
  view.setUint8(at + 4, 0x30);

  const high = (digits / 1e6) | 0;
  const middle = ((digits / 1000) | 0) - high * 1000;
  const low = digits - high * 1e6 - middle * 1000;
  const first = at + 2 + zeros;
  view.setInt32(first, TRIPLES[high] as number, true);
  view.setInt32(first + 3, TRIPLES[middle] as number, true);
  view.setInt32(first + 6, TRIPLES[low] as number, true);

  if (low !== 0) return first + 9 - (END_ZEROS[low] as number);
  return middle !== 0 ? first + 6 - (END_ZEROS[middle] as number) : first + 3 - (END_ZEROS[high] as number);
}

function writeFloat32(bytes: Uint8Array, start: number, value: number): number {
  const size = Math.abs(value);
  if (size < 1e-6 || size >= 1e6) return writeOutlier(bytes, start, value);

  // Six significant digits first; nine always suffice.
  let decimals = 1;
  while (size * (POWERS[decimals] as number) < 1e5) decimals++;

  let power = POWERS[decimals] as number;
  let digits = Math.floor(size * power + 0.5);
  while (Math.fround(digits / power) !== size) {
    power = POWERS[++decimals] as number;
    digits = Math.floor(size * power + 0.5);
  }

  let rest = digits | 0;
  while (decimals > 1 && rest % 10 === 0) {
    rest = (rest / 10) | 0;
    decimals--;
  }

  let wholeDigits = 1;
  while (rest >= (POWERS[decimals + wholeDigits] as number)) wholeDigits++;

  let first = start;
  if (value < 0) bytes[first++] = 0x2d;

  const point = first + wholeDigits;
  for (let at = point + decimals; at >= first; at--) {
    if (at === point) continue;
    const next = (rest / 10) | 0;
    bytes[at] = 0x30 + rest - next * 10;
    rest = next;
  }
  bytes[point] = 0x2e;

  return point + decimals + 1;
}

function writeOutlier(bytes: Uint8Array, start: number, value: number): number {
  const text = outlierText(value);
  for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
  return start + text.length;
}

function outlierText(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";

  for (let digits = 0; digits < 8; digits++) {
    const text = value.toExponential(digits);
    // A reader's last bit may be off for such exponents, so the text must not sit on a rounding edge.
    const read = Number(text);
    if (Math.fround(read * (1 + 1e-15)) === value && Math.fround(read * (1 - 1e-15)) === value) return text;
  }
  return value.toExponential(8);
}

const scratch = Buffer.allocUnsafeSlow(float32ListBytes(4096));

/** A list of finite floats as JSON text. */
export function float32ListText(values: Float32Array): string {
  const room = float32ListBytes(values.length);
  const bytes = room <= scratch.length ? scratch : Buffer.allocUnsafe(room);
  return bytes.toString("latin1", 0, writeFloat32List(bytes, 0, values));
}

/** The index of the first NaN or infinity, or -1. */
export function firstNonFinite(values: Float32Array): number {
  // No sum of finite float32 values overflows a double. Four sums run side by side.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let index = 0;
  for (; index + 3 < values.length; index += 4) {
    a += values[index] as number;
    b += values[index + 1] as number;
    c += values[index + 2] as number;
    d += values[index + 3] as number;
  }
  for (; index < values.length; index++) a += values[index] as number;

  return Number.isFinite(a + b + c + d) ? -1 : values.findIndex((value) => !Number.isFinite(value));
}
