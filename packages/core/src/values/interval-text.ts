import { formatDecimal, parseDecimal } from "./decimal-text.ts";
import { NANOS_PER_SECOND } from "./time-text.ts";
import { expected } from "./value-error.ts";

export interface IntervalParts {
  months: bigint;
  days: bigint;
  nanos: bigint;
}

const MINUTE = 60n * NANOS_PER_SECOND;
const HOUR = 60n * MINUTE;
const ISO_8601 =
  /^(-)?P(?=.)(?:(-?\d+)Y)?(?:(-?\d+)M)?(?:(-?\d+)W)?(?:(-?\d+)D)?(?:T(?=.)(?:(-?\d+)H)?(?:(-?\d+)M)?(?:(-?\d+(?:\.\d+)?)S)?)?$/;

/** ISO 8601, such as `P1Y2M` or `P3DT4H0.5S`. Each part carries its own sign, as in Java and PostgreSQL. */
export function formatInterval({ months, days, nanos }: IntervalParts, zero = "PT0S"): string {
  const part = (count: bigint, unit: string) => (count === 0n ? "" : `${count}${unit}`);
  const seconds = nanos % MINUTE === 0n ? "" : `${formatDecimal(nanos % MINUTE, 9).replace(/\.?0+$/, "")}S`;

  const date = part(months / 12n, "Y") + part(months % 12n, "M") + part(days, "D");
  const time = part(nanos / HOUR, "H") + part((nanos % HOUR) / MINUTE, "M") + seconds;
  return date || time ? `P${date}${time && `T${time}`}` : zero;
}

export function parseInterval(value: unknown): IntervalParts {
  const match = typeof value === "string" ? ISO_8601.exec(value) : null;
  if (!match) throw expected("an ISO 8601 interval such as P1Y2M or P3DT4H", value);

  const sign = match[1] ? -1n : 1n;
  const part = (index: number) => BigInt(match[index] ?? 0);
  return {
    months: sign * (part(2) * 12n + part(3)),
    days: sign * (part(4) * 7n + part(5)),
    nanos: sign * (part(6) * HOUR + part(7) * MINUTE + parseDecimal(match[8] ?? "0", 9)),
  };
}
