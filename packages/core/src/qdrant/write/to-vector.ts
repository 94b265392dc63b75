import { firstNonFinite } from "../../values/float32-text.ts";
import { isList } from "../../values/to-json.ts";
import { isRecord, WholeFloat } from "../../values/value.ts";
import { describeValue, expected, valueError } from "../../values/value-error.ts";
import type { SparseVector, Vector, VectorKind } from "../point.ts";

const NUMERIC_TEXT = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
/** Qdrant's largest dimension. */
const MAX_SIZE = 65_536;

/** Room for the vectors of one point at a time: an allocation for each costs more than filling it. */
export class FloatScratch {
  private floats = new Float32Array(0);
  private used = 0;

  /** Gives up all that was taken. */
  clear(): this {
    this.used = 0;
    return this;
  }

  take(length: number): Float32Array {
    this.used += length;
    if (this.used > this.floats.length) this.floats = new Float32Array(this.used * 2);
    return this.floats.subarray(this.used - length, this.used);
  }
}

/** An Arrow vector or row, as `table.toArray()` gives them, becomes a list or an object. */
export function unwrap(value: unknown): unknown {
  const { toJSON } = (value ?? {}) as { toJSON?: unknown };
  return typeof toJSON === "function" && !ArrayBuffer.isView(value) && typeof value === "object"
    ? toJSON.call(value)
    : value;
}

/** True for an object that is one vector (sparse, or Spark ML's), not a set of named ones. */
export function isVectorObject(value: Record<string, unknown>): boolean {
  const keys = Object.keys(value);
  const known = keys.every((key) => ["type", "size", "indices", "values"].includes(key));
  return known && keys.includes("values") && (keys.includes("indices") || keys.includes("type"));
}

/**
 * A vector in any form that rows hold one. The value tells its own kind; `wanted` only decides what becomes of
 * a Spark ML vector, which stands for a dense one however it is stored.
 */
export function toVector(given: unknown, wanted: VectorKind | undefined, scratch?: FloatScratch): Vector {
  const value = unwrap(given);
  if (isList(value) && value.length === 0)
    throw valueError("the vector is empty; a named vector that a row lacks must be null");

  if (isList(value))
    return isList(unwrap(value[0]))
      ? Array.from(value, (row) => toFloats(unwrap(row), scratch))
      : toFloats(value, scratch);
  if (!isRecord(value) || !isVectorObject(value))
    throw expected("a vector: a list of numbers, or {indices, values}", value);

  if (value.indices === undefined || value.indices === null) {
    const dense = toFloats(unwrap(value.values), scratch);
    return wanted === "sparse" ? sparsify(dense) : dense;
  }

  const sparse = toSparse(value.indices, value.values);
  return wanted === "sparse" || value.size === undefined || value.size === null
    ? sparse
    : densify(sparse, Number(value.size));
}

function toFloats(value: unknown, scratch?: FloatScratch): Float32Array {
  if (!isList(value)) throw expected("a list of numbers", value);

  const floats =
    value instanceof Float32Array
      ? value
      : copyFloats(value, scratch?.take(value.length) ?? new Float32Array(value.length));
  const bad = firstNonFinite(floats);
  if (bad < 0) return floats;
  throw valueError(
    `element ${bad} is ${describeValue(value[bad])}; a vector holds finite numbers that fit float32`,
  );
}

/** Whatever is not a number becomes NaN, for the caller to find. */
function copyFloats(list: ArrayLike<unknown>, floats: Float32Array): Float32Array {
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    floats[index] = typeof item === "number" ? item : toNumber(item);
  }
  return floats;
}

function toNumber(item: unknown): number {
  const numeric =
    typeof item === "string"
      ? NUMERIC_TEXT.test(item)
      : typeof item === "bigint" || item instanceof WholeFloat;
  return numeric ? Number(item) : Number.NaN;
}

export function toSparse(givenIndices: unknown, givenValues: unknown): SparseVector {
  const list = unwrap(givenIndices);
  if (!isList(list)) throw expected("a list of sparse indices", list);

  const values = toFloats(unwrap(givenValues));
  if (list.length !== values.length)
    throw valueError(`the sparse vector has ${list.length} indices but ${values.length} values`);

  const indices = new Uint32Array(list.length);
  let ascending = true;
  for (let at = 0, previous = -1; at < list.length; at++) {
    const item = list[at];
    const index = typeof item === "number" ? item : toNumber(item);
    if (index >>> 0 !== index) throw expected("a sparse index from 0 to 4294967295", item);

    indices[at] = index;
    ascending &&= index > previous;
    previous = index;
  }

  const repeated = ascending
    ? undefined
    : indices
        .slice()
        .sort()
        .find((index, at, sorted) => index === sorted[at + 1]);
  if (repeated !== undefined)
    throw valueError(`the sparse index ${repeated} occurs twice; add its values together`);
  return { indices, values };
}

function sparsify(dense: Float32Array): SparseVector {
  const indices = Uint32Array.from(dense.keys()).filter((index) => dense[index] !== 0);
  return { indices, values: Float32Array.from(indices, (index) => dense[index] as number) };
}

function densify({ indices, values }: SparseVector, size: number): Float32Array {
  if (!Number.isInteger(size) || size < 0 || size > MAX_SIZE) {
    throw valueError(
      `a dense vector has at most ${MAX_SIZE} elements, not ${size}; map the column with sparse_vector_fields`,
    );
  }

  const dense = new Float32Array(size);
  indices.forEach((index, at) => {
    if (index >= size) throw valueError(`the index ${index} is past the vector's size, ${size}`);
    dense[index] = values[at] as number;
  });
  return dense;
}
