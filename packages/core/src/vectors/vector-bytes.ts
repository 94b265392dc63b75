import { fromFloat16 } from "../values/float16.ts";
import { valueError } from "../values/value-error.ts";

export const VECTOR_ENCODINGS = ["float32", "float16", "bfloat16", "float64", "uint8"] as const;

/** The type of the numbers that are packed, in little-endian order, in a vector's bytes. */
export type VectorEncoding = (typeof VECTOR_ENCODINGS)[number];

const WIDTHS: Record<VectorEncoding, number> = { float32: 4, float16: 2, bfloat16: 2, float64: 8, uint8: 1 };

const BASE64 = /^[\w+/-]+={0,2}$/;
/** How PostgreSQL prints a `bytea`. */
const HEX = /^\\x[0-9a-f]*$/i;

export const ENCODING_REMEDY = "set vector_encoding to float32, float16, bfloat16, float64 or uint8";

/** The bytes that base64 or PostgreSQL's hex text spells. It is undefined for any other text. */
export function bytesFromText(text: string): Uint8Array | undefined {
  if (HEX.test(text)) return text.length % 2 === 0 ? Buffer.from(text.slice(2), "hex") : undefined;

  // Node's decoder passes over what it does not understand, so the text is checked first.
  const compact = text.replace(/\r?\n/g, "");
  const whole = compact.endsWith("=") ? compact.length % 4 === 0 : compact.length % 4 !== 1;
  return whole && BASE64.test(compact) ? Buffer.from(compact, "base64") : undefined;
}

export function unpackVector(bytes: Uint8Array, encoding: VectorEncoding): Float32Array | Float64Array {
  const width = WIDTHS[encoding];
  if (bytes.length % width !== 0) {
    throw valueError(
      `the vector has ${bytes.length} bytes, which is not a whole number of ${encoding} values; check vector_encoding`,
    );
  }
  if (encoding === "uint8") return new Float32Array(bytes);

  // A typed array must start at a multiple of its width, which a cell's bytes need not.
  const { buffer } = new Uint8Array(bytes);
  if (encoding === "float32") return new Float32Array(buffer);
  if (encoding === "float64") return new Float64Array(buffer);

  const halves = new Uint16Array(buffer);
  const floats = new Float32Array(halves.length);
  const bits = new Uint32Array(floats.buffer);
  for (let index = 0; index < halves.length; index++) {
    const half = halves[index] as number;
    if (encoding === "bfloat16") bits[index] = half << 16;
    else floats[index] = fromFloat16(half);
  }
  return floats;
}
