import type { NoticeReport } from "../../contract/notice.ts";
import { fromFloat16, toFloat16 } from "../../values/float16.ts";
import type { JsonObject } from "../../values/value.ts";
import { valueError } from "../../values/value-error.ts";
import { vectorNotices } from "../../vectors/notices.ts";
import { sumOfSquares } from "../point.ts";
import { writeNotices } from "./notices.ts";

const MAX_FLOAT16 = 65_504;
/** Qdrant leaves a vector alone whose squares add up to less than this. */
const NEARLY_ZERO = 2 ** -23;
/** The squares of a vector of length 1 add up to 1 only as closely as float32 can sum them. */
const UNIT_TOLERANCE = 1e-5;

/** Throws a value error for values that Qdrant would clamp or zero, and tells how it would change the others. */
type ValueCheck = (floats: Float32Array) => NoticeReport | undefined;

/** The check for a dense vector with these parameters. It is undefined if Qdrant stores any values as they are. */
export function valueCheck(name: string, { datatype, distance }: JsonObject): ValueCheck | undefined {
  const subject = name === "" ? "The collection" : `The collection's vector "${name}"`;
  const scaled = writeNotices.vector_scaled(
    `${subject} has the distance Cosine, which scales these vectors to length 1. To keep them as they are, write to a collection with the distance Dot or Euclid.`,
  );
  const rounded = vectorNotices.vector_rounded(
    `${subject} has the datatype float16, which rounds the values of these vectors.`,
  );

  function requireAll(floats: Float32Array, fits: (value: number) => boolean, range: string): undefined {
    const at = floats.findIndex((value) => !fits(value));
    if (at >= 0)
      throw valueError(`element ${at} is ${floats[at]}, but the collection stores ${datatype}: ${range}`);
  }

  if (datatype === "uint8")
    return (floats) => requireAll(floats, (value) => (value & 0xff) === value, "whole numbers from 0 to 255");

  // A cosine vector is scaled to length 1 before it is narrowed, so its elements may be of any size.
  if (distance === "Cosine") {
    return (floats) => {
      const squares = sumOfSquares(floats);
      // Qdrant sums the squares in float32, and stores zeros if that overflows.
      if (Math.fround(squares) === Infinity) {
        throw valueError(
          "the vector is too long for Qdrant to scale for the distance Cosine; divide it by its length first",
        );
      }

      const isScaled = squares >= NEARLY_ZERO && Math.abs(squares - 1) > UNIT_TOLERANCE;
      if (datatype !== "float16") return isScaled ? scaled : undefined;
      if (!isScaled) return fitsFloat16(floats) ? undefined : rounded;

      // A vector that was rounded to float16 misses length 1, and may yet be rounded back to itself.
      const length = Math.sqrt(squares);
      return floats.every((value) => fromFloat16(toFloat16(value / length)) === value) ? undefined : scaled;
    };
  }

  if (datatype !== "float16") return undefined;
  return (floats) => {
    requireAll(floats, (value) => Math.abs(value) <= MAX_FLOAT16, `at most ${MAX_FLOAT16}`);
    return fitsFloat16(floats) ? undefined : rounded;
  };
}

/** A float16 has 13 bits of fraction less than a float32, and is a multiple of 2^-24. */
function fitsFloat16(floats: Float32Array): boolean {
  const bits = new Uint32Array(floats.buffer, floats.byteOffset, floats.length);
  return floats.every(
    (value, at) => ((bits[at] as number) & 0x1fff) === 0 && Number.isInteger(value * 2 ** 24),
  );
}
