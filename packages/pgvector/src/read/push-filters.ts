// Translates filters into SQL that gives the same answer for every row, also where that answer is unknown.
import { type Filter, type Literal, momentOf, optionError, resolvePath } from "@vecferry/core/connector";
import { quoteName, quoteText } from "../sql-text.ts";
import { type SourceColumn, schemaOf } from "./relation.ts";

type Test = Extract<Filter, { column: unknown }>;
type ValueTest = Extract<Test, { value: unknown }>;

/** The SQL for a test of one value, or undefined if SQL would answer otherwise. */
type Translator = (test: ValueTest) => string | undefined;

const DECIMAL = /^-?\d+(\.\d+)?(e[+-]?\d{1,3})?$/;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export interface PushedFilters {
  conditions: string[];
  /** The filters that the consumer must apply. */
  leftover: Filter[];
}

/** `unicode` says that the database stores UTF-8, so that it can hold every literal and orders text as we do. */
export function pushFilters(
  filters: readonly Filter[],
  columns: SourceColumn[],
  unicode: boolean,
): PushedFilters {
  const schema = schemaOf(columns);
  const locate = ({ column }: Test) => {
    const [name, ...keys] = resolvePath(column, schema);
    return { column: columns.find((each) => each.name === name), keys };
  };

  function translate(filter: Filter): string | undefined {
    if (filter.op === "not") return join([translate(filter.filter)], "", "NOT ");
    if ("filters" in filter) {
      if (filter.filters.length === 0) return filter.op === "and" ? "TRUE" : "FALSE";
      return join(filter.filters.map(translate), filter.op === "and" ? " AND " : " OR ");
    }

    const { column, keys } = locate(filter);
    const literals = [...keys, ...literalsOf(filter)];
    return column && literals.every((literal) => canSend(literal, unicode))
      ? translateTest(filter, column, keys)
      : undefined;
  }

  const parts = filters.flatMap(conjuncts).map((filter) => ({ filter, sql: translate(filter) }));
  const leftover = parts.filter(({ sql }) => sql === undefined).map(({ filter }) => filter);

  // The consumer sees such a column as text, so it would find that no row meets the test.
  for (const test of leftover.flatMap(testsOf)) {
    const { column } = locate(test);
    const isNumericText = column?.type.name === "numeric" && !("precision" in column.field.type);
    if (isNumericText && literalsOf(test).some((literal) => typeof literal !== "string")) {
      throw optionError(
        `PostgreSQL cannot be given this condition on the numeric column "${column.name}". Put the condition into the option "query".`,
      );
    }
  }
  return { conditions: parts.flatMap(({ sql }) => sql ?? []), leftover };
}

function conjuncts(filter: Filter): Filter[] {
  return filter.op === "and" ? filter.filters.flatMap(conjuncts) : [filter];
}

/** The tests of columns that a filter is made of. */
export function testsOf(filter: Filter): Test[] {
  if ("column" in filter) return [filter];
  return "filters" in filter ? filter.filters.flatMap(testsOf) : testsOf(filter.filter);
}

function literalsOf(test: Test): readonly Literal[] {
  return "values" in test ? test.values : "value" in test ? [test.value] : [];
}

function join(parts: (string | undefined)[], operator: string, prefix = ""): string | undefined {
  return parts.includes(undefined) ? undefined : `${prefix}(${parts.join(operator)})`;
}

function canSend(literal: Literal, unicode: boolean): boolean {
  if (typeof literal === "number") return Number.isFinite(literal);
  if (typeof literal !== "string") return true;
  return unicode ? literal.isWellFormed() && !literal.includes("\0") : /^[ -~]*$/.test(literal);
}

function translateTest(test: Test, column: SourceColumn, keys: string[]): string | undefined {
  const type = column.asText ? "other" : column.type.name;
  if (type === "json" || (keys.length > 0 && type !== "jsonb")) return undefined;

  const name = quoteName(column.name);
  const json = `(${[name, ...keys.map(quoteText)].join(" -> ")})`;

  if (!("value" in test) && !("values" in test)) {
    // IS NULL is also true for a composite value whose members are all null.
    const isNull =
      type === "jsonb"
        ? `coalesce(${json}, 'null') = 'null'`
        : type === "other"
          ? `num_nulls(${name}) = 1`
          : `${name} IS NULL`;
    return test.op === "is_null" ? isNull : `NOT (${isNull})`;
  }

  const translator = type === "jsonb" ? jsonTests(json) : translatorFor(type, name, column);
  if (!("values" in test)) return translator?.(test);
  if (test.values.length === 0) return "FALSE";

  const equalities = test.values.map((value) => translator?.({ op: "=", column: test.column, value }));
  return join(asInList(equalities), " OR ");
}

/** Thousands of equalities with one left side plan far better as one IN. */
function asInList(equalities: (string | undefined)[]): (string | undefined)[] {
  const left = /^("(?:[^"]|"")*") = /.exec(equalities[0] ?? "");
  if (!left || !equalities.every((sql) => sql?.startsWith(left[0]))) return equalities;
  return [`${left[1]} IN (${equalities.map((sql) => sql?.slice(left[0].length)).join(", ")})`];
}

function translatorFor(type: string, name: string, column: SourceColumn): Translator | undefined {
  switch (type) {
    case "bool":
      return comparing(name, (value) => (typeof value === "boolean" ? String(value) : undefined));
    case "int2":
    case "int4":
    case "int8":
      return comparing(name, exactNumber);
    case "float4":
    case "float8":
      return withoutNaN(name, (value) => (typeof value === "number" ? `'${value}'::float8` : undefined));
    case "numeric": {
      const isDecimal = "precision" in column.field.type;
      return withoutNaN(name, (value) =>
        (isDecimal || typeof value !== "string") && DECIMAL.test(String(value)) ? String(value) : undefined,
      );
    }
    case "date":
    case "timestamp":
    case "timestamptz":
      return comparing(name, (value) => timeLiteral(value, type === "timestamptz"));
    case "uuid":
      return (test) =>
        test.op === "=" && UUID.test(String(test.value))
          ? `${name} = '${test.value}'`
          : textTests(`${name}::text`, true)(test);
    case "enum":
      return textTests(`${name}::text`, true);
    case "text":
    case "varchar":
      return textTests(name, column.exactCollation);
    default:
      return undefined;
  }
}

const isComparison = (op: string) => ["=", "!=", "<", "<=", ">", ">="].includes(op);

function comparing(subject: string, literal: (value: Literal) => string | undefined): Translator {
  return ({ op, value }) => {
    const sql = isComparison(op) ? literal(value) : undefined;
    return sql && `${subject} ${op} ${sql}`;
  };
}

/** PostgreSQL holds NaN to be greater than every number. */
function withoutNaN(subject: string, literal: (value: Literal) => string | undefined): Translator {
  return (test) => {
    const sql = comparing(subject, literal)(test);
    return sql && test.op.startsWith(">") ? `(${sql} AND ${subject} != 'NaN')` : sql;
  };
}

function exactNumber(value: Literal): string | undefined {
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  return String(Number.isInteger(value) ? BigInt(value) : value);
}

function timeLiteral(value: Literal, zoned: boolean): string | undefined {
  const nanos = momentOf(value);
  if (nanos === undefined || nanos % 1000n !== 0n) return undefined;

  const fraction = ((nanos % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  const seconds = new Date(Number((nanos - fraction) / 1_000_000n)).toISOString().slice(0, -".000Z".length);
  if (!/^(?!0000)\d{4}-/.test(seconds)) return undefined;

  const text = `${seconds}.${String(fraction / 1000n).padStart(6, "0")}`;
  return zoned ? `'${text}Z'::timestamptz` : `'${text}'::timestamp`;
}

/** Text is compared by code point. Equality keeps an exact collation, so that it can use the column's index. */
function textTests(subject: string, exactCollation: boolean): Translator {
  return ({ op, value }) => {
    if (typeof value !== "string") return undefined;
    const byCodePoint = `${subject} COLLATE "C"`;

    if (isComparison(op)) {
      // The consumer compares text that spells a time as a moment.
      if (momentOf(value) !== undefined) return undefined;
      return `${op === "=" && exactCollation ? subject : byCodePoint} ${op} ${quoteText(value)}`;
    }

    const plain = value.replace(/[\\%_]/g, "\\$&");
    const patterns: Record<string, string> = {
      starts_with: `${plain}%`,
      ends_with: `%${plain}`,
      contains: `%${plain}%`,
      // A backslash before any other character stands for itself.
      like: value.replace(/\\[\\%_]|\\/g, (found) => (found.length === 1 ? "\\\\" : found)),
    };
    return patterns[op] === undefined ? undefined : `${byCodePoint} LIKE ${quoteText(patterns[op])}`;
  };
}

/** A JSON value of another type than the literal's becomes null, so that the test is unknown. */
function jsonTests(json: string): Translator {
  const when = (type: string, cast: string) =>
    `(CASE jsonb_typeof(${json}) WHEN '${type}' THEN (${json} #>> '{}')::${cast} END)`;

  return (test) => {
    if (typeof test.value === "string") return textTests(when("string", "text"), true)(test);
    if (typeof test.value === "boolean") return comparing(when("boolean", "boolean"), String)(test);
    return comparing(when("number", "numeric"), String)(test);
  };
}
