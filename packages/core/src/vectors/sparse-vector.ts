import { type Row, WholeFloat } from "../values/value.ts";
import { valueError } from "../values/value-error.ts";

/** A sparse vector whose indices count from 0. `size` is its number of dimensions, if its form states that. */
export type SparseEntries = { indices: number[]; values: Float64Array; size?: number };

/** The most dimensions that a sparse vector is spread over. It is Qdrant's limit, and above pgvector's. */
const MAX_DENSE_SIZE = 65_536;

const NUMERIC_TEXT = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** An element of a vector as a number. Anything that is neither a number nor the text of one gives NaN. */
export function elementNumber(item: unknown): number {
  if (typeof item === "number") return item;

  const numeric =
    typeof item === "string"
      ? NUMERIC_TEXT.test(item)
      : typeof item === "bigint" || item instanceof WholeFloat;
  return numeric ? Number(item) : Number.NaN;
}

/**
 * Reads an object such as `{"17": 0.25}`, and gives undefined for an object of any other form. A null is no entry,
 * since a struct column has a member for every index that any row uses.
 * @internal
 */
export function sparseFromMap(map: Row): SparseEntries | undefined {
  const indices: number[] = [];
  const values: number[] = [];

  for (const [key, member] of Object.entries(map)) {
    if (!/^\d+$/.test(key)) return undefined;
    if (member === null || member === undefined) continue;

    const value = elementNumber(member);
    if (Number.isNaN(value) && typeof member !== "number") return undefined;
    indices.push(Number(key));
    values.push(value);
  }
  return { indices, values: Float64Array.from(values) };
}

/**
 * The dense vector of `size` elements that a sparse one stands for.
 * @internal
 */
export function densify(
  { indices, values }: { indices: ArrayLike<number>; values: ArrayLike<number> },
  size: number,
): Float32Array {
  if (!Number.isInteger(size) || size < 0 || size > MAX_DENSE_SIZE) {
    throw valueError(
      `a dense vector has at most ${MAX_DENSE_SIZE} elements, not ${size}; map the column with sparse_vector_fields`,
    );
  }

  const dense = new Float32Array(size);
  for (let at = 0; at < indices.length; at++) {
    const index = indices[at] as number;
    if (index >= size) throw valueError(`the index ${index} is past the vector's size, ${size}`);
    dense[index] = values[at] as number;
  }
  return dense;
}
