// Decodes the binary encoding of Parquet's VARIANT, which no JavaScript library does without rounding its numbers.
import { isUtf8 } from "node:buffer";
import {
  float,
  integer,
  LIMITS,
  type Row,
  scalarCodec,
  setKey,
  splitDecimal,
  type Value,
  VecferryError,
} from "@vecferry/core";
import { type DataType, DateDay, Decimal, Field, TimeMicrosecond, Timestamp, TimeUnit } from "apache-arrow";
import { damaged } from "./byte-cursor.ts";

const BASIC_TYPE = { primitive: 0, shortText: 1, object: 2, list: 3 };

/** The names that the objects of one value refer to by number. */
export function variantKeys(metadata: Buffer): (id: number) => string {
  const header = metadata.readUInt8(0);
  if ((header & 15) !== 1) {
    throw new VecferryError("unsupported", `it holds a VARIANT of version ${header & 15}; upgrade vecferry`);
  }

  const width = (header >> 6) + 1;
  const count = metadata.readUIntLE(1, width);
  const startOf = (id: number) => 1 + (count + 2) * width + metadata.readUIntLE(1 + (id + 1) * width, width);
  return (id) => {
    if (id >= count) throw damaged("a VARIANT names a key that it does not have");
    return textOf(take(metadata, startOf(id), startOf(id + 1) - startOf(id)));
  };
}

/** The value that these bytes encode. Bytes that end too early throw a RangeError. */
export function decodeVariant(bytes: Buffer, keyOf: (id: number) => string): Value {
  // Offsets may point at the same bytes many times over, so the size of the input does not bound the result.
  let valuesLeft = LIMITS.rowValues;

  const decode = (at: number, depth: number): Value => {
    if (depth > LIMITS.depth || valuesLeft-- < 0) {
      throw new VecferryError("limit_exceeded", "a VARIANT is nested too deeply or holds too many values");
    }

    const [type, details] = [bytes.readUInt8(at) & 3, bytes.readUInt8(at) >> 2];
    if (type === BASIC_TYPE.primitive) return primitive(details, bytes, at + 1);
    if (type === BASIC_TYPE.shortText) return textOf(take(bytes, at + 1, details));

    const isObject = type === BASIC_TYPE.object;
    const countWidth = details & (isObject ? 16 : 4) ? 4 : 1;
    const idWidth = isObject ? ((details >> 2) & 3) + 1 : 0;
    const offsetWidth = (details & 3) + 1;
    const count = bytes.readUIntLE(at + 1, countWidth);
    const ids = at + 1 + countWidth;
    const offsets = ids + count * idWidth;
    const values = offsets + (count + 1) * offsetWidth;
    if (values > bytes.length) throw new RangeError("the offsets are cut short");

    const member = (index: number) =>
      decode(values + bytes.readUIntLE(offsets + index * offsetWidth, offsetWidth), depth + 1);
    if (!isObject) return Array.from({ length: count }, (_, index) => member(index));

    const object: Row = {};
    for (let index = 0; index < count; index++) {
      setKey(object, keyOf(bytes.readUIntLE(ids + index * idWidth, idWidth)), member(index));
    }
    return object;
  };
  return decode(0, 0);
}

type Primitive = (bytes: Buffer, at: number) => Value;

/** Dates and times get the same text as in a column of their type. */
function temporal(type: DataType, read: (bytes: Buffer, at: number) => number | bigint): Primitive {
  return (bytes, at) => scalarCodec(new Field("", type)).format(read(bytes, at));
}

function decimal(width: number): Primitive {
  return (bytes, at) => {
    const digits = Buffer.from(take(bytes, at + 1, width)).reverse();
    const unscaled = BigInt.asIntN(width * 8, BigInt(`0x${digits.toString("hex")}`));
    return decimalValue(
      scalarCodec(new Field("", new Decimal(bytes.readUInt8(at), 38))).format(unscaled) as string,
    );
  };
}

const int64 = (bytes: Buffer, at: number) => bytes.readBigInt64LE(at);
const sized = (bytes: Buffer, at: number) => take(bytes, at + 4, bytes.readUInt32LE(at));

/** In the order of the numbers that the format gives them. */
const PRIMITIVES: readonly Primitive[] = [
  () => null,
  () => true,
  () => false,
  (bytes, at) => bytes.readInt8(at),
  (bytes, at) => bytes.readInt16LE(at),
  (bytes, at) => bytes.readInt32LE(at),
  (bytes, at) => integer(int64(bytes, at)),
  (bytes, at) => float(bytes.readDoubleLE(at)),
  decimal(4),
  decimal(8),
  decimal(16),
  temporal(new DateDay(), (bytes, at) => bytes.readInt32LE(at)),
  temporal(new Timestamp(TimeUnit.MICROSECOND, "UTC"), int64),
  temporal(new Timestamp(TimeUnit.MICROSECOND), int64),
  (bytes, at) => float(bytes.readFloatLE(at)),
  sized,
  (bytes, at) => textOf(sized(bytes, at)),
  temporal(new TimeMicrosecond(), int64),
  temporal(new Timestamp(TimeUnit.NANOSECOND, "UTC"), int64),
  temporal(new Timestamp(TimeUnit.NANOSECOND), int64),
  (bytes, at) =>
    take(bytes, at, 16)
      .toString("hex")
      .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
];

function primitive(type: number, bytes: Buffer, at: number): Value {
  const read = PRIMITIVES[type];
  if (read) return read(bytes, at);
  throw new VecferryError(
    "unsupported",
    `a VARIANT holds a value of the unknown type ${type}; upgrade vecferry`,
  );
}

/**
 * Writers store JSON's `1.5` as a decimal, so a decimal is a number again. One with more digits than a float keeps
 * stays its exact text.
 */
export function decimalValue(text: string): Value {
  if (!text.includes(".")) return integer(BigInt(text));

  const value = Number(text);
  const [exact, rounded] = [splitDecimal(text), splitDecimal(String(value))];
  if (!exact || !rounded) return text;

  const scale = Math.max(exact.scale, rounded.scale);
  const [left, right] = [exact, rounded].map((each) => each.unscaled * 10n ** BigInt(scale - each.scale));
  return left === right ? float(value) : text;
}

function take(bytes: Buffer, start: number, length: number): Buffer {
  if (length < 0 || start + length > bytes.length) throw new RangeError("a value is cut short");
  return bytes.subarray(start, start + length);
}

function textOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  throw damaged("a VARIANT holds text that is not UTF-8");
}
