// Dates and times as RFC 3339 text, counted in bigint nanoseconds: a JavaScript Date stops at milliseconds.
import { expected, valueError } from "./value-error.ts";

export const NANOS_PER_SECOND = 1_000_000_000n;
export const NANOS_PER_DAY = 86_400n * NANOS_PER_SECOND;

const DATE = String.raw`([+-]\d{6}|\d{4})-(\d\d)-(\d\d)`;
const TIME = String.raw`(\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9})0*)?)?`;
const ZONE = String.raw`(?: ?(?:[Zz]|UTC)| ?([+-])(\d\d)(?::?(\d\d))?)`;
const TIMESTAMP = new RegExp(`^${DATE}(?:[Tt ]${TIME}${ZONE}?)?$`);

/**
 * `2024-03-05T10:20:30.123456`, without a zone; the fraction has 0, 3, 6 or 9 digits, as it needs.
 * @internal
 */
export function formatDateTime(nanos: bigint): string {
  const fraction = ((nanos % NANOS_PER_SECOND) + NANOS_PER_SECOND) % NANOS_PER_SECOND;
  const date = new Date(Number((nanos - fraction) / 1_000_000n));
  if (Number.isNaN(date.getTime()))
    throw valueError(
      "the time is infinite, or more than 270,000 years from 1970; replace it, or leave its column out",
    );

  const digits = fraction
    .toString()
    .padStart(9, "0")
    .replace(/(000)+$/, "");
  return date.toISOString().slice(0, -5) + (digits && `.${digits}`);
}

export function formatDate(nanos: bigint): string {
  const text = formatDateTime(nanos);
  return text.slice(0, text.indexOf("T"));
}

/**
 * Nanoseconds since 1970 of an ISO date or timestamp; no zone means UTC. Undefined for other text.
 * @internal
 */
export function parseTimestamp(text: string): bigint | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;

  const part = (index: number) => Number(match[index] ?? 0);
  const date = new Date(0);
  date.setUTCFullYear(part(1), part(2) - 1, part(3));
  if (date.getUTCMonth() !== part(2) - 1 || date.getUTCDate() !== part(3)) return undefined;
  if (part(4) > 23 || part(5) > 59 || part(6) > 59 || part(9) > 23 || part(10) > 59) return undefined;

  const zone = (match[8] === "-" ? -1 : 1) * (part(9) * 3600 + part(10) * 60);
  const seconds = date.getTime() / 1000 + part(4) * 3600 + part(5) * 60 + part(6) - zone;
  return BigInt(seconds) * NANOS_PER_SECOND + BigInt((match[7] ?? "").padEnd(9, "0"));
}

export function formatTimeOfDay(nanos: bigint): string {
  if (nanos < 0n || nanos >= NANOS_PER_DAY) {
    throw valueError(
      `${nanos / NANOS_PER_SECOND} seconds is not a time of day; read the column as a number or text`,
    );
  }
  return formatDateTime(nanos).slice("1970-01-01T".length);
}

export function parseTimeOfDay(value: unknown): bigint {
  const nanos = typeof value === "string" ? parseTimestamp(`1970-01-01T${value}Z`) : undefined;
  if (nanos === undefined) throw expected("a time such as 10:20:30", value);
  return nanos;
}
