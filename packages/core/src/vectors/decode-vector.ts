import { expected, valueError } from "../values/value-error.ts";
import { bytesFromText, ENCODING_REMEDY, unpackVector, type VectorEncoding } from "./vector-bytes.ts";
import { isVectorText, parseVectorText } from "./vector-text.ts";

/**
 * Decodes a vector that is stored as text, bytes or base64, or throws a value error. It gives a typed array, a
 * list of those for a multivector, or an object for a sparse vector. Any other value comes back unchanged.
 * @internal
 */
export function decodeVector(value: unknown, encoding?: VectorEncoding): unknown {
  if (value instanceof Uint8Array) {
    if (encoding) return unpackVector(value, encoding);
    throw valueError(
      `the vector is ${value.length} bytes, which may pack numbers of any type; ${ENCODING_REMEDY}`,
    );
  }
  if (typeof value !== "string") return value;

  const text = value.trim();
  if (isVectorText(text)) return parseVectorText(text);

  const bytes = bytesFromText(text);
  if (bytes && encoding) return unpackVector(bytes, encoding);
  if (!bytes) throw expected("a vector: a list of numbers, its text in brackets, or base64", value);
  throw valueError(
    `${expected("a vector: a list of numbers, or its text in brackets", value).message}; if that is packed numbers, ${ENCODING_REMEDY}`,
  );
}
