import { parseFloat32List } from "@vecferry/core";
import type { FloatSlab } from "@vecferry/core/qdrant";

/**
 * Reads the numbers between `[` at `start` and `]` at `end`. A `null`, which is how Qdrant writes what is not
 * finite, becomes NaN and is reported through `onNull`.
 */
export function parseFloats(
  bytes: Buffer,
  start: number,
  end: number,
  slab: FloatSlab,
  onNull: () => void,
): Float32Array {
  slab.reserve((end - start) >> 1);
  return slab.finish(parseFloat32List(bytes, [start, end], slab.floats, slab.at, onNull));
}
