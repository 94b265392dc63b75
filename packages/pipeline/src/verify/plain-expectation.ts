import {
  buildData,
  cellParser,
  columnReader,
  type Expectation,
  fieldKind,
  findDifference,
  getKey,
  isTextType,
  type NoticeHandler,
  rowKey,
  sameLayout,
  setKey,
  stringifyJson,
  undictionaried,
  type Value,
} from "@vecferry/core";
import { DataType, type Field, type Schema } from "apache-arrow";
import { pipelineNotices } from "../notices.ts";

/**
 * For a target that stores rows as they are. Rows are paired by their `id` column, or else by their content.
 * A target with a fixed schema cannot tell an absent key from null, nor `1` from `1.0` in one column.
 */
export function plainExpectation(
  source: Schema,
  target: Schema,
  schemaless: boolean,
  onNotice?: NoticeHandler,
): Expectation {
  const storedFields = new Map(target.fields.map((field) => [field.name, field]));
  const retypers = source.fields.flatMap((field) => {
    const stored = storedFields.get(field.name);
    const kept = fieldKind(field) === "rest" || (stored && sameLayout(field, stored));
    if (
      stored &&
      isPlainText(field) &&
      !isTextType(undictionaried(stored).type) &&
      !DataType.isNull(stored.type)
    ) {
      const message = `The column "${field.name}" is text in the source and ${stored.type} in the target`;
      onNotice?.(pipelineNotices.compared_as_text(`${message}, so only its text is compared.`));
    }
    return kept ? [] : [{ name: field.name, retype: retyper(undictionaried(field)) }];
  });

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
    key: rowKey(source),
    difference: (expected, actual) =>
      findDifference(expected, actual, { absentIsNull: !schemaless, wholeIsInteger: !schemaless }),
  };
}

function isPlainText(field: Field): boolean {
  return isTextType(undictionaried(field).type) && !fieldKind(field);
}

/** Text formats lose types: a float32 comes back as a double, and the text `12` as a number. */
function retyper(field: Field): (value: Value) => Value {
  const parse = cellParser(field);
  const plainText = isPlainText(field);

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
