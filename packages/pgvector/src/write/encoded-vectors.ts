// Finds the vectors that an input stores as text, such as `[0.5,0.25]`, or as objects, such as `{"17": 0.25}`.
import { columnType, type Row, type Value, vectors } from "@vecferry/core/connector";
import type { Field } from "apache-arrow";
import { MAX_ELEMENTS, MAX_SPARSE_SIZE } from "../types/vector-codecs.ts";
import { valueAt } from "./row-encoder.ts";

/** Whether a column's name and type leave it to its values to say if it holds vectors. */
export function mayEncodeVectors(field: Field): boolean {
  const isNamed = vectors.isNamedAsVector(field.name) || /sparse$/i.test(field.name);
  return isNamed && ["text", "json", "struct", "map"].includes(columnType(field).kind);
}

/** The type of a column whose sampled values are all vectors of one type. A later value that is none is a reject. */
export function encodedVectorType(field: Field, sample: readonly Row[]): string | undefined {
  if (!mayEncodeVectors(field)) return undefined;

  const values = sample.map((row) => valueAt(row, [field.name])).filter((value) => value !== null);
  const types = new Set(values.map(typeOf));
  return types.size === 1 ? [...types][0] : undefined;
}

function typeOf(value: Value): string | undefined {
  try {
    const decoded = vectors.decode(value);
    if (Array.isArray(decoded) || ArrayBuffer.isView(decoded)) {
      const { length } = vectors.dense(decoded);
      return length > 0 && length <= MAX_ELEMENTS ? "vector" : undefined;
    }
    return `sparsevec(${vectors.sparse(decoded).size ?? MAX_SPARSE_SIZE})`;
  } catch {
    return undefined;
  }
}
