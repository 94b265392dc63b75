import { getKey, type Stored, scalarCodec, VecferryError, valueError } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { quoteText, unquote } from "../sql-text.ts";
import type { Scalar } from "./scalar.ts";

const EPOCH = "1970-01-01";
/** 1900-01-01 and 2300-01-01, between which Date32 and DateTime64 are defined. */
const [FIRST_DAY, END_DAY] = [-25_567, 120_530];

const { SECOND, MILLISECOND, MICROSECOND, NANOSECOND } = arrow.TimeUnit;

const DURATIONS: Record<string, [unit: arrow.TimeUnit, ticks: bigint]> = {
  IntervalNanosecond: [NANOSECOND, 1n],
  IntervalMicrosecond: [MICROSECOND, 1n],
  IntervalMillisecond: [MILLISECOND, 1n],
  IntervalSecond: [SECOND, 1n],
  IntervalMinute: [SECOND, 60n],
  IntervalHour: [SECOND, 3600n],
  IntervalDay: [SECOND, 86_400n],
  IntervalWeek: [SECOND, 604_800n],
};
const MONTHS: Record<string, bigint> = { IntervalMonth: 1n, IntervalQuarter: 3n, IntervalYear: 12n };

export function timeType(name: string, args: readonly string[]): Scalar | undefined {
  const duration = getKey(DURATIONS, name);
  if (duration) return intervalType(name, new arrow.Duration(duration[0]), duration[1]);

  const months = getKey(MONTHS, name);
  if (months) return intervalType(name, new arrow.IntervalYearMonth(), months);

  const zone = args.filter((arg) => arg.startsWith("'")).map((arg) => quoteText(unquote(arg)));
  switch (name) {
    case "Date":
      return dateType(name, 0, 65_535);
    case "Date32":
      return dateType(name, FIRST_DAY, END_DAY - 1);
    case "DateTime":
    case "DateTime32":
      return {
        ...timestampType(zone.length > 0 ? `DateTime(${zone})` : "DateTime", 0, 0n, 2n ** 32n),
        wire: { type: new arrow.Uint32(), convert: Number },
      };
    case "DateTime64": {
      const scale = Number(args[0] ?? 3);
      const sql = `DateTime64(${[scale, ...zone].join(", ")})`;
      return timestampType(sql, scale, BigInt(FIRST_DAY * 86_400), BigInt(END_DAY * 86_400));
    }
  }
}

function show(type: arrow.DataType, stored: Stored): string {
  return String(scalarCodec(new arrow.Field("", type)).format(stored));
}

function rangeCheck<T extends number | bigint>(sql: string, type: arrow.DataType, first: T, last: T) {
  return (ticks: T): T => {
    if (ticks >= first && ticks <= last) return ticks;
    const range = `${show(type, first)} to ${show(type, last)}`;
    throw valueError(`${show(type, ticks)} is outside the range of ${sql}, ${range}`);
  };
}

function dateType(sql: string, first: number, last: number): Scalar {
  const type = new arrow.DateDay();
  return { sql, type, blank: EPOCH, readAs: "Date32", check: rangeCheck(sql, type, first, last) };
}

/** Instants travel as ticks since 1970, so no time zone plays a part. */
function timestampType(sql: string, scale: number, firstSecond: bigint, endSecond: bigint): Scalar {
  const unit = Math.ceil(scale / 3);
  const type = new arrow.Timestamp(unit, "UTC");
  const [perSecond, step] = [1000n ** BigInt(unit), 10n ** BigInt(unit * 3 - scale)];
  const checkRange = rangeCheck(sql, type, firstSecond * perSecond, endSecond * perSecond - step);

  return {
    sql,
    type,
    blank: EPOCH,
    readAs: `DateTime64(${unit * 3}, 'UTC')`,
    check(ticks: bigint) {
      if (ticks % step === 0n) return checkRange(ticks);
      throw valueError(`${show(type, ticks)} has more decimal places than ${sql}`);
    },
  };
}

/** The server counts an interval in its own unit, which is `ticks` of the Arrow type's. */
function intervalType(sql: string, type: arrow.Duration | arrow.Interval, ticks: bigint): Scalar {
  const inMonths = arrow.DataType.isInterval(type);
  const ticksOf = (stored: bigint | { months: bigint }) =>
    typeof stored === "bigint" ? stored : stored.months;

  return {
    sql,
    type,
    blank: "P0D",
    readAs: "Int64",
    fromWire(data) {
      const counts = (data.values as BigInt64Array).subarray(0, data.length).map((count) => {
        if (BigInt.asIntN(inMonths ? 32 : 64, count * ticks) === count * ticks) return count * ticks;
        throw new VecferryError(
          "unsupported",
          `An ${sql} of ${count} is too long for Arrow; select it as Int64.`,
        );
      });
      const values = inMonths ? Int32Array.from(counts, Number) : counts;
      return new arrow.Data(type, 0, data.length, data.nullCount, [
        undefined,
        values,
        data.nullBitmap,
      ] as never);
    },
    check(stored: bigint) {
      if (ticksOf(stored) % ticks === 0n) return stored;
      throw valueError(`${show(type, stored)} is not a whole number of the unit of ${sql}`);
    },
    wire: { type: new arrow.Int64(), convert: (stored: bigint) => ticksOf(stored) / ticks },
  };
}
