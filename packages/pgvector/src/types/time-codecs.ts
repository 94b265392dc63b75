import { valueError } from "@vecferry/core/connector";
import * as arrow from "apache-arrow";
import { type Codec, READ_AS_TEXT, writeInt32, writeInt64 } from "./codec.ts";
import { checkedAs } from "./scalar-codecs.ts";

/** PostgreSQL counts from the year 2000, and Arrow from 1970. */
const EPOCH_DAYS = 10_957;
const MICROS_PER_DAY = 86_400_000_000n;
const EPOCH_MICROS = BigInt(EPOCH_DAYS) * MICROS_PER_DAY;
/** Dates have a text for 100,000,000 days on either side of 1970. `infinity` lies beyond that. */
const MAX_DAYS = 100_000_000;
const MAX_MICROS = BigInt(MAX_DAYS) * MICROS_PER_DAY;

const outOfRange = (subject: string) =>
  valueError(`the ${subject} is infinite, or more than 270,000 years away; ${READ_AS_TEXT}`);

/** The microseconds that a type with so many fractional digits counts in. The server would round without an error. */
const stepOf = (digits: number) => (digits >= 0 && digits < 6 ? 10n ** BigInt(6 - digits) : 1n);

const tooFine = (value: unknown) =>
  valueError(`${value} is finer than the column's type keeps; round it first`);

export const dateCodec: Codec<number> = {
  ...checkedAs(new arrow.DateDay()),
  read(bytes, start) {
    const days = bytes.readInt32BE(start) + EPOCH_DAYS;
    if (Math.abs(days) > MAX_DAYS) throw outOfRange("date");
    return days;
  },
  write: (days, out) => writeInt32(out, days - EPOCH_DAYS),
};

function microsecondChecks(type: arrow.DataType, digits: number) {
  const checks = checkedAs<bigint>(type);
  const step = stepOf(digits);

  const parse = (value: unknown) => {
    const micros = checks.parse(value);
    if (micros % step !== 0n) throw tooFine(value);
    return micros;
  };
  return { ...checks, parse };
}

export function timestampCodec(digits: number, zone?: "UTC"): Codec<bigint> {
  return {
    ...microsecondChecks(new arrow.Timestamp(arrow.TimeUnit.MICROSECOND, zone), digits),
    read(bytes, start) {
      const micros = bytes.readBigInt64BE(start) + EPOCH_MICROS;
      if (micros > MAX_MICROS || micros < -MAX_MICROS) throw outOfRange("timestamp");
      return micros;
    },
    write: (micros, out) => writeInt64(out, micros - EPOCH_MICROS),
  };
}

export function timeCodec(digits: number): Codec<bigint> {
  return {
    ...microsecondChecks(new arrow.TimeMicrosecond(), digits),
    read(bytes, start) {
      const micros = bytes.readBigInt64BE(start);
      if (micros === MICROS_PER_DAY)
        throw valueError(`24:00:00 is no time of day elsewhere; ${READ_AS_TEXT}`);
      return micros;
    },
    write: (micros, out) => writeInt64(out, micros),
  };
}

type IntervalParts = { months: bigint; days: bigint; nanos: bigint };

/** The bits in an interval's modifier that say which fields it keeps, as in `interval day to minute`. */
const FIELD_BITS = { month: 1, day: 3, hour: 10, minute: 11, second: 12 };

export function intervalCodec(modifier: number): Codec<IntervalParts> {
  const checks = checkedAs<IntervalParts>(new arrow.Interval(arrow.IntervalUnit.MONTH_DAY_NANO));
  const keeps = (field: keyof typeof FIELD_BITS) => ((modifier >> 16) & (1 << FIELD_BITS[field])) !== 0;

  /** The server drops whatever is finer than the finest field that the type keeps. */
  function fits({ months, days, nanos }: IntervalParts): boolean {
    if (keeps("second")) return nanos % (stepOf(modifier & 0xffff) * 1000n) === 0n;
    if (keeps("minute")) return nanos % 60_000_000_000n === 0n;
    if (keeps("hour")) return nanos % 3_600_000_000_000n === 0n;
    return nanos === 0n && (keeps("day") || (days === 0n && (keeps("month") || months % 12n === 0n)));
  }

  return {
    ...checks,
    parse(value) {
      const parts = checks.parse(value);
      if (!fits(parts)) throw tooFine(value);
      return parts;
    },
    read(bytes, start) {
      const nanos = bytes.readBigInt64BE(start) * 1000n;
      if (BigInt.asIntN(64, nanos) !== nanos) {
        throw valueError(`the interval is infinite, or has more than 2,500,000 hours; ${READ_AS_TEXT}`);
      }
      return {
        nanos,
        days: BigInt(bytes.readInt32BE(start + 8)),
        months: BigInt(bytes.readInt32BE(start + 12)),
      };
    },
    write({ months, days, nanos }, out) {
      writeInt64(out, nanos / 1000n);
      writeInt32(out, Number(days));
      writeInt32(out, Number(months));
    },
  };
}
