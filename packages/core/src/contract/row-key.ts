import { createHash } from "node:crypto";
import type { Schema } from "apache-arrow";
import { isList } from "../values/to-json.ts";
import { getKey, isRecord, type Row, WholeFloat } from "../values/value.ts";

/**
 * Starts the key of a row that has no id.
 * @internal
 */
export const CONTENT_KEY = "content:";

/** An `Expectation.key` that pairs rows by their `id` column, or else by their content. */
export function rowKey(schema: Schema): (row: Row) => string {
  const idColumn = schema.fields.find(({ name }) => /^_?id$/i.test(name))?.name ?? "id";

  return (row) => {
    const id = getKey(row, idColumn) ?? null;
    if (id === null) return CONTENT_KEY + createHash("sha1").update(contentText(row)).digest("hex");
    return typeof id === "string" ? id : contentText(id);
  };
}

/** The same for any two values that `difference` may find equal. A list of numbers counts by its ends. */
function contentText(value: unknown): string {
  if (isRecord(value)) {
    const keys = Object.keys(value).filter((key) => value[key] !== null);
    return `{${keys.sort().map((key) => `${key}:${contentText(value[key])}`)}}`;
  }
  if (isList(value)) {
    const ends = value.length > 16 ? [0, 1, 2, 3, value.length - 1] : Array.from(value, (_, index) => index);
    return `[${value.length}:${ends.map((index) => contentText(value[index]))}]`;
  }
  return String(value instanceof WholeFloat ? value.value : value);
}
