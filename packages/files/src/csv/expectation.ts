import {
  type Expectation,
  findDifference,
  getKey,
  type Row,
  rowKey,
  setKey,
  type Value,
} from "@vecferry/core";
import { Schema } from "apache-arrow";
import { literalOf } from "./cell-value.ts";
import { cellText } from "./encoder.ts";

const keyOf = rowKey(new Schema());
const LOOSE = { absentIsNull: true, wholeIsInteger: true };

/** CSV keeps each cell's text and not its type: `7` in a column that also holds words comes back as text. */
export const csvExpectation: Expectation = {
  expected: (input) => input,
  actual: (stored) => stored,
  key: (row) => keyOf(mapCells(row, asRead)),
  unique: false,

  difference(expected, actual) {
    const comparable = (value: Value, name: string) =>
      [expected, actual].every((row) => typeof getKey(row, name) === "string") ? value : asRead(value);
    return findDifference(mapCells(expected, comparable), mapCells(actual, comparable), LOOSE);
  },
};

function asRead(value: Value): Value {
  if (value === null) return null;

  const text = cellText(value);
  return literalOf(text) ?? text;
}

function mapCells(row: Row, convert: (value: Value, name: string) => Value): Row {
  const converted: Row = {};
  for (const [name, value] of Object.entries(row)) setKey(converted, name, convert(value, name));
  return converted;
}
