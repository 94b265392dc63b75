// Turns Spark's predicates into filters, but only where the filter passes exactly the rows that Spark's would.
import {
  type Comparison,
  childFields,
  decodeSchema,
  type Filter,
  fieldKind,
  formatDateTime,
  isTextType,
  type Literal,
  momentOf,
  type SparkType,
  scalarCodec,
  toPlain,
  toSparkType,
  undictionaried,
  VecferryError,
} from "@vecferry/core";
import { DataType, type Field, Precision, type Schema } from "apache-arrow";
import { openFormat } from "../formats/open-format.ts";
import { commonOptions } from "../formats/options-for.ts";
import { isStruct, sameType } from "../schema/column-marks.ts";
import { unpack } from "../worker/opaque.ts";
import type { Command, Expression } from "../worker/protocol.ts";
import type { Described } from "./describe.ts";

const ALWAYS: Filter = { op: "and", filters: [] };
const MIRRORED: Record<string, string> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
const TEXT_TESTS = { STARTS_WITH: "starts_with", ENDS_WITH: "ends_with", CONTAINS: "contains" } as const;

/** The years that every connector can spell, as nanoseconds since 1970. */
const [FIRST_MOMENT, LAST_MOMENT] = [-62_135_596_800n * 10n ** 9n, 253_402_300_800n * 10n ** 9n];

/** A column whose values reach Spark as the source holds them. */
interface Operand {
  column: string[];
  field: Field;
  /** Its type in Spark. */
  type: string;
}

/** Resolves with whether Spark may push columns, predicates, a limit or a count down. */
export const allowsPushdown: Command<"allows_pushdown"> = async (request) =>
  commonOptions(await openFormat(request)).pushdown;

/** Resolves with a boolean for each predicate: whether the scan will apply it, so that Spark need not. */
export const acceptPredicates: Command<"accept_predicates"> = async (request) => {
  const translate = translator(unpack<Described>(request.described));
  // The option `limit` counts rows before the DataFrame's own filters do.
  const { limit } = commonOptions(await openFormat(request));
  return request.predicates.map((predicate) => limit === undefined && translate(predicate) !== undefined);
};

/** The filters for predicates that must all be applied exactly. A predicate that is always true gives none. */
export function toFilters(described: Described, predicates: readonly Expression[]): Filter[] {
  const translate = translator(described);

  const filters = predicates.map((predicate) => {
    const filter = translate(predicate);
    if (filter) return filter;

    const columns = [...new Set(columnsOf(predicate))].map((name) => `"${name}"`).join(", ");
    throw new VecferryError(
      "unsupported",
      `The condition on ${columns || "no column"} has no exact form outside Spark, so no row was changed. ` +
        "Compare columns with constants of their own type, and leave out columns of JSON text.",
    );
  });
  return filters.filter((filter) => filter !== ALWAYS);
}

function columnsOf(expression: Expression): string[] {
  if ("column" in expression) return [expression.column.join(".")];
  return "op" in expression ? expression.operands.flatMap(columnsOf) : [];
}

function translator({ source, spark }: Described): (predicate: Expression) => Filter | undefined {
  const schema = decodeSchema(source);

  function translate(predicate: Expression | undefined, negated: boolean): Filter | undefined {
    if (!predicate || !("op" in predicate)) return undefined;
    const { op, operands } = predicate;
    const [left, right] = operands;

    if (op === "ALWAYS_TRUE") return ALWAYS;
    if (op === "ALWAYS_FALSE") return { op: "or", filters: [] };

    if (op === "NOT") {
      const filter = translate(left, !negated);
      return filter && { op: "not", filter };
    }
    if (op === "AND" || op === "OR") {
      const filters = operands.map((each) => translate(each, negated));
      return filters.every((each) => each !== undefined)
        ? { op: op === "AND" ? "and" : "or", filters }
        : undefined;
    }
    if (left && right && "literal" in left && "column" in right && /^[<=>]+$/.test(op)) {
      return translate({ op: MIRRORED[op] ?? op, operands: [right, left] }, negated);
    }

    const operand = left && "column" in left ? findOperand(left.column, schema, spark) : undefined;
    return operand && test(op, operand, operands.slice(1), negated);
  }

  return (predicate) => translate(predicate, false);
}

function findOperand(column: string[], schema: Schema, spark: SparkType): Operand | undefined {
  let members: readonly Field[] = schema.fields;
  let field: Field | undefined;
  let type: SparkType | undefined = spark;

  for (const name of column) {
    field = members.find((each) => each.name === name);
    members = field && DataType.isStruct(field.type) ? childFields(field.type) : [];
    type = type && isStruct(type) ? type.fields.find((each) => each.name === name)?.type : undefined;
  }

  // Spark compares the text of a JSON column, and a filter compares its values.
  if (!field || !type || fieldKind(field) === "json" || fieldKind(field) === "rest") return undefined;
  if (typeof type === "string" && !sameType(toSparkType(field), type)) return undefined;
  return { column, field: undictionaried(field), type: typeof type === "string" ? type : type.type };
}

function test(
  op: string,
  operand: Operand,
  others: readonly Expression[],
  negated: boolean,
): Filter | undefined {
  const { column, field } = operand;
  const isNull =
    op === "IS_NULL" || (op === "<=>" && others.every((each) => "literal" in each && each.literal === null));
  if (isNull) return { op: "is_null", column };
  if (op === "IS_NOT_NULL") return { op: "is_not_null", column };

  const values = others.map((each) => ("literal" in each ? toLiteral(each, operand) : undefined));
  if (values.length === 0 || !values.every((each) => each !== undefined)) return undefined;
  const value = values[0] as Literal;

  if (op === "<=>") {
    const equal = test("=", operand, others, negated);
    return equal && { op: "and", filters: [{ op: "is_not_null", column }, equal] };
  }

  const isEquality = op === "=" || op === "IN";
  // To a filter, a number and a UUID are neither equal nor unequal, and they have no order.
  if (fieldKind(field) === "point_id" && (negated || !isEquality)) return undefined;

  if (operand.type === "string") {
    if (op in TEXT_TESTS)
      return { op: TEXT_TESTS[op as keyof typeof TEXT_TESTS], column, value: String(value) };

    // A filter compares text that is a time as a moment. A pattern compares it as text, as Spark does.
    if (values.some((each) => momentOf(each) !== undefined)) {
      const patterns = values.map((each) => String(each).replace(/[\\%_]/g, "\\$&"));
      const filters = patterns.map((pattern): Filter => ({ op: "like", column, value: pattern }));
      return isEquality ? { op: "or", filters } : undefined;
    }
  }

  if (op === "IN") return { op: "in", column, values };
  // In Spark NaN is greater than every number. To a filter it is neither greater nor less.
  if (DataType.isFloat(field.type) && (op === ">" || op === ">=")) {
    return { op: "not", filter: { op: op === ">" ? "<=" : "<", column, value } };
  }
  if (op === "<>") return { op: "!=", column, value };
  return op === "=" || op in MIRRORED ? { op: op as Comparison, column, value } : undefined;
}

function toLiteral(
  { literal: text, type: literalType }: Extract<Expression, { literal: unknown }>,
  { field, type }: Operand,
): Literal | undefined {
  const family = (name: string) => name.replace(/^decimal.*/, "decimal");
  if (text === null || family(literalType) !== family(type)) return undefined;

  const arrow: DataType = field.type;
  const kind = fieldKind(field);

  if (kind === "point_id") return /^(0|[1-9]\d*)$/.test(text) ? toInteger(text) : text;
  if (kind === "integer" || DataType.isInt(arrow)) return /^-?\d+$/.test(text) ? toInteger(text) : undefined;
  if (kind === "uuid" || isTextType(arrow)) return text;
  if (DataType.isBool(arrow)) return text === "true";
  if (DataType.isDecimal(arrow)) return type === "string" ? undefined : text;

  if (DataType.isFloat(arrow)) {
    if (arrow.precision === Precision.HALF || !Number.isFinite(Number(text))) return undefined;
    // The column's own codec gives the number that a filter sees for these bits.
    const codec = scalarCodec(field);
    return toPlain(codec.format(codec.parse(Number(text)))) as number;
  }

  if (DataType.isDate(arrow) || DataType.isTimestamp(arrow)) {
    const nanos = BigInt(text) * (DataType.isDate(arrow) ? 86_400n * 10n ** 9n : 1000n);
    const offset = type === "timestamp" ? "Z" : "";
    return nanos >= FIRST_MOMENT && nanos < LAST_MOMENT ? formatDateTime(nanos) + offset : undefined;
  }
  return undefined;
}

function toInteger(digits: string): number | bigint {
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
}
