import { FloatSlab } from "../arrow/float-slab.ts";
import type { NoticeHandler } from "../contract/notice.ts";
import { isList } from "../values/to-json.ts";
import { isRecord } from "../values/value.ts";
import { describeValue, expected, valueError } from "../values/value-error.ts";
import { decodeVector } from "../vectors/decode-vector.ts";
import { losesDigitsInFloat32, ROUNDED_TO_FLOAT32 } from "../vectors/float32-rounding.ts";
import { densify, elementNumber, sparseFromMap } from "../vectors/sparse-vector.ts";
import { isNamedAsVector, soundsLikeVector } from "../vectors/vector-names.ts";
import { vectorColumnOptions, vectorColumnsOf } from "../vectors/vector-options.ts";

/** A sparse vector whose indices count from 0. `size` is its number of dimensions, if its form states that. */
export type SparseVector = { indices: number[]; values: Float32Array; size?: number };

/** What a sink needs in order to take vectors in every form in which people store them. */
export const vectors = {
  /** The options `vector_field` and `vector_encoding`, to spread into a sink's options. */
  options: vectorColumnOptions,
  /** Gives the sink's `vectorColumns` from those options. */
  columnsOf: vectorColumnsOf,
  /** Whether a column's name has a word for a vector in it. */
  soundsLikeVector,
  /** Whether a column's name ends with such a word, which is surer. */
  isNamedAsVector,
  /** Whether a number has digits that float32 cannot keep. `0.1` has none, since that is how text spells a float32. */
  losesDigitsInFloat32,
  /** Turns the text of a vector into its numbers, without rounding them. Other values come back unchanged. */
  decode: decodeVector,
  dense,
  sparse,
  /** Room for a source's decoded vectors. A batch whose vectors lie in one slab is built without a copy. */
  FloatSlab,
};

/** A dense vector of float32 from any of its forms. It throws a value error, and reports any rounding. */
function dense(value: unknown, onNotice?: NoticeHandler): Float32Array {
  const decoded = decodeVector(value);
  if (isList(decoded)) return toFloat32(decoded, onNotice);
  if (!isRecord(decoded) || typeof decoded.size !== "number") throw expected("a vector", value);
  return densify(sparse(decoded, onNotice), decoded.size);
}

/** A sparse vector of float32 from any of its forms, or from a dense vector. Its entries keep their order. */
function sparse(value: unknown, onNotice?: NoticeHandler): SparseVector {
  const decoded = decodeVector(value);
  if (isList(decoded)) {
    const indices = Array.from(decoded, (_, index) => index);
    return { indices, values: toFloat32(decoded, onNotice), size: decoded.length };
  }

  const parts = isRecord(decoded) ? (sparseFromMap(decoded) ?? decoded) : {};
  const { indices, values, size } = parts as Record<string, unknown>;
  if (!isList(indices) || !isList(values)) throw expected("a sparse vector", value);
  if (indices.length !== values.length) {
    throw valueError(`the sparse vector has ${indices.length} indices but ${values.length} values`);
  }

  return {
    indices: Array.from(indices, (item) => {
      const index = elementNumber(item);
      if (Number.isSafeInteger(index) && index >= 0) return index;
      throw expected("a whole number from 0 on as an index of the sparse vector", item);
    }),
    values: toFloat32(values, onNotice),
    size: typeof size === "number" ? size : undefined,
  };
}

function toFloat32(list: ArrayLike<unknown>, onNotice: NoticeHandler | undefined): Float32Array {
  if (list instanceof Float32Array) return list;

  const floats = new Float32Array(list.length);
  let rounded = false;
  for (let at = 0; at < list.length; at++) {
    const item = list[at];
    const number = elementNumber(item);
    if (Number.isNaN(number) && typeof item !== "number") {
      throw valueError(`element ${at} of the vector is ${describeValue(item)}, which is not a number`);
    }

    floats[at] = number;
    if (Number.isFinite(number) && !Number.isFinite(floats[at])) {
      throw valueError(`element ${at} of the vector, ${number}, is too large for float32`);
    }
    rounded ||= losesDigitsInFloat32(number);
  }

  if (rounded) onNotice?.(ROUNDED_TO_FLOAT32);
  return floats;
}
