// Hand-written for speed: vector text is most of an answer, and this reads it from bytes straight into float32.
import { splitDecimal } from "@vecferry/core";
import type { FloatSlab } from "@vecferry/core/qdrant";

const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/**
 * Reads the numbers between `[` at `start` and `]` at `end`. A `null`, which is how Qdrant writes what is not
 * finite, becomes NaN and is reported through `onNull`.
 */
export function parseFloats(
  bytes: Buffer,
  start: number,
  end: number,
  slab: FloatSlab,
  onNull: () => void,
): Float32Array {
  slab.reserve((end - start) >> 1);
  const { floats } = slab;
  let count = slab.at;

  for (let at = start + 1; at <= end; at++) {
    const first = at;
    let byte = bytes[at] as number;
    // Signs are random, so a branch here would be mispredicted half the time.
    const negative = +(byte === 0x2d);
    at += negative;

    // The quick way is for a digit, a point, and up to nine more digits after at most two zeros. So few digits
    // cannot come close enough to the middle between two floats for rounding twice to matter.
    const whole = (bytes[at] as number) - 0x30;
    if (whole >>> 0 <= 9 && bytes[at + 1] === 0x2e) {
      const point = at + 1;
      let fraction = 0;
      at += 2;
      for (byte = bytes[at] as number; (byte - 0x30) >>> 0 <= 9; byte = bytes[++at] as number)
        fraction = (fraction * 10 + byte - 0x30) | 0;

      const digits = at - point - 1;
      const zeros = bytes[point + 1] !== 0x30 ? 0 : bytes[point + 2] !== 0x30 ? 1 : 2;
      if (digits > 0 && digits - zeros <= 9 && (byte === 0x2c || at === end)) {
        const power = POWERS[digits] as number;
        floats[count++] = ((whole * power + fraction) / power) * (1 - 2 * negative);
        continue;
      }
    }

    while (at < end && bytes[at] !== 0x2c) at++;
    const token = bytes.toString("latin1", first, at).replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, "");
    if (token === "" && first === start + 1 && at === end) break;

    if (token === "null") onNull();
    floats[count++] = token === "null" ? Number.NaN : parseFloat32(token);
  }
  return slab.finish(count);
}

/** The float32 nearest to the text. Going by way of a double rounds twice, which is wrong for a few values. */
function parseFloat32(text: string): number {
  if (!NUMBER.test(text)) throw new Error("a vector holds something that is not a number");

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
