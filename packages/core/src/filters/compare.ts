import { DataType, type Field } from "apache-arrow";
import { undictionaried } from "../schema/arrow-types.ts";
import { splitDecimal } from "../values/decimal-text.ts";
import { parseTimestamp } from "../values/time-text.ts";
import { type Value, WholeFloat } from "../values/value.ts";
import { VecferryError } from "../vecferry-error.ts";
import type { Literal } from "./filter.ts";

/** Negative, zero or positive as a value is below, at or above a literal. NaN if unordered; null if unknown. */
export type Comparator = (value: Value | undefined) => number | null;

/** Compares the values of `field`, or of an untyped key, with a literal. */
export function comparator(literal: Literal, field: Field | undefined): Comparator {
  const type: DataType | undefined = field && undictionaried(field).type;

  if (DataType.isTimestamp(type) || DataType.isDate(type)) {
    const bound = typeof literal === "string" ? parseTimestamp(literal) : undefined;
    if (bound === undefined) throw unlike(field, literal, "ISO text such as '2024-03-05 10:20:30'");
    return (value) => (typeof value === "string" ? order(parseTimestamp(value) as bigint, bound) : null);
  }

  if (DataType.isDecimal(type)) {
    const bound = splitDecimal(String(literal));
    if (bound === undefined) throw unlike(field, literal, "a number");
    return (value) => {
      const own = typeof value === "string" ? splitDecimal(value) : undefined;
      if (!own) return null;

      const scale = Math.max(own.scale, bound.scale);
      return order(
        own.unscaled * 10n ** BigInt(scale - own.scale),
        bound.unscaled * 10n ** BigInt(scale - bound.scale),
      );
    };
  }

  if (typeof literal === "string") return textComparator(literal);
  if (typeof literal === "boolean") return (value) => (typeof value === "boolean" ? +value - +literal : null);

  return (value) => {
    const plain = value instanceof WholeFloat ? value.value : value;
    return typeof plain === "number" || typeof plain === "bigint" ? order(plain, literal) : null;
  };
}

/**
 * The moment that a filter's text stands for, in nanoseconds since 1970, if it is an ISO date or time. Text in a row
 * that is such a time too is compared with it as a moment, whatever its offset. No offset means UTC.
 */
export function momentOf(literal: Literal): bigint | undefined {
  return typeof literal === "string" ? parseTimestamp(literal) : undefined;
}

function textComparator(literal: string): Comparator {
  const bound = momentOf(literal);

  return (value) => {
    if (typeof value !== "string") return null;
    const moment = bound === undefined ? undefined : parseTimestamp(value);
    return moment === undefined ? compareText(value, literal) : order(moment, bound as bigint);
  };
}

function unlike(field: Field | undefined, literal: Literal, wanted: string): VecferryError {
  const message = `The filter compares "${field?.name}" with ${String(literal)}; compare it with ${wanted}.`;
  return new VecferryError("invalid_option", message, { column: field?.name });
}

function order(left: number | bigint, right: number | bigint): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left <= right ? 0 : Number.NaN;
}

/** By code point, as databases order UTF-8. JavaScript's own order differs past U+FFFF. */
function compareText(left: string, right: string): number {
  let at = 0;
  while (at < left.length && left.charCodeAt(at) === right.charCodeAt(at)) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}
