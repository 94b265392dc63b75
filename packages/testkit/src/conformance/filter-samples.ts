import type { Comparison, Filter } from "@vecferry/core";

const COMPARISONS: readonly Comparison[] = ["=", "!=", "<", "<=", ">", ">="];

/** Conditions on which databases disagree with SQL: nulls, negation, case, wildcards, quotes and fractions. */
export function filterSamples(path: (column: string) => string): Filter[] {
  const [title, year, rating, seen] = [path("title"), path("year"), path("rating"), path("seen")];
  const recent: Filter = { op: ">", column: year, value: 2003 };
  const alien: Filter = { op: "starts_with", column: title, value: "Alien" };

  const negatable: Filter[] = [
    { op: "=", column: title, value: "Alien" },
    { op: "in", column: year, values: [1991, 2005] },
    { op: "is_null", column: title },
    { op: "=", column: seen, value: false },
    { op: "and", filters: [recent, alien] },
    { op: "or", filters: [recent, alien] },
  ];

  return [
    ...COMPARISONS.map((op): Filter => ({ op, column: year, value: 2000 })),
    ...negatable,
    ...negatable.map((filter): Filter => ({ op: "not", filter })),
    { op: ">=", column: year, value: 2000.5 },
    { op: "=", column: rating, value: 4 },
    { op: "<", column: rating, value: 2.5 },
    { op: "in", column: "id", values: [1, 77, 100_000] },
    { op: ">", column: "id", value: 140 },
    { op: "in", column: title, values: [] },
    { op: "is_not_null", column: rating },
    { op: "=", column: title, value: "It's" },
    { op: ">", column: title, value: "Z" },
    { op: "starts_with", column: title, value: "A_" },
    { op: "ends_with", column: title, value: "\\slash" },
    { op: "contains", column: title, value: "%" },
    { op: "like", column: title, value: "_ M%e" },
    { op: "like", column: title, value: "_\\__" },
  ];
}
