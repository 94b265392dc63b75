import { VecferryError } from "@vecferry/core";
import { quoteName, quoteText } from "../sql-text.ts";

/** The bytes of one value in ClickHouse's RowBinary format. */
export class BinaryInput {
  private readonly bytes: Buffer;
  private at = 0;

  constructor({ buffer, byteOffset, byteLength }: Uint8Array) {
    this.bytes = Buffer.from(buffer, byteOffset, byteLength);
  }

  take(length: number): Buffer {
    const start = this.advance(length);
    return this.bytes.subarray(start, this.at);
  }

  byte(): number {
    return this.bytes[this.advance(1)] as number;
  }

  varint(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  text(encoding: "utf8" | "latin1" = "utf8"): string {
    const start = this.advance(this.varint());
    return this.bytes.toString(encoding, start, this.at);
  }

  integer(length: number, signed: boolean): bigint {
    const start = this.advance(length);
    let value = 0n;

    if (length < 8) value = BigInt(this.bytes.readUIntLE(start, length));
    else
      for (let at = this.at - 8; at >= start; at -= 8)
        value = (value << 64n) | this.bytes.readBigUInt64LE(at);
    return signed ? BigInt.asIntN(length * 8, value) : value;
  }

  /** Moves past some bytes, and returns where they start. */
  private advance(length: number): number {
    if (this.at + length > this.bytes.length) {
      throw new VecferryError(
        "unsupported",
        "ClickHouse sent a JSON value in a form that is not known; leave the output_format_binary settings at their defaults.",
      );
    }
    this.at += length;
    return this.at - length;
  }
}

/** The types without parameters, by their codes in ClickHouse's binary encoding of types. */
const PLAIN_TYPES: Record<number, string> = {
  ...Object.assign(
    {},
    "Nothing UInt8 UInt16 UInt32 UInt64 UInt128 UInt256 Int8 Int16 Int32 Int64 Int128 Int256 Float32 Float64 Date Date32 DateTime".split(
      " ",
    ),
  ),
  21: "String",
  29: "UUID",
  40: "IPv4",
  41: "IPv6",
  45: "Bool",
  49: "BFloat16",
};

const CODES = {
  dateTimeInZone: 0x12,
  dateTime64: 0x13,
  dateTime64InZone: 0x14,
  fixedString: 0x16,
  enum8: 0x17,
  enum16: 0x18,
  decimal32: 0x19,
  decimal256: 0x1c,
  array: 0x1e,
  tuple: 0x1f,
  namedTuple: 0x20,
  interval: 0x22,
  nullable: 0x23,
  lowCardinality: 0x26,
  map: 0x27,
  variant: 0x2a,
  dynamic: 0x2b,
  custom: 0x2c,
  nested: 0x2f,
  json: 0x30,
};

/** Reads the type that precedes a Dynamic value. Parameters that do not affect its bytes are left out. */
export function readTypeName(input: BinaryInput): string {
  const code = input.byte();
  const plain = PLAIN_TYPES[code];
  if (plain) return plain;

  const type = () => readTypeName(input);
  const named = () => `${quoteName(input.text())} ${type()}`;
  const list = (read: () => string) => Array.from({ length: input.varint() }, read).join(", ");
  if (code >= CODES.decimal32 && code <= CODES.decimal256) return `Decimal(${input.byte()}, ${input.byte()})`;

  switch (code) {
    case CODES.dateTimeInZone:
      return `DateTime(${quoteText(input.text())})`;
    case CODES.dateTime64:
      return `DateTime64(${input.byte()})`;
    case CODES.dateTime64InZone:
      return `DateTime64(${input.byte()}, ${quoteText(input.text())})`;
    case CODES.fixedString:
      return `FixedString(${input.varint()})`;
    case CODES.enum8:
      return `Enum8(${list(() => `${quoteText(input.text())} = ${input.integer(1, true)}`)})`;
    case CODES.enum16:
      return `Enum16(${list(() => `${quoteText(input.text())} = ${input.integer(2, true)}`)})`;
    case CODES.array:
      return `Array(${type()})`;
    case CODES.tuple:
      return `Tuple(${list(type)})`;
    case CODES.namedTuple:
      return `Tuple(${list(named)})`;
    case CODES.nested:
      return `Nested(${list(named)})`;
    case CODES.interval:
      return `Interval(${input.byte()})`;
    case CODES.nullable:
      return `Nullable(${type()})`;
    case CODES.lowCardinality:
      return type();
    case CODES.map:
      return `Map(${type()}, ${type()})`;
    case CODES.variant:
      return `Variant(${list(type)})`;
    case CODES.dynamic:
      return `Dynamic(max_types=${input.byte()})`;
    case CODES.custom:
      return input.text();
    case CODES.json: {
      // A version and two limits come first, and the two lists of skipped paths last.
      input.byte();
      input.varint();
      input.byte();
      const typedPaths = list(named);
      list(() => input.text());
      list(() => input.text());
      return `JSON(${typedPaths})`;
    }
    default:
      return `Unknown${code}`;
  }
}
