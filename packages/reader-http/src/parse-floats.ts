// Hand-written for speed: vector text is most of an answer, and this reads it from bytes straight into float32.
import { splitDecimal } from "@vecferry/core";
import type { FloatSlab } from "@vecferry/core/qdrant";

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
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const quickUntil = Math.min(end, bytes.length - 16);
  let count = slab.at;

  for (let at = start + 1; at <= end; at++) {
    const first = at;

    // The quick way is for a digit, a point and 4 to 11 digits. So few cannot come close enough to the middle
    // between two floats for rounding twice to matter. Signs and lengths are random, so nothing branches on them.
    if (at < quickUntil) {
      const negative = +(bytes[at] === 0x2d);
      const whole = (bytes[at + negative] as number) - 0x30;
      const fraction = at + negative + 2;
      const high = view.getInt32(fraction, true);
      const middle = view.getInt32(fraction + 4, true);
      const low = view.getInt32(fraction + 8, true);

      const middleMask = digitMask(middle);
      const lowMask = digitMask(low) & (middleMask >> 31);
      const next = fraction + 4 + maskedBytes(middleMask) + maskedBytes(lowMask);

      const wellFormed =
        whole >>> 0 <= 9 && bytes[fraction - 1] === 0x2e && digitMask(high) === -1 && lowMask !== -1;
      if (wellFormed && (bytes[next] === 0x2c || next === end)) {
        const scaled =
          (whole * 1e4 + fourDigits(high)) * 1e8 +
          (fourDigits(middle & middleMask) * 1e4 + fourDigits(low & lowMask));
        floats[count++] = (scaled / 1e12) * (1 - 2 * negative);
        at = next;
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
