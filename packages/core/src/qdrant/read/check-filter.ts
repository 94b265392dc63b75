import { suggestion } from "../../options/suggestion.ts";
import { isRecord, type Json } from "../../values/value.ts";

const CLAUSES = ["must", "should", "must_not", "min_should"];
const BOUNDS = ["gt", "gte", "lt", "lte"];
const FIELD_TESTS = [
  "key",
  "match",
  "range",
  "values_count",
  "is_empty",
  "is_null",
  "geo_bounding_box",
  "geo_radius",
  "geo_polygon",
];

/** Qdrant ignores some misspelt keys of a filter, and then matches every point. */
export function checkFilter(filter: Json | undefined): void {
  if (!isRecord(filter)) return;
  requireKeys(filter, CLAUSES);

  const least = isRecord(filter.min_should) ? filter.min_should.conditions : [];
  for (const condition of [filter.must, filter.should, filter.must_not, least].flat() as Json[]) {
    if (!isRecord(condition)) continue;

    if ("key" in condition) {
      requireKeys(condition, FIELD_TESTS);
      requireKeys(condition.range, BOUNDS);
      requireKeys(condition.values_count, BOUNDS);
    } else if (isRecord(condition.nested)) {
      checkFilter(condition.nested.filter as Json);
    } else if (CLAUSES.some((clause) => clause in condition)) {
      checkFilter(condition as Json);
    }
  }
}

function requireKeys(object: unknown, known: readonly string[]): void {
  const unknown = isRecord(object) ? Object.keys(object).find((key) => !known.includes(key)) : undefined;
  if (unknown !== undefined)
    throw new Error(`"${unknown}" is not one of ${known.join(", ")}.${suggestion(unknown, known)}`);
}
