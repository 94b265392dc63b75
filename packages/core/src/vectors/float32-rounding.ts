import { vectorNotices } from "./notices.ts";

export const ROUNDED_TO_FLOAT32 = vectorNotices.vector_rounded(
  "Vectors held more digits than float32 keeps, so their values were rounded to the nearest float32.",
);

/**
 * Whether a number has digits that float32 cannot keep. A fraction of up to nine digits, such as 0.1, has not:
 * that is how text formats spell a float32.
 * @internal
 */
export function losesDigitsInFloat32(value: number): boolean {
  if (Math.fround(value) === value || Number.isNaN(value)) return false;

  const size = Math.abs(value);
  if (size >= 2 ** 24 && size < 1e9) return true;
  if (size >= 1e9 || size < 1e-13) return Number(value.toPrecision(9)) !== value;

  // Powers of ten up to 1e22 are exact, so this is the same test as above without making text.
  let scale = 1e8;
  while (size * scale < 1e8) scale *= 10;
  while (size * scale >= 1e9) scale /= 10;
  return Math.round(size * scale) / scale !== size;
}

/** By a double's exponent: the largest exact power of ten that keeps all such doubles within nine digits, or NaN. */
const SCALES = Float64Array.from({ length: 2048 }, (_, exponent) => {
  const digits = Math.floor(9 - (exponent - 1022) * Math.log10(2));
  return digits >= 2 && digits <= 22 ? Number(`1e${digits}`) : Number.NaN;
});

/** Adding this to a small number and taking it away again rounds the number to a whole one. */
const ROUNDER = 1.5 * 2 ** 52;

/** `losesDigitsInFloat32` for a whole vector. It clears most floats from text without a branch, at a third of the cost. */
export function anyLosesDigitsInFloat32(values: Float64Array): boolean {
  const words = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);

  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    const scale = SCALES[((words[2 * index + 1] as number) >>> 20) & 0x7ff] as number;
    if ((value * scale + ROUNDER - ROUNDER) / scale !== value && losesDigitsInFloat32(value)) return true;
  }
  return false;
}
