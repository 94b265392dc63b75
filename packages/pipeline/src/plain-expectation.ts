import { createHash } from "node:crypto";
import {
  buildData,
  cellParser,
  columnReader,
  type Expectation,
  fieldKind,
  findDifference,
  getKey,
  isList,
  isRecord,
  isTextType,
  sameLayout,
  setKey,
  stringifyJson,
  undictionaried,
  type Value,
  WholeFloat,
} from "@vecferry/core";
import type { Field, Schema } from "apache-arrow";

/** Starts the key of a row that has no id. */
export const CONTENT_KEY = "content:";

/**
 * For a target that stores rows as they are. Rows are paired by their `id` column, or else by their content.
 * A target with a fixed schema cannot tell an absent key from null, nor `1` from `1.0` in one column.
 */
export function plainExpectation(source: Schema, target: Schema, schemaless: boolean): Expectation {
  const retypers = source.fields.flatMap((field) => {
    const stored = target.fields.find(({ name }) => name === field.name);
    const kept = fieldKind(field) === "rest" || (stored && sameLayout(field, stored));
    return kept ? [] : [{ name: field.name, retype: retyper(undictionaried(field)) }];
  });
  const idColumn = source.fields.find(({ name }) => /^_?id$/i.test(name))?.name ?? "id";

  return {
    unique: false,
    expected: (row) => row,
    actual(row) {
      for (const { name, retype } of retypers) {
        const value = getKey(row, name);
        if (value !== undefined && value !== null) setKey(row, name, retype(value));
      }
      return row;
    },
    key(row) {
      const id = getKey(row, idColumn) ?? null;
      if (id === null) return CONTENT_KEY + createHash("sha1").update(contentText(row)).digest("hex");
      return typeof id === "string" ? id : contentText(id);
    },
    difference: (expected, actual) =>
      findDifference(expected, actual, { absentIsNull: !schemaless, wholeIsInteger: !schemaless }),
  };
}

/** Text formats lose types: a float32 comes back as a double, and the text `12` as a number. */
function retyper(field: Field): (value: Value) => Value {
  const parse = cellParser(field);
  const plainText = isTextType(field.type) && !fieldKind(field);

  return (value) => {
    try {
      if (plainText) return typeof value === "string" ? value : stringifyJson(value, { nonFinite: true });
      return columnReader(field, buildData(field.type, [parse(value)]))(0);
    } catch {
      // It does not fit the source's type, and will be reported as the difference that it is.
      return value;
    }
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
