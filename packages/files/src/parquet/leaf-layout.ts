import { packBits, VecferryError } from "@vecferry/core";
import { DataType, type Field } from "apache-arrow";
import { checkBlock } from "../errors.ts";
import { damaged } from "./byte-cursor.ts";
import { PHYSICAL } from "./format-ids.ts";
import type { Leaf } from "./schema-tree.ts";
import type { ValueBuffer } from "./value-buffer.ts";

/** Which slots of a column are not null: one byte each, or undefined for all. */
export type Presence = Uint8Array | undefined;

const JULIAN_DAY_OF_1970 = 2_440_588;

/** Arrow's offsets and values for a leaf's values. Floats without nulls, the bulk of a vector, are not copied. */
export function leafLayout(
  field: Field,
  leaf: Leaf,
  values: ValueBuffer,
  present: Presence,
): [Int32Array | undefined, ArrayBufferView] {
  const type: DataType = field.type;

  if (DataType.isUtf8(type) || DataType.isBinary(type)) {
    const offsets = new Int32Array((present?.length ?? values.count) + 1);
    for (let slot = 0, index = 0; slot + 1 < offsets.length; slot++) {
      if (!present || present[slot]) index++;
      offsets[slot + 1] = values.start(index);
    }
    return [offsets, new Uint8Array(values.bytes.buffer, 0, values.length)];
  }

  const { bytes, width } = convert(field, leaf, values);
  const { buffer, length } = present ? spread(bytes, width, present) : bytes;
  if (DataType.isBool(type)) {
    const flags = new Uint8Array(buffer, 0, length);
    return [undefined, packBits(length, (index) => flags[index] !== 0)];
  }
  return [undefined, new type.ArrayType(buffer, 0, length / type.ArrayType.BYTES_PER_ELEMENT)];
}

/** The values in Arrow's form, which for most types is Parquet's. */
function convert(field: Field, leaf: Leaf, values: ValueBuffer): { bytes: Buffer; width: number } {
  const type: DataType = field.type;
  const each = (width: number, write: (from: Buffer, to: Buffer) => void) => {
    const bytes = Buffer.alloc(checkBlock(values.count * width, "a column of one batch"));
    for (let index = 0; index < values.count; index++) {
      const from = values.bytes.subarray(values.start(index), values.start(index + 1));
      write(from, bytes.subarray(index * width, (index + 1) * width));
    }
    return { bytes, width };
  };

  if (DataType.isInt(type) && type.bitWidth < 32) {
    const narrow = new type.ArrayType(new Int32Array(values.bytes.buffer, 0, values.count) as never);
    return { bytes: Buffer.from(narrow.buffer), width: type.bitWidth / 8 };
  }
  if (DataType.isDecimal(type)) {
    const bigEndian = leaf.physical >= PHYSICAL.bytes;
    return each(type.bitWidth / 8, (from, to) => extendSign(bigEndian ? from.reverse() : from, to));
  }
  if (DataType.isInterval(type)) {
    return each(16, (from, to) => {
      from.copy(to, 0, 0, 8);
      to.writeBigInt64LE(BigInt(from.readUInt32LE(8)) * 1_000_000n, 8);
    });
  }
  if (DataType.isTimestamp(type) && leaf.physical === PHYSICAL.int96) {
    return each(8, (from, to) => to.writeBigInt64LE(int96Ticks(from, 1000n ** BigInt(3 - type.unit), field)));
  }
  return { bytes: values.view(), width: leaf.width };
}

function extendSign(littleEndian: Buffer, wider: Buffer): void {
  const sign = (littleEndian[Math.min(littleEndian.length, wider.length) - 1] ?? 0) >= 128 ? 255 : 0;
  if (littleEndian.subarray(wider.length).some((byte) => byte !== sign))
    throw damaged("a decimal is too wide");
  littleEndian.copy(wider.fill(sign));
}

function int96Ticks(bytes: Buffer, tick: bigint, { name }: Field): bigint {
  const nanos =
    BigInt(bytes.readInt32LE(8) - JULIAN_DAY_OF_1970) * 86_400_000_000_000n + bytes.readBigInt64LE(0);
  const ticks = nanos / tick;
  if (ticks * tick === nanos && BigInt.asIntN(64, ticks) === ticks) return ticks;

  const problem = `an INT96 time in column "${name}" does not fit a 64-bit timestamp; save it as TIMESTAMP_MICROS`;
  throw new VecferryError("unsupported", problem, { column: name });
}

/** Arrow keeps room for a null; Parquet does not. */
function spread(bytes: Buffer, width: number, present: Uint8Array): Buffer {
  const spaced = Buffer.alloc(checkBlock(present.length * width, "a column of one batch"));

  for (let slot = 0, from = 0; slot < present.length; slot++) {
    if (!present[slot]) continue;
    for (let to = slot * width, end = to + width; to < end; to++) spaced[to] = bytes[from++] as number;
  }
  return spaced;
}
