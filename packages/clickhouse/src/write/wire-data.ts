// Measuring, joining and hashing the few layouts that an insert sends.
import { crc32 } from "node:zlib";
import { assemble, buildData, childFields, storedReader } from "@vecferry/core";
import { type Data, DataType, type Int, makeData } from "apache-arrow";

/** The slots of a column from `start` up to `end`. */
export interface Slice {
  data: Data;
  start: number;
  end: number;
}

/** The size of some slots. It depends on their values alone, not on the batch that they came in. */
export function sizeOf(data: Data, start: number, end: number): number {
  const { valueOffsets: offsets, children } = data;
  if (start === end) return 0;

  if (offsets) {
    const content = children[0]
      ? sizeOf(children[0], offsets[start], offsets[end])
      : offsets[end] - offsets[start];
    return 4 * (end - start) + content;
  }
  if (DataType.isStruct(data.type))
    return children.reduce((sum, child) => sum + sizeOf(child, start, end), 0);
  return (end - start) * data.stride * data.values.BYTES_PER_ELEMENT;
}

/** One compact column from slices of several. */
export function concat(type: DataType, given: readonly Slice[]): Data {
  const slices = given.filter(({ start, end }) => end > start);
  const length = slices.reduce((sum, { start, end }) => sum + end - start, 0);
  if (length === 0) return buildData(type, []);

  const perSlot = <T>(reader: (data: Data) => (index: number) => T) =>
    slices.flatMap(({ data, start, end }) => {
      const read = reader(data);
      return Array.from({ length: end - start }, (_, at) => read(start + at));
    });

  const valid =
    slices.some(({ data }) => data.nullCount > 0) && perSlot((data) => (index) => data.getValid(index));
  const isValid = valid ? (index: number) => valid[index] === true : () => true;

  if (DataType.isBool(type))
    return buildData(
      type,
      perSlot(storedReader).map((bit, index) => (isValid(index) ? bit : null)),
    );
  if (DataType.isStruct(type)) {
    const member = (at: number) =>
      slices.map((slice) => ({ ...slice, data: slice.data.children[at] as Data }));
    return assemble(type, length, isValid, {
      children: childFields(type).map((field, at) => concat(field.type, member(at))),
    });
  }
  if (!slices[0]?.data.valueOffsets) {
    const values = joinValues(type, slices);
    // `assemble` asks about every slot, which for vectors would cost more than the copy.
    return valid
      ? assemble(type, length, isValid, { values })
      : makeData({ type: type as Int, length, data: values as never });
  }

  const valueOffsets = new Int32Array(length + 1);
  let filled = 0;
  const contents = slices.map(({ data, start, end }) => {
    const { valueOffsets: offsets } = data;
    const shift = (valueOffsets[filled] as number) - offsets[start];
    for (let index = start + 1; index <= end; index++) valueOffsets[++filled] = offsets[index] + shift;
    return { data: data.children[0] ?? data, start: offsets[start], end: offsets[end] };
  });

  const [item] = childFields(type);
  const content = item ? { children: [concat(item.type, contents)] } : { values: joinValues(type, contents) };
  return assemble(type, length, isValid, { valueOffsets, ...content });
}

function joinValues(type: DataType, slices: readonly Slice[]): ArrayBufferView {
  const pieces = slices.map(({ data, start, end }) =>
    data.values.subarray(start * data.stride, end * data.stride),
  );
  const joined = new type.ArrayType(pieces.reduce((sum, piece) => sum + piece.length, 0));

  let filled = 0;
  for (const piece of pieces) {
    joined.set(piece, filled);
    filled += piece.length;
  }
  return joined;
}

/** Adds a compact column to a checksum. With `anyOrder`, only which bytes it holds counts, not where. */
export function checksum(data: Data, seed: number, anyOrder: boolean): number {
  const buffers: (ArrayBufferView | undefined)[] = anyOrder
    ? [data.values]
    : [data.values, data.valueOffsets, data.nullBitmap];
  let sum = seed;

  for (const view of buffers) {
    if (!view?.byteLength) continue;

    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    if (!anyOrder) sum = crc32(bytes, sum);
    else
      for (let at = 0; at < bytes.length; at++)
        sum = (sum + (BYTE_WEIGHTS[bytes[at] as number] as number)) >>> 0;
  }
  return data.children.reduce((total, child) => checksum(child, total, anyOrder), sum);
}

const BYTE_WEIGHTS = Uint32Array.from({ length: 256 }, (_, byte) =>
  Math.imul(crc32(Uint8Array.of(byte)), 0x9e3779b1),
);
