// In Spark SQL a time without an offset is in the session's zone. To a filter it is in UTC.
import {
  childFields,
  type Filter,
  formatDateTime,
  type Literal,
  optionError,
  parseTimestamp,
  resolvePath,
} from "@vecferry/core";
import { DataType, type Field, type Schema } from "apache-arrow";

const NANOS_PER_SECOND = 1_000_000_000n;
const DAY_SECONDS = 86_400;

/** No zone is further from UTC than this. */
const WIDEST_OFFSET = 18n * 3600n * NANOS_PER_SECOND;

/** The clock time of a literal that has no offset, as nanoseconds since 1970. */
function clockTime(value: Literal): bigint | undefined {
  const isLocal = typeof value === "string" && /^[+-]?\d+-\d\d-\d\d([Tt ][\d:.,]+)?$/.test(value);
  return isLocal ? parseTimestamp(value) : undefined;
}

function holdsMoments(schema: Schema, path: readonly string[]): boolean {
  let field: Field | undefined;
  for (const [depth, name] of path.entries()) {
    field = (depth === 0 ? schema.fields : field && childFields(field.type))?.find(
      (each) => each.name === name,
    );
  }
  return DataType.isTimestamp(field?.type) && Boolean(field?.type.timezone);
}

/** Replaces each time without an offset that is compared with moments. Without a schema, any column may hold those. */
function mapLocalTimes(
  filter: Filter,
  schema: Schema | undefined,
  toMoment: (clock: bigint) => bigint,
): Filter {
  if (filter.op === "not") return { ...filter, filter: mapLocalTimes(filter.filter, schema, toMoment) };
  if ("filters" in filter) {
    return { ...filter, filters: filter.filters.map((each) => mapLocalTimes(each, schema, toMoment)) };
  }
  if (schema && !holdsMoments(schema, resolvePath(filter.column, schema))) return filter;

  const convert = (value: Literal) => {
    const clock = clockTime(value);
    return clock === undefined ? value : `${formatDateTime(toMoment(clock))}Z`;
  };
  if (filter.op === "in") return { ...filter, values: filter.values.map(convert) };
  return "value" in filter && /^[<>!=]/.test(filter.op)
    ? ({ ...filter, value: convert(filter.value) } as Filter)
    : filter;
}

export function needsZone(filter: Filter, schema?: Schema): boolean {
  let found = false;
  mapLocalTimes(filter, schema, (clock) => {
    found = true;
    return clock;
  });
  return found;
}

export function inZone(filter: Filter, schema: Schema, zone: string | undefined): Filter {
  return mapLocalTimes(filter, schema, (clock) => {
    if (zone === undefined) {
      throw optionError(
        "Option \"where\" has a time without an offset, and here the session's zone is not known. Write the time as '2024-03-05 10:20:30+01:00'.",
      );
    }
    return clock - BigInt(offsetOfClock(Number(clock / NANOS_PER_SECOND), zone)) * NANOS_PER_SECOND;
  });
}

/** Filters that pass every row which the filter passes in any zone. */
export function inAnyZone(filter: Filter, schema: Schema): Filter[] {
  if (filter.op === "and") return filter.filters.flatMap((each) => inAnyZone(each, schema));
  if (!needsZone(filter, schema)) return [filter];
  if (!/^[<>]/.test(filter.op)) return [];

  const margin = filter.op.startsWith("<") ? WIDEST_OFFSET : -WIDEST_OFFSET;
  return [mapLocalTimes(filter, schema, (clock) => clock + margin)];
}

/** As in Java, a clock time that comes twice or not at all gets the offset from before the change. */
function offsetOfClock(clock: number, zone: string): number {
  const [before, after] = [offsetAt(clock - DAY_SECONDS, zone), offsetAt(clock + DAY_SECONDS, zone)];
  const holds = (offset: number) => offsetAt(clock - offset, zone) === offset;
  return holds(before) || !holds(after) ? before : after;
}

function offsetAt(seconds: number, zone: string): number {
  const fixed = parseOffset(zone);
  if (fixed !== undefined) return fixed;

  try {
    const format = new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
    const name = format.formatToParts(seconds * 1000).find(({ type }) => type === "timeZoneName");
    return parseOffset(String(name?.value)) as number;
  } catch {
    throw optionError(
      `The session's time zone "${zone}" is unknown here; write the times in "where" with offsets.`,
    );
  }
}

function parseOffset(text: string): number | undefined {
  const match = /^(?:Z|UTC?|GMT)?(?:([+-])(\d\d?)(?::?(\d\d?))?(?::?(\d\d))?)?$/.exec(text);
  if (!match) return undefined;

  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  return (sign === "-" ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
