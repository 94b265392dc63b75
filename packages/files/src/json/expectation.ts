import { type Expectation, findDifference, parseJson, type Row, rowKey, stringifyJson } from "@vecferry/core";
import { Schema } from "apache-arrow";

/** JSON holds a float32 as its shortest digits, and bytes as base64. */
export const jsonExpectation: Expectation = {
  expected: (input) => parseJson(stringifyJson(input)) as Row,
  actual: (stored) => stored,
  key: rowKey(new Schema()),
  unique: false,
  difference: (expected, actual) => findDifference(expected, actual),
};
