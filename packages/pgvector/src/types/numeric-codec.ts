import { type ByteWriter, stringifyJson, type Value, valueError } from "@vecferry/core/connector";
import { Decimal, Field, Utf8 } from "apache-arrow";
import { postgresNotices } from "../notices.ts";
import { type Codec, READ_AS_TEXT, writeInt16 } from "./codec.ts";
import { checkedAs } from "./scalar-codecs.ts";

// The binary form is four 16-bit words (the number of digit groups, the power of 10,000 of the first, the sign, and
// the digits shown after the point), and then the groups of four decimal digits.
const NEGATIVE = 0x4000;
const SPECIAL_SIGNS = new Map([
  ["NaN", 0xc000],
  ["Infinity", 0xd000],
  ["-Infinity", 0xf000],
]);
const SPECIAL_TEXTS = new Map([...SPECIAL_SIGNS].map(([text, sign]) => [sign, text]));

const MAX_WHOLE_DIGITS = 131_072;
const MAX_FRACTION_DIGITS = 16_383;
const MAX_ARROW_PRECISION = 76;
const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,5}))?$/i;

export const NEGATIVE_ZERO_LOST = postgresNotices.postgres_value_changed(
  "The types jsonb and numeric have no -0.0, so it was stored as 0.0.",
);

/** A `numeric(p, s)` is an Arrow decimal if one can hold it. Any other `numeric` is its exact text. */
export function numericCodec(modifier: number): Codec<string> {
  const precision = (modifier - 4) >> 16;
  const scale = (((modifier - 4) & 0x7ff) ^ 0x400) - 0x400;
  const isDecimal = modifier >= 0 && precision <= MAX_ARROW_PRECISION && scale >= 0 && scale <= precision;
  const decimals = isDecimal && checkedAs<bigint>(new Decimal(scale, precision, precision > 38 ? 256 : 128));

  return {
    field: decimals ? decimals.field : new Field("", new Utf8(), true),
    read(bytes, start) {
      const text = readNumeric(bytes, start);
      if (!decimals) return text;
      if (SPECIAL_SIGNS.has(text)) throw valueError(`a decimal cannot be ${text}; ${READ_AS_TEXT}`);
      return BigInt(text.replace(".", ""));
    },
    parse(value, onNotice) {
      const given = typeof value === "string" ? value : stringifyJson(value as Value, { nonFinite: true });
      if (!decimals && SPECIAL_SIGNS.has(given)) return given;
      if (given === "-0.0" && typeof value !== "string") onNotice?.(NEGATIVE_ZERO_LOST);

      const text = plainDigits(given);
      if (decimals) return decimals.format(decimals.parse(text)) as string;
      return modifier < 0 ? text : atScale(text, scale);
    },
    write: writeNumeric,
    format: (text) => text,
  };
}

/** A number's text as PostgreSQL prints it: without an exponent, leading zeros, or a sign before zero. */
export function plainDigits(text: string): string {
  const [match, sign, whole = "", fraction = "", exponent = "0"] = NUMBER.exec(text) ?? [];
  if (!match) throw valueError(`expected a number, got ${text.length > 60 ? `${text.slice(0, 60)}…` : text}`);

  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, "") || "0";
  const after = digits.slice(Math.max(0, point));
  if (before.length > MAX_WHOLE_DIGITS || after.length > MAX_FRACTION_DIGITS) {
    throw valueError("the number has more digits than PostgreSQL's numeric holds");
  }
  return `${sign === "-" && /[1-9]/.test(digits) ? "-" : ""}${before}${after && `.${after}`}`;
}

/** The text with `scale` digits after its point. It refuses a number that the server would round. */
function atScale(text: string, scale: number): string {
  const [whole = "", fraction = ""] = text.split(".");
  const dropped = scale < 0 ? whole.slice(scale) + fraction : fraction.slice(scale);
  if (/[1-9]/.test(dropped))
    throw valueError(`${text} has more digits than the column's scale, ${scale}, keeps`);
  return scale > 0 ? `${whole}.${fraction.slice(0, scale).padEnd(scale, "0")}` : whole;
}

function readNumeric(bytes: Buffer, start: number): string {
  const sign = bytes.readUInt16BE(start + 4);
  const special = SPECIAL_TEXTS.get(sign);
  if (special) return special;

  const [count, weight, shown] = [
    bytes.readUInt16BE(start),
    bytes.readInt16BE(start + 2),
    bytes.readUInt16BE(start + 6),
  ];
  const group = (index: number) =>
    String(index >= 0 && index < count ? bytes.readUInt16BE(start + 8 + index * 2) : 0).padStart(4, "0");

  let whole = "";
  for (let index = 0; index <= weight; index++) whole += group(index);
  let fraction = "";
  for (let index = weight + 1; fraction.length < shown; index++) fraction += group(index);

  const digits = (whole.replace(/^0+/, "") || "0") + (shown > 0 ? `.${fraction.slice(0, shown)}` : "");
  return sign === NEGATIVE ? `-${digits}` : digits;
}

function writeNumeric(text: string, out: ByteWriter): void {
  const special = SPECIAL_SIGNS.get(text);
  const [whole = "", fraction = ""] = special ? [] : text.replace("-", "").split(".");
  const wholeGroups = Math.ceil(whole.length / 4);
  const digits =
    whole.padStart(wholeGroups * 4, "0") + fraction.padEnd(Math.ceil(fraction.length / 4) * 4, "0");

  const sign = special ?? (text.startsWith("-") ? NEGATIVE : 0);
  for (const word of [digits.length / 4, wholeGroups - 1, sign, fraction.length]) writeInt16(out, word);
  for (let at = 0; at < digits.length; at += 4) writeInt16(out, Number(digits.slice(at, at + 4)));
}
