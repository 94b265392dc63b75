/** A column or a key inside one: `"payload.year"`, with odd names in backticks, or the names as a list. */
export type ColumnPath = string | readonly string[];

/** Dates, timestamps and decimals are given as text. */
export type Literal = boolean | number | bigint | string;

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";

/**
 * A condition with SQL's meaning: a test of a null or absent value is unknown, so is a comparison of unlike
 * types, `not` of unknown is unknown, and only rows for which the condition is true pass. When a
 * literal and a text value are both ISO dates or times, they are compared as moments, and no offset means UTC.
 */
export type Filter =
  | { op: Comparison; column: ColumnPath; value: Literal }
  | { op: "in"; column: ColumnPath; values: readonly Literal[] }
  | { op: "is_null" | "is_not_null"; column: ColumnPath }
  | { op: "starts_with" | "ends_with" | "contains"; column: ColumnPath; value: string }
  /** `%` is any text, `_` any one character, and a backslash makes either of them plain. */
  | { op: "like"; column: ColumnPath; value: string }
  | { op: "and" | "or"; filters: readonly Filter[] }
  | { op: "not"; filter: Filter };

/**
 * Every column that the filters test.
 * @internal
 */
export function filterColumns(filters: readonly Filter[]): ColumnPath[] {
  return filters.flatMap((filter) => {
    if ("column" in filter) return [filter.column];
    return filterColumns("filters" in filter ? filter.filters : [filter.filter]);
  });
}
