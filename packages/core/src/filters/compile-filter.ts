import type { Schema } from "apache-arrow";
import { fieldAt, requireColumn, resolvePath } from "../schema/column-path.ts";
import { getKey, type Row, type Value } from "../values/value.ts";
import { valueAt } from "../values/value-at.ts";
import { VecferryError } from "../vecferry-error.ts";
import { comparator } from "./compare.ts";
import type { Comparison, Filter } from "./filter.ts";
import { likeMatcher } from "./like-pattern.ts";

/** True, false, or null for SQL's unknown. */
type Test<T> = (subject: T) => boolean | null;

const COMPARISONS: Record<Comparison, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

const TEXT_TESTS = { starts_with: "startsWith", ends_with: "endsWith", contains: "includes" } as const;

/** A test of whether a row meets all the filters. The schema, if any, tells which text is a time or a decimal. */
export function compileFilters(filters: readonly Filter[], schema?: Schema): (row: Row) => boolean {
  const test = compile({ op: "and", filters }, schema);
  return (row) => test(row) === true;
}

function compile(filter: Filter, schema: Schema | undefined): Test<Row> {
  if ("filters" in filter)
    return combine(
      filter.filters.map((each) => compile(each, schema)),
      filter.op === "or",
    );

  if (filter.op === "not") {
    const test = compile(filter.filter, schema);
    return (row) => {
      const result = test(row);
      return result === null ? null : !result;
    };
  }

  const path = resolvePath(filter.column, schema);
  if (schema) requireColumn(schema, path[0] ?? "");

  const test = valueTest(filter, schema && fieldAt(schema, path));
  return (row) => test(valueAt(row, path));
}

/** `or` when the `decisive` result is true, `and` when it is false. */
function combine<T>(tests: readonly Test<T>[], decisive: boolean): Test<T> {
  return (subject) => {
    let result: boolean | null = !decisive;
    for (const test of tests) {
      const own = test(subject);
      if (own === decisive) return decisive;
      if (own === null) result = null;
    }
    return result;
  };
}

function valueTest(
  filter: Extract<Filter, { column: unknown }>,
  field: ReturnType<typeof fieldAt>,
): Test<Value | undefined> {
  switch (filter.op) {
    case "is_null":
    case "is_not_null":
      return (value) => (value === null || value === undefined) === (filter.op === "is_null");
    case "in":
      return combine(
        filter.values.map((value) => valueTest({ op: "=", column: filter.column, value }, field)),
        true,
      );
    case "starts_with":
    case "ends_with":
    case "contains": {
      const method = TEXT_TESTS[filter.op];
      return (value) => (typeof value === "string" ? value[method](filter.value) : null);
    }
    case "like": {
      const matches = likeMatcher(filter.value);
      return (value) => (typeof value === "string" ? matches(value) : null);
    }
    default: {
      const holds = getKey(COMPARISONS, filter.op);
      if (!holds)
        throw new VecferryError("invalid_option", `A filter has the unknown operator "${filter.op}".`);

      const compare = comparator(filter.value, field);
      return (value) => {
        const order = compare(value);
        return order === null ? null : holds(order);
      };
    }
  }
}
