import { valueError } from "@vecferry/core/connector";
import { Field, Utf8 } from "apache-arrow";
import { type Codec, writeInt32 } from "./codec.ts";

const BYTE_DIGITS = Array.from({ length: 256 }, (_, byte) => byte.toString(2).padStart(8, "0"));

function digitsOf(bytes: Uint8Array): string {
  let digits = "";
  for (const byte of bytes) digits += BYTE_DIGITS[byte];
  return digits;
}

/**
 * `bit(n)` and `bit varying(n)` are text of the digits 0 and 1, which holds any number of bits. They also take
 * packed bytes, whose highest bit comes first, and lists of booleans or of 0 and 1.
 */
export function bitCodec(length: number, varying: boolean): Codec<string> {
  return {
    field: new Field("", new Utf8(), true),
    read: (bytes, start, end) => digitsOf(bytes.subarray(start + 4, end)).slice(0, bytes.readInt32BE(start)),
    parse(value) {
      const digits = toDigits(value);
      if (digits === undefined || /[^01]/.test(digits)) {
        throw valueError("expected bits: text of 0 and 1, bytes, or a list of booleans or of 0 and 1");
      }
      if (length < 0 || digits.length === length || (varying && digits.length < length)) return digits;
      throw valueError(`the value has ${digits.length} bits, and the column takes ${length}`);
    },
    write(digits, out) {
      writeInt32(out, digits.length);
      out.reserve(Math.ceil(digits.length / 8));
      for (let at = 0; at < digits.length; at += 8) {
        out.bytes[out.at++] = Number.parseInt(digits.slice(at, at + 8).padEnd(8, "0"), 2);
      }
    },
    format: (digits) => digits,
  };
}

function toDigits(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value instanceof Uint8Array) return digitsOf(value);
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return undefined;

  const digit = (item: unknown) => (item !== null && [0, 1].includes(Number(item)) ? Number(item) : "?");
  return Array.from(value as unknown[], digit).join("");
}
