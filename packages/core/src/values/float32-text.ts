// Hand-written for speed: JavaScript prints a float32 as a double, with twice the digits and far more slowly.

const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Room that `writeFloat32List` needs for a list of `length` floats. */
export function float32ListBytes(length: number): number {
  return length * 24 + 2;
}

/**
 * Writes finite floats as a JSON list, each with the fewest digits that give the same float32 back and always
 * with a fraction or an exponent. Returns the position after the list.
 */
export function writeFloat32List(bytes: Uint8Array, start: number, values: Float32Array): number {
  let at = start;
  bytes[at++] = 0x5b;

  for (let index = 0; index < values.length; index++) {
    if (index > 0) bytes[at++] = 0x2c;
    at = writeFloat32(bytes, at, values[index] as number);
  }

  bytes[at++] = 0x5d;
  return at;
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

/** A list of finite floats as JSON text. */
export function float32ListText(values: Float32Array): string {
  const bytes = Buffer.allocUnsafe(float32ListBytes(values.length));
  return bytes.toString("latin1", 0, writeFloat32List(bytes, 0, values));
}

/** The index of the first NaN or infinity, or -1. */
export function firstNonFinite(values: Float32Array | Float64Array): number {
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (value - value !== 0) return index;
  }
  return -1;
}
