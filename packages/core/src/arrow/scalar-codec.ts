import {
  DataType,
  DateUnit,
  type Decimal,
  type Field,
  IntervalUnit,
  Precision,
  type TimeUnit,
} from "apache-arrow";
import { isBinaryType, isTextType } from "../schema/arrow-types.ts";
import { fieldKind } from "../schema/field-kind.ts";
import { formatDecimal, parseDecimal, splitDecimal } from "../values/decimal-text.ts";
import { fromFloat16, toFloat16 } from "../values/float16.ts";
import { formatInterval, type IntervalParts, parseInterval } from "../values/interval-text.ts";
import { parseJson } from "../values/parse-json.ts";
import { stringifyJson } from "../values/stringify-json.ts";
import {
  formatDate,
  formatDateTime,
  formatTimeOfDay,
  NANOS_PER_DAY,
  parseTimeOfDay,
  parseTimestamp,
} from "../values/time-text.ts";
import { isList, toJson, validDate } from "../values/to-json.ts";
import { formatUuid, parseUuid } from "../values/uuid.ts";
import { float, integer, type Json, type Value, WholeFloat } from "../values/value.ts";
import { describeValue, expected, valueError, wellFormed } from "../values/value-error.ts";
import { VecferryError } from "../vecferry-error.ts";

/**
 * A scalar as Arrow's buffers hold it.
 * @internal
 */
export type Stored = boolean | number | bigint | string | Uint8Array | IntervalParts;

/** Translates between the values of one scalar column and what its buffers hold. Neither way sees null. */
export interface ScalarCodec<T extends Stored = Stored> {
  /** Throws a value error for what the type cannot hold exactly. */
  parse(value: unknown): T;
  format(stored: T): Value;
}

/** Translates the values of a scalar column to what its buffers hold and back, and refuses what would change. */
export function scalarCodec(field: Field): ScalarCodec {
  const type: DataType = field.type;
  const kind = fieldKind(field);

  if (kind === "uuid") return uuidCodec;
  if (kind === "json" || kind === "rest") return jsonCodec;
  if (kind === "integer") return wideIntegerCodec;
  if (kind === "point_id") return pointIdCodec;
  if (isTextType(type)) return textCodec;
  if (isBinaryType(type)) return bytesCodec(DataType.isFixedSizeBinary(type) ? type.byteWidth : undefined);
  if (DataType.isBool(type)) return booleanCodec;
  if (DataType.isInt(type)) return integerCodec(type.bitWidth, type.isSigned);
  if (DataType.isFloat(type)) return floatCodec(type.precision);
  if (DataType.isDecimal(type)) return decimalCodec(type);
  if (DataType.isDate(type)) return dateCodec(type.unit);
  if (DataType.isTimestamp(type)) return timestampCodec(type.unit, type.timezone ? "Z" : "");
  if (DataType.isTime(type)) return tickCodec(type.unit, parseTimeOfDay, formatTimeOfDay);
  if (DataType.isDuration(type)) return tickCodec(type.unit, parseDuration, formatDuration);
  if (DataType.isInterval(type)) return intervalCodec(type.unit);
  if (DataType.isNull(type)) return nullCodec;

  throw new VecferryError("unsupported", `Column "${field.name}" has the unsupported type ${type}.`, {
    column: field.name,
  });
}

const same = <T>(value: T) => value;

const nullCodec: ScalarCodec = {
  parse(value) {
    throw expected("null, the only value of this column's type", value);
  },
  format: () => null,
};

const booleanCodec: ScalarCodec<boolean> = {
  parse(value) {
    if (typeof value === "boolean") return value;
    throw expected("true or false", value);
  },
  format: same,
};

const textCodec: ScalarCodec<string> = {
  parse(value) {
    if (typeof value === "string") return wellFormed(value);
    throw expected("text", value);
  },
  format: same,
};

/** For a JSON column: a value, or its JSON in UTF-8, that a decoder has made and that needs no checking. */
export class DecodedJson {
  constructor(readonly json: Json | Uint8Array) {}
}

const jsonCodec: ScalarCodec<string | Uint8Array> = {
  parse(value) {
    if (value instanceof DecodedJson)
      return value.json instanceof Uint8Array ? value.json : stringifyJson(value.json);
    return stringifyJson(value instanceof Float32Array ? value : toJson(value));
  },
  format(text) {
    try {
      return parseJson(text as string, { nonFinite: true });
    } catch (error) {
      throw valueError(VecferryError.from(error).message);
    }
  },
};

const wideIntegerCodec: ScalarCodec<string> = {
  parse: (value) => String(wholeNumber(value)),
  format: (text) => integer(BigInt(wholeNumber(text))),
};

const pointIdCodec: ScalarCodec<string> = {
  parse: (value) => (typeof value === "string" ? wellFormed(value) : String(wholeNumber(value))),
  format: (text) => (/^(0|[1-9]\d{0,19})$/.test(text) ? integer(BigInt(text)) : text),
};

const uuidCodec: ScalarCodec<Uint8Array> = {
  parse(value) {
    const uuid = typeof value === "string" ? parseUuid(value) : undefined;
    if (uuid === undefined) throw expected("a UUID", value);
    return Buffer.from(uuid.replaceAll("-", ""), "hex");
  },
  format: formatUuid,
};

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

function bytesCodec(width: number | undefined): ScalarCodec<Uint8Array> {
  return {
    parse(value) {
      const isBase64 = typeof value === "string" && value.length % 4 === 0 && BASE64.test(value);
      const bytes = isBase64 ? Buffer.from(value, "base64") : value;
      if (!(bytes instanceof Uint8Array)) throw expected("bytes or base64 text", value);
      if (width === undefined || bytes.length === width) return bytes;
      throw valueError(`expected ${width} bytes, got ${bytes.length}`);
    },
    format: same,
  };
}

/** An integer, a float with a whole value, or an integer's own digits (not `"007"`). */
function wholeNumber(value: unknown): number | bigint {
  const plain = value instanceof WholeFloat ? value.value : value;
  if (typeof plain === "bigint" || Number.isSafeInteger(plain)) return plain as number | bigint;
  if (typeof plain === "string" && /^(0|-?[1-9]\d*)(\.0+)?$/.test(plain)) return parseDecimal(plain, 0);
  if (Number.isInteger(plain))
    throw valueError(`${plain} is a float beyond 2^53; pass an integer so large as a bigint`);
  throw expected("an integer", value);
}

function integerCodec(bits: number, signed: boolean): ScalarCodec<number | bigint> {
  const min = integer(signed ? -(2n ** BigInt(bits - 1)) : 0n);
  const max = integer(2n ** BigInt(signed ? bits - 1 : bits) - 1n);

  return {
    parse(value) {
      const whole = wholeNumber(value);
      if (whole >= min && whole <= max) return bits === 64 ? BigInt(whole) : Number(whole);
      throw valueError(`${whole} is outside the column's range, ${min} to ${max}`);
    },
    format: (stored) => (typeof stored === "bigint" ? integer(stored) : stored),
  };
}

/** A float column takes any float, rounded to its width, but no integer that it would change. */
function floatCodec(precision: Precision): ScalarCodec<number> {
  const half = precision === Precision.HALF;
  const narrow = half
    ? (value: number) => fromFloat16(toFloat16(value))
    : precision === Precision.SINGLE
      ? Math.fround
      : same;

  return {
    parse(value) {
      if (typeof value !== "number" && typeof value !== "bigint" && !(value instanceof WholeFloat)) {
        throw expected("a number", value);
      }

      const given = Number(value);
      const stored = narrow(given);
      const isInteger = typeof value === "bigint" || Number.isSafeInteger(value);
      const overflows = !Number.isFinite(stored) && (isInteger || Number.isFinite(given));
      if (overflows || (isInteger && BigInt(stored) !== BigInt(value as number))) {
        throw valueError(
          `${describeValue(value)} does not fit a ${16 << precision}-bit float; use a wider type`,
        );
      }
      return half ? toFloat16(stored) : stored;
    },
    format: (stored) => float(half ? fromFloat16(stored) : stored),
  };
}

function decimalCodec({ precision, scale, bitWidth }: Decimal): ScalarCodec<bigint> {
  const bound = 10n ** BigInt(precision);

  return {
    parse(value) {
      // An instance of a decimal library's class is welcome: its text is its value.
      const hasText = !isList(value) && typeof (value as object).toString === "function";
      const text = hasText ? String(value instanceof WholeFloat ? value.value : value) : "";
      if (!splitDecimal(text)) throw expected("a decimal number", value);

      const unscaled = parseDecimal(text, scale);
      if (unscaled > -bound && unscaled < bound && BigInt.asIntN(bitWidth, unscaled) === unscaled)
        return unscaled;
      throw valueError(`${text} does not fit decimal(${precision},${scale}); use a wider type`);
    },
    format: (unscaled) => formatDecimal(unscaled, scale),
  };
}

function instant(value: unknown): bigint {
  if (value instanceof Date) return BigInt(validDate(value).getTime()) * 1_000_000n;

  const nanos = typeof value === "string" ? parseTimestamp(value) : undefined;
  if (nanos === undefined) throw expected("a Date or ISO text such as 2024-03-05T10:20:30Z", value);
  return nanos;
}

function dateCodec(unit: DateUnit): ScalarCodec<number | bigint> {
  const tick = unit === DateUnit.DAY ? NANOS_PER_DAY : 1_000_000n;

  return {
    parse(value) {
      const nanos = instant(value);
      if (nanos % NANOS_PER_DAY !== 0n) throw expected("a date without a time of day", formatDateTime(nanos));
      return unit === DateUnit.DAY ? Number(nanos / tick) : nanos / tick;
    },
    format(ticks) {
      // Arrow forbids a time of day in a Date64, but apache-arrow for JavaScript long wrote a Date as one.
      const nanos = BigInt(ticks) * tick;
      return nanos % NANOS_PER_DAY === 0n ? formatDate(nanos) : `${formatDateTime(nanos)}Z`;
    },
  };
}

const UNIT_NAMES = ["seconds", "milliseconds", "microseconds", "nanoseconds"];

function tickCodec(
  unit: TimeUnit,
  toNanos: (value: unknown) => bigint,
  toText: (nanos: bigint) => string,
): ScalarCodec<number | bigint> {
  const tick = 1000n ** BigInt(3 - unit);

  return {
    parse(value) {
      const nanos = toNanos(value);
      if (nanos % tick !== 0n)
        throw valueError(`${toText(nanos)} is finer than the column's ${UNIT_NAMES[unit]}`);
      if (BigInt.asIntN(64, nanos / tick) === nanos / tick) return nanos / tick;
      throw valueError(`${toText(nanos)} is outside the range of 64-bit ${UNIT_NAMES[unit]}`);
    },
    format: (ticks) => toText(BigInt(ticks) * tick),
  };
}

function timestampCodec(unit: TimeUnit, zone: string): ScalarCodec {
  return tickCodec(unit, instant, (nanos) => formatDateTime(nanos) + zone);
}

function parseDuration(value: unknown): bigint {
  const { months, days, nanos } = parseInterval(value);
  if (months !== 0n) throw expected("an interval without years or months", value);
  return days * NANOS_PER_DAY + nanos;
}

function formatDuration(nanos: bigint): string {
  return formatInterval({ months: 0n, days: nanos / NANOS_PER_DAY, nanos: nanos % NANOS_PER_DAY });
}

function intervalCodec(unit: IntervalUnit): ScalarCodec<IntervalParts> {
  const fits = (bits: number, count: bigint) => BigInt.asIntN(bits, count) === count;
  const holds = ({ months, days, nanos }: IntervalParts) => {
    if (!fits(32, months) || !fits(32, days) || !fits(64, nanos)) return false;
    if (unit === IntervalUnit.YEAR_MONTH) return days === 0n && nanos === 0n;
    return (
      unit !== IntervalUnit.DAY_TIME ||
      (months === 0n && nanos % 1_000_000n === 0n && fits(32, nanos / 1_000_000n))
    );
  };

  return {
    parse(value) {
      const parts = parseInterval(value);
      if (holds(parts)) return parts;
      throw expected(`an interval that the type ${IntervalUnit[unit]} can hold`, value);
    },
    format: (parts) => formatInterval(parts, unit === IntervalUnit.YEAR_MONTH ? "P0M" : undefined),
  };
}
