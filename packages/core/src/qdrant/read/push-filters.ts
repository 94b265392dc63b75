// Qdrant's conditions are not SQL's: they look into arrays, compare as doubles, and change with an index. So each
// translation matches a superset of the rows, and the caller tests them all again.
import { momentOf } from "../../filters/compare.ts";
import type { ColumnPath, Comparison, Filter, Literal } from "../../filters/filter.ts";
import { formatDateTime } from "../../values/time-text.ts";
import { getKey, isRecord, type JsonObject } from "../../values/value.ts";
import { type CollectionDescription, strictLimits } from "../collection.ts";
import { asPointId, asUnsigned, type PointId } from "../point.ts";

/** Where a column lives in a point; undefined for one that Qdrant must not be asked about. */
export type Locate = (column: ColumnPath) => "id" | readonly string[] | undefined;

export interface PushContext {
  description: CollectionDescription;
  locate: Locate;
  /** Without an index, this server's `match.text` is a plain substring test. */
  substrings: boolean;
}

type Leaf = Extract<Filter, { column: unknown }>;
/** Undefined matches every point. */
type Condition = JsonObject | undefined;

const OPPOSITE: Record<Comparison, Comparison> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

export function pushFilters(filters: readonly Filter[], context: PushContext): JsonObject | undefined {
  const strict = strictLimits(context.description);
  const restricted = strict.filter_max_conditions !== undefined || strict.condition_max_size !== undefined;
  return restricted ? undefined : translate({ op: "and", filters }, false, context);
}

function translate(filter: Filter, negated: boolean, context: PushContext): Condition {
  if (filter.op === "not") return translate(filter.filter, !negated, context);

  if ("filters" in filter) {
    const parts = filter.filters.map((each) => translate(each, negated, context));
    return (filter.op === "and") !== negated ? allOf(parts) : anyOf(parts);
  }

  const place = context.locate(filter.column);
  if (place === "id") return idCondition(filter, negated);

  const key = place && qdrantPath(place);
  return key === undefined ? undefined : payloadCondition(filter, negated, key, context);
}

function allOf(parts: readonly Condition[]): Condition {
  const must = parts.filter((part) => part !== undefined);
  return must.length > 0 ? { must } : undefined;
}

function anyOf(parts: readonly Condition[]): Condition {
  const should = parts.filter((part) => part !== undefined);
  return should.length > 0 && should.length === parts.length ? { should } : undefined;
}

/** A path as Qdrant spells it; undefined if it cannot. */
export function qdrantPath(names: readonly string[]): string | undefined {
  if (names.length === 0 || names.some((name) => name === "" || /["\\]/.test(name))) return undefined;
  return names.map((name) => (/^[A-Za-z0-9_-]+$/.test(name) ? name : `"${name}"`)).join(".");
}

/** The values of an `=`, `!=` or `in`, and whether a row must have one of them or none. */
function membership(
  filter: Leaf,
  negated: boolean,
): { values: readonly Literal[]; among: boolean } | undefined {
  if (filter.op === "in") return { values: filter.values, among: !negated };
  if (filter.op === "=" || filter.op === "!=")
    return { values: [filter.value], among: (filter.op === "=") !== negated };
  return undefined;
}

function idCondition(filter: Leaf, negated: boolean): Condition {
  const test = membership(filter, negated);
  if (!test || test.values.some((value) => typeof value === "number" && Math.abs(value) >= 2 ** 53))
    return undefined;

  // Qdrant would take another spelling of a UUID for the UUID; SQL does not.
  const ids = test.values
    .map(asPointId)
    .filter((id, at) => id !== undefined && (typeof id !== "string" || id === test.values[at]));
  return { [test.among ? "must" : "must_not"]: [{ has_id: ids as PointId[] }] };
}

function payloadCondition(
  filter: Leaf,
  negated: boolean,
  key: string,
  { description, substrings }: PushContext,
): Condition {
  const entry = getKey(description.payload_indexes, key) ?? getKey(description.payload_indexes, `"${key}"`);
  const index = isRecord(entry) ? entry.type : entry;
  const strict = strictLimits(description).unindexed_filtering_retrieve === false;
  // Strict mode refuses a condition that the key's index does not serve; parameters can switch a service off.
  if (
    strict &&
    (index === undefined || (isRecord(entry) && (entry.range === false || entry.lookup === false)))
  )
    return undefined;

  const empty = { is_empty: { key } };
  if (filter.op === "is_null" || filter.op === "is_not_null") {
    // `[]` is empty to Qdrant and not null to SQL, and `is_null` looks into arrays.
    return (filter.op === "is_null") !== negated && !strict ? empty : undefined;
  }

  // Any other test is true only for a scalar.
  const present = strict ? undefined : { must_not: [empty] };
  const test = membership(filter, negated);
  if (test?.values.length === 0) return undefined;
  if (test?.among && test.values.some(isMoment)) {
    const ranges =
      test.values.length > 100 ? [] : test.values.map((value) => momentRange(key, value, value, index));
    return allOf([present, anyOf(ranges)]);
  }
  if (test?.among) return equalsAny(key, test.values, index) ?? present;
  if (test) return allOf([present, equalsNone(key, test.values, index)]);

  if (filter.op === "starts_with" || filter.op === "ends_with" || filter.op === "contains") {
    const plain =
      substrings && !negated && index === undefined && filter.value !== "" && filter.value.isWellFormed();
    return plain ? { key, match: { text: filter.value } } : present;
  }
  if (!(filter.op in OPPOSITE) || !("value" in filter)) return present;

  const op = negated ? OPPOSITE[filter.op as Comparison] : filter.op;
  const [low, high] = op.startsWith(">") ? [filter.value, undefined] : [undefined, filter.value];
  if (isMoment(filter.value)) return allOf([present, momentRange(key, low, high, index)]);

  const range = numberRange(key, low, high, index);
  return index === "integer" ? allOf([present, range]) : (range ?? present);
}

const isText = (value: Literal): value is string => typeof value === "string" && value.isWellFormed();

const isMoment = (value: Literal) => momentOf(value) !== undefined;

function matchesExactly(value: Literal, index: unknown): boolean {
  if (typeof value === "boolean") return index === undefined || index === "bool";
  if (typeof value === "string") return isText(value) && (index === undefined || index === "keyword");
  return Number.isSafeInteger(value) && (index === undefined || index === "integer");
}

function equalsAny(key: string, values: readonly Literal[], index: unknown): Condition {
  const matches = (value: Literal) =>
    matchesExactly(value, index) || (index === "uuid" && asPointId(value) === value);
  if (values.every((value) => isText(value) && matches(value))) return { key, match: { any: [...values] } };

  // `match: 1` misses a stored 1.0, so numbers go by range.
  const one = (value: Literal) => {
    if (typeof value === "number" || typeof value === "bigint") return numberRange(key, value, value, index);
    return matches(value) ? { key, match: { value } } : undefined;
  };
  return values.length > 100 ? undefined : anyOf(values.map(one));
}

function equalsNone(key: string, values: readonly Literal[], index: unknown): Condition {
  const excluded = values.filter((value) => matchesExactly(value, index)).slice(0, 100);
  return excluded.length > 0 ? { must_not: excluded.map((value) => ({ key, match: { value } })) } : undefined;
}

function numberRange(
  key: string,
  low: Literal | undefined,
  high: Literal | undefined,
  index: unknown,
): Condition {
  const bounds = [low, high].filter((bound) => bound !== undefined);
  if (
    !bounds.every(
      (bound) =>
        (typeof bound === "number" || typeof bound === "bigint") && Math.abs(Number(bound)) < 2 ** 62,
    )
  )
    return undefined;

  // Bounds are doubles, and both they and stored doubles drift by a digit in Qdrant's parser.
  const widen = (bound: Literal, sign: number) =>
    Number(bound) + sign * (Math.abs(Number(bound)) * 1e-14 + 1e-300);
  if (index === undefined || index === "float") {
    return {
      key,
      range: {
        ...(low !== undefined && { gte: widen(low, -1) }),
        ...(high !== undefined && { lte: widen(high, 1) }),
      },
    };
  }
  if (index !== "integer") return undefined;

  // An integer index hides stored floats and cuts the fractions of bounds. Excluding the integers outside is safe.
  const outside = (bound: Literal, sign: number) =>
    Number.isSafeInteger(bound) ? (bound as number) : sign * Math.ceil(sign * widen(bound, sign));
  const below = low === undefined ? [] : [{ key, range: { lt: outside(low, -1) } }];
  const above = high === undefined ? [] : [{ key, range: { gt: outside(high, 1) } }];
  return { must_not: [...below, ...above] };
}

/** The years that both of Qdrant's APIs take in a bound. */
const FOUR_DIGIT_YEAR = /^(?!0000)\d{4}-/;

/**
 * Times are compared as moments, but other text is still compared as text and may pass. So this excludes the times
 * outside the bounds rather than ask for those inside.
 */
function momentRange(
  key: string,
  low: Literal | undefined,
  high: Literal | undefined,
  index: unknown,
): Condition {
  if (index !== undefined && index !== "datetime") return undefined;

  const outside = (operator: "lt" | "gt", bound: Literal | undefined): JsonObject[] => {
    const moment = bound === undefined ? undefined : momentOf(bound);
    if (moment === undefined) return [];

    // An index keeps only microseconds, so the bound moves outwards by one.
    const text = `${formatDateTime(moment + (operator === "lt" ? -1000n : 1000n))}Z`;
    return FOUR_DIGIT_YEAR.test(text) ? [{ key, range: { [operator]: text } }] : [];
  };
  const must_not = [...outside("lt", low), ...outside("gt", high)];
  return must_not.length > 0 ? { must_not } : undefined;
}

/** The range of ids that comparisons of `id` with integers leave. A filter on a range of ids does not exist. */
export function idBounds(filters: readonly Filter[], locate: Locate): { from: PointId[]; to: PointId[] } {
  const bounds = { from: [] as PointId[], to: [] as PointId[] };

  const visit = (filter: Filter): void => {
    if (filter.op === "and") for (const each of filter.filters) visit(each);
    if (!("value" in filter) || locate(filter.column) !== "id") return;

    const bound = asUnsigned(filter.value);
    if (bound === undefined) return;
    if (filter.op === ">" || filter.op === ">=") bounds.from.push(bound);

    const end = filter.op === "<" ? bound : filter.op === "<=" ? asUnsigned(BigInt(bound) + 1n) : undefined;
    if (end !== undefined) bounds.to.push(end);
  };

  for (const filter of filters) visit(filter);
  return bounds;
}
