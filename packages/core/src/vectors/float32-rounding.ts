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
