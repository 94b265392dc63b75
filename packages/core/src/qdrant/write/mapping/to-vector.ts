import type { NoticeReport } from "../../../contract/notice.ts";
import { firstNonFinite } from "../../../values/float32-text.ts";
import { isList } from "../../../values/to-json.ts";
import { isRecord } from "../../../values/value.ts";
import { describeValue, expected, valueError } from "../../../values/value-error.ts";
import {
  anyLosesDigitsInFloat32,
  losesDigitsInFloat32,
  ROUNDED_TO_FLOAT32,
} from "../../../vectors/float32-rounding.ts";
import { densify, elementNumber, sparseFromMap } from "../../../vectors/sparse-vector.ts";
import type { SparseVector, Vector, VectorKind } from "../../point.ts";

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

/** What a conversion may use besides the value. */
export interface VectorContext {
  scratch?: FloatScratch;
  /** Takes a report for each way in which the row is changed. */
  changes?: NoticeReport[];
}

/**
 * A decoded vector in any form that rows hold one. The value tells its own kind; `wanted` only decides what becomes
 * of a vector that states its size, as Spark ML's and pgvector's do, since that also stands for a dense one.
 */
export function toVector(given: unknown, wanted: VectorKind | undefined, context: VectorContext): Vector {
  const value = unwrap(given);
  if (isList(value) && value.length === 0)
    throw valueError("the vector is empty; a named vector that a row lacks must be null");

  if (isList(value)) {
    if (!isList(unwrap(value[0]))) return toFloats(value, context);

    // A multivector counts as one vector, however many of its rows are rounded.
    const changes: NoticeReport[] = [];
    const rows = Array.from(value, (row) => toFloats(unwrap(row), { scratch: context.scratch, changes }));
    context.changes?.push(...changes.slice(0, 1));
    return rows;
  }

  const parts = isRecord(value) && (isVectorObject(value) ? value : sparseFromMap(value));
  if (!parts) throw expected("a vector: a list of numbers, {indices, values}, or {index: value}", value);

  if (parts.indices === undefined || parts.indices === null) {
    const dense = toFloats(unwrap(parts.values), context);
    return wanted === "sparse" ? sparsify(dense) : dense;
  }

  const sparse = toSparse(parts.indices, parts.values, context);
  return wanted === "sparse" || parts.size === undefined || parts.size === null
    ? sparse
    : densify(sparse, Number(parts.size));
}

function toFloats(value: unknown, context: VectorContext): Float32Array {
  if (!isList(value)) throw expected("a list of numbers", value);

  const floats = value instanceof Float32Array ? value : copyFloats(value, context);
  const bad = firstNonFinite(floats);
  if (bad < 0) return floats;
  throw valueError(
    `element ${bad} is ${describeValue(value[bad])}; a vector holds finite numbers that fit float32`,
  );
}

/** Whatever is not a number becomes NaN, for the caller to find. */
function copyFloats(list: ArrayLike<unknown>, { scratch, changes }: VectorContext): Float32Array {
  const floats = scratch?.take(list.length) ?? new Float32Array(list.length);
  if (list instanceof Float64Array) {
    floats.set(list);
    if (anyLosesDigitsInFloat32(list)) changes?.push(ROUNDED_TO_FLOAT32);
    return floats;
  }

  let rounded = false;
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    const number = typeof item === "number" ? item : elementNumber(item);
    floats[index] = number;
    if (!rounded && floats[index] !== number) rounded = losesDigitsInFloat32(number);
  }
  if (rounded) changes?.push(ROUNDED_TO_FLOAT32);
  return floats;
}

export function toSparse(givenIndices: unknown, givenValues: unknown, context: VectorContext): SparseVector {
  const list = unwrap(givenIndices);
  if (!isList(list)) throw expected("a list of sparse indices", list);

  const values = toFloats(unwrap(givenValues), context);
  if (list.length !== values.length)
    throw valueError(`the sparse vector has ${list.length} indices but ${values.length} values`);

  const indices = new Uint32Array(list.length);
  let ascending = true;
  for (let at = 0, previous = -1; at < list.length; at++) {
    const item = list[at];
    const index = typeof item === "number" ? item : elementNumber(item);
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
