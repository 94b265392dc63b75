import {
  type Filter,
  fieldKind,
  isValueError,
  type Literal,
  momentOf,
  parseTimestamp,
  parseUuid,
  resolvePath,
  scalarCodec,
} from "@vecferry/core";
import { DataType, Schema } from "apache-arrow";
import { quoteName, quoteText } from "../sql-text.ts";
import type { Column } from "../types/column.ts";

/** Well under the server's limits on the length of a query and the size of its syntax tree. */
const MAX_SQL_LENGTH = 100_000;

type Leaf = Extract<Filter, { column: unknown }>;

/** A scalar that SQL can reach: a column, or an element of a Tuple. */
interface Operand {
  sql: string;
  column: Column;
}

/** Divides filters into SQL conditions that give exactly core's answer, and those that SQL cannot be trusted with. */
export function pushFilters(
  filters: readonly Filter[],
  columns: readonly Column[],
): { conditions: string[]; left: Filter[] } {
  const schema = new Schema(columns.map(({ field }) => field));
  const conditions: string[] = [];
  const left: Filter[] = [];
  let length = 0;

  /** SQL that is true when the filter is true or, if `negated`, false. Unknown is neither. */
  function toSql(filter: Filter, negated: boolean): string | undefined {
    if (filter.op === "not") return toSql(filter.filter, !negated);

    if ("filters" in filter) {
      const isAnd = (filter.op === "and") !== negated;
      const parts = filter.filters.map((each) => toSql(each, negated));
      if (parts.includes(undefined)) return undefined;
      return parts.length > 0 ? `(${parts.join(isAnd ? " AND " : " OR ")})` : String(Number(isAnd));
    }

    const operand = findOperand(resolvePath(filter.column, schema), columns);
    return operand && leafSql(filter, operand, negated);
  }

  for (const filter of filters) {
    const sql = toSql(filter, false);
    if (sql === undefined || length + sql.length > MAX_SQL_LENGTH) {
      left.push(filter);
    } else {
      conditions.push(sql);
      length += sql.length;
    }
  }
  return { conditions, left };
}

export function whereClause(conditions: readonly string[]): string {
  return conditions.length > 0 ? `WHERE ${conditions.map((sql) => `(${sql})`).join(" AND ")}` : "";
}

function findOperand([name, ...keys]: readonly string[], columns: readonly Column[]): Operand | undefined {
  let column = columns.find(({ field }) => field.name === name);
  let sql = quoteName(column?.name ?? "");
  let underMark = false;

  for (const key of keys) {
    if (!column || column.nullable || !DataType.isStruct(column.field.type)) return undefined;

    const at = column.children.findIndex(({ field }) => field.name === key);
    underMark ||= column.markable;
    column = column.children[at];
    sql = `tupleElement(${sql}, ${at + 1})`;
  }

  // Inside a Tuple that is marked as null, a zero may stand for nothing.
  if (!column?.scalar || (underMark && !column.nullable)) return undefined;
  return fieldKind(column.field) === "json" || fieldKind(column.field) === "rest"
    ? undefined
    : { sql, column };
}

function leafSql(filter: Leaf, operand: Operand, negated: boolean): string | undefined {
  if (filter.op === "is_null" || filter.op === "is_not_null") {
    return `${operand.sql} IS ${(filter.op === "is_null") === negated ? "NOT " : ""}NULL`;
  }

  const test = testSql(filter, operand);
  if (test === undefined || !negated) return test;

  // The server's indexes take NOT (a < b) for a >= b, which is wrong for NaN.
  if (DataType.isFloat(operand.column.field.type)) {
    const { sql } = operand;
    return filter.op === "!=" ? undefined : `(${sql} IS NOT NULL AND (NOT (${test}) OR isNaN(${sql})))`;
  }
  return operand.column.nullable ? `(${operand.sql} IS NOT NULL AND NOT (${test}))` : `NOT (${test})`;
}

const TEXT_FUNCTIONS = { starts_with: "startsWith", ends_with: "endsWith" } as const;

function testSql(filter: Leaf, { sql, column }: Operand): string | undefined {
  const isText = DataType.isUtf8(column.field.type) && !fieldKind(column.field);
  const asText = isText && column.scalar?.sql !== "String" ? `CAST(${sql} AS ${column.readAs})` : sql;

  // Core compares text that spells a time as a moment, which the server would compare as text.
  const values = filter.op === "in" ? filter.values : "value" in filter ? [filter.value] : [];
  const comparesMoments = values.some((value) => typeof value === "string" && momentOf(value) !== undefined);
  if (isText && comparesMoments && /^(in|[!<=>]+)$/.test(filter.op)) return undefined;

  if (filter.op === "in" || filter.op === "=") {
    const literals = values.map((value) => literalSql(value, column));
    if (literals.length === 0 || literals.includes(undefined)) return undefined;

    // A UUID that is compared as itself can use the table's index.
    const areUuids =
      column.scalar?.sql === "UUID" && values.every((value) => parseUuid(String(value)) === value);
    const subject = areUuids ? sql : asText;
    // IN converts its values to the column's type first, which would round a float.
    const takesIn =
      isText || (DataType.isInt(column.field.type) && literals.every((text) => /^-?\d+$/.test(text ?? "")));
    if (literals.length > 1 && takesIn) return `${subject} IN (${literals.join(", ")})`;
    return literals.length > 1000
      ? undefined
      : `(${literals.map((text) => `${subject} = ${text}`).join(" OR ")})`;
  }

  const literal = "value" in filter ? literalSql(filter.value, column) : undefined;
  if (literal === undefined) return undefined;

  switch (filter.op) {
    case "starts_with":
    case "ends_with":
      return isText ? `${TEXT_FUNCTIONS[filter.op]}(${asText}, ${literal})` : undefined;
    case "contains":
      return isText ? `position(${asText}, ${literal}) > 0` : undefined;
    case "like":
      // The server refuses a pattern that ends in a lone backslash.
      return isText && !filter.value.endsWith("\\") ? `${asText} LIKE ${literal}` : undefined;
    case "!=":
    case "<":
    case "<=":
    case ">":
    case ">=":
      return `${asText} ${filter.op} ${literal}`;
  }
}

/** Undefined where the server would convert, round or refuse what core compares exactly or finds unknown. */
function literalSql(value: Literal, { field, scalar }: Column): string | undefined {
  const type: DataType = field.type;

  if (DataType.isInt(type) || DataType.isFloat(type) || fieldKind(field) === "integer") {
    if (scalar?.sql === "BFloat16") return undefined;
    if (typeof value === "number")
      return Number.isFinite(value) && (Math.abs(value) < 2 ** 53 || DataType.isFloat(type))
        ? floatSql(value)
        : undefined;
    if (typeof value !== "bigint" || BigInt.asIntN(256, value) !== value) return undefined;
    return value >= -(2n ** 63n) && value < 2n ** 64n ? String(value) : `toInt256('${value}')`;
  }
  if (DataType.isBool(type)) return typeof value === "boolean" ? String(value) : undefined;

  if (DataType.isUtf8(type)) {
    return typeof value === "string" && value.isWellFormed() && !fieldKind(field)
      ? quoteText(value)
      : undefined;
  }

  const isTime = DataType.isDate(type) || DataType.isTimestamp(type);
  if (isTime ? typeof value !== "string" || parseTimestamp(value) === undefined : !DataType.isDecimal(type))
    return undefined;

  try {
    const codec = scalarCodec(field);
    const stored = codec.parse(value);
    scalar?.check?.(stored as never);
    const text = String(codec.format(stored)).replace("T", " ").replace("Z", "");
    return `CAST(${quoteText(text)} AS ${scalar?.readAs})`;
  } catch (error) {
    if (isValueError(error)) return undefined;
    throw error;
  }
}

/** Past 2^53 the digits that JavaScript prints would be read as another integer. */
function floatSql(value: number): string {
  return Math.abs(value) < 2 ** 53 ? String(value) : value.toExponential();
}
