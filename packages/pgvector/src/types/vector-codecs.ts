// The binary forms of pgvector's types. A dense vector is its size, an unused word, and its big-endian elements.
import {
  type ByteWriter,
  type NoticeHandler,
  type SparseVector,
  valueError,
  vectors,
} from "@vecferry/core/connector";
import { Field, FixedSizeList, Float16, Float32, Int32, List, Struct } from "apache-arrow";
import { postgresNotices } from "../notices.ts";
import { type Codec, writeInt16, writeInt32 } from "./codec.ts";
import { checkedAs } from "./scalar-codecs.ts";

/** pgvector's limits: the elements of a dense vector or the entries of a sparse one, and a sparse one's size. */
export const MAX_ELEMENTS = 16_000;
export const MAX_SPARSE_SIZE = 1_000_000_000;

const FLOAT_ITEM = new Field("item", new Float32(), true);
const SLAB_FLOATS = 1 << 16;

const denseField = (size: number) =>
  new Field("", size > 0 ? new FixedSizeList(size, FLOAT_ITEM) : new List(FLOAT_ITEM), true);

/** Cuts vectors from larger arrays, since an array of its own costs more than reading a vector does. */
function floatAllocator() {
  let slab = new vectors.FloatSlab(SLAB_FLOATS);
  let used = 0;

  return {
    allocate(count: number): Float32Array {
      slab.reserve(count);
      used += count;
      return slab.finish(slab.at + count);
    },
    /** The next batch is likely to be of the same size. If it fits into one slab, its column needs no copy. */
    endBatch(): void {
      [slab, used] = [new vectors.FloatSlab(Math.max(used * 1.05, SLAB_FLOATS)), 0];
    },
  };
}

function readFloats(bytes: Buffer, start: number, floats: Float32Array): Float32Array {
  const target = Buffer.from(floats.buffer, floats.byteOffset, floats.byteLength);
  bytes.copy(target, 0, start, start + target.length);
  target.swap32();
  return floats;
}

function writeFloats(floats: Float32Array, out: ByteWriter): void {
  out.append(new Uint8Array(floats.buffer, floats.byteOffset, floats.byteLength));
  out.bytes.subarray(out.at - floats.byteLength, out.at).swap32();
}

function requireFinite(floats: Float32Array): void {
  for (let at = 0; at < floats.length; at++) {
    if (!Number.isFinite(floats[at])) {
      throw valueError(
        `element ${at} of the vector is ${floats[at]}, which pgvector cannot store; real[] can`,
      );
    }
  }
}

/** `size` is the column's, or -1 if it takes vectors of any size. */
function parseDense(value: unknown, size: number, onNotice: NoticeHandler | undefined): Float32Array {
  const floats = vectors.dense(value, onNotice);
  if (size > 0 ? floats.length !== size : floats.length === 0 || floats.length > MAX_ELEMENTS) {
    const wanted = size > 0 ? size : `1 to ${MAX_ELEMENTS}`;
    throw valueError(
      `the vector has ${floats.length} elements, and the column takes ${wanted}; a column of the type real[] takes any number`,
    );
  }
  requireFinite(floats);
  return floats;
}

export function vectorCodec(size: number): Codec<Float32Array> {
  const { allocate, endBatch } = floatAllocator();
  return {
    field: denseField(size),
    endBatch,
    read: (bytes, start) => readFloats(bytes, start + 4, allocate(bytes.readUInt16BE(start))),
    parse: (value, onNotice) => parseDense(value, size, onNotice),
    write(floats, out) {
      writeInt32(out, floats.length << 16);
      writeFloats(floats, out);
    },
    format: (floats) => floats,
  };
}

const halves = checkedAs<number>(new Float16());
const MAX_HALF = 65_520;
const ROUNDED_TO_HALF = postgresNotices.postgres_value_changed(
  "Vectors held more digits than halfvec keeps, so their values were rounded to the nearest float16.",
);
let halfValues: Float32Array | undefined;

/** A `halfvec` is read as float32, which holds every float16 exactly. Its checked form is its elements' bits. */
export function halfvecCodec(size: number): Codec<Uint16Array> {
  halfValues ??= Float32Array.from({ length: 1 << 16 }, (_, bits) => Number(halves.format(bits)));
  const values = halfValues;
  const { allocate, endBatch } = floatAllocator();

  return {
    field: denseField(size),
    endBatch,
    read(bytes, start) {
      const floats = allocate(bytes.readUInt16BE(start));
      for (let at = 0; at < floats.length; at++)
        floats[at] = values[bytes.readUInt16BE(start + 4 + at * 2)] as number;
      return floats;
    },
    parse(value, onNotice) {
      const floats = parseDense(value, size, onNotice);
      const words = new Uint32Array(floats.buffer, floats.byteOffset, floats.length);
      const bits = new Uint16Array(floats.length);
      let rounded = false;

      for (let at = 0; at < floats.length; at++) {
        bits[at] = toHalfBits(floats[at] as number, words[at] as number);
        rounded ||= values[bits[at] as number] !== floats[at];
      }
      if (rounded) onNotice?.(ROUNDED_TO_HALF);
      return bits;
    },
    write(bits, out) {
      writeInt32(out, bits.length << 16);
      for (const element of bits) writeInt16(out, element);
    },
    format: (bits) => Float32Array.from(bits, (element) => values[element] as number),
  };
}

/** The bits of the nearest float16, ties to even, from a float32 and its bits. */
function toHalfBits(value: number, word: number): number {
  if (Math.abs(value) >= MAX_HALF) throw valueError(`${value} is too large for halfvec; use the type vector`);
  if (Math.abs(value) < 2 ** -14) return halves.parse(value);

  const magnitude = word & 0x7fffffff;
  const rounded = (magnitude + 0xfff + ((magnitude >> 13) & 1)) >> 13;
  return ((word >>> 16) & 0x8000) | (rounded - ((127 - 15) << 10));
}

/**
 * A sparse vector is its size, its number of entries, an unused word, its indices and its values. Indices count
 * from 0 there, as they do in our rows, and from 1 only in pgvector's text.
 */
export function sparsevecCodec(columnSize: number): Codec<Required<SparseVector>> {
  const { allocate } = floatAllocator();
  const sized = columnSize > 0;
  const members = [
    new Field("indices", new List(new Field("item", new Int32(), true)), true),
    new Field("values", new List(FLOAT_ITEM), true),
    ...(sized ? [] : [new Field("size", new Int32(), true)]),
  ];

  return {
    field: new Field("", new Struct(members), true),
    read(bytes, start) {
      const count = bytes.readInt32BE(start + 4);
      const indices = Array.from({ length: count }, (_, at) => bytes.readInt32BE(start + 12 + at * 4));
      const values = readFloats(bytes, start + 12 + count * 4, allocate(count));
      return sized ? [indices, values] : [indices, values, bytes.readInt32BE(start)];
    },
    parse: (value, onNotice) => parseSparse(value, columnSize, onNotice),
    write({ indices, values, size }, out) {
      for (const word of [size, indices.length, 0, ...indices]) writeInt32(out, word);
      writeFloats(values, out);
    },
    format: ({ indices, values, size }) => ({ indices, values, ...(!sized && { size }) }),
  };
}

const ZEROS_DROPPED = postgresNotices.postgres_value_changed(
  "The type sparsevec stores no zeros, so entries with the value 0 were left out of their sparse vectors.",
);

/** pgvector keeps the entries in the order of their indices, and keeps no zeros. */
function parseSparse(
  value: unknown,
  columnSize: number,
  onNotice: NoticeHandler | undefined,
): Required<SparseVector> {
  const { indices, values, size: stated } = vectors.sparse(value, onNotice);
  const size = stated ?? (columnSize > 0 ? columnSize : MAX_SPARSE_SIZE);
  if (columnSize > 0 && size !== columnSize) {
    throw valueError(`the sparse vector has the size ${size}, and the column takes ${columnSize}`);
  }
  requireFinite(values);

  const order = indices.map((_, at) => at).filter((at) => values[at] !== 0);
  order.sort((left, right) => (indices[left] as number) - (indices[right] as number));
  const sorted = order.map((at) => indices[at] as number);

  const repeated = sorted.find((index, at) => index === sorted[at - 1]);
  if (repeated !== undefined) throw valueError(`the sparse vector has the index ${repeated} twice`);
  if ((sorted.at(-1) ?? 0) >= size || size > MAX_SPARSE_SIZE || sorted.length > MAX_ELEMENTS) {
    throw valueError(
      `the column takes up to ${MAX_ELEMENTS} entries with indices below ${Math.min(size, MAX_SPARSE_SIZE)}; a column of the type jsonb takes any sparse vector`,
    );
  }
  // Zeros that fill the vector's whole size are those of a dense vector, and mean the same when they are left out.
  if (order.length < indices.length && indices.length < size) onNotice?.(ZEROS_DROPPED);
  return { indices: sorted, values: Float32Array.from(order, (at) => values[at] as number), size };
}
