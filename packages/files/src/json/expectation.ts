import { type Expectation, findDifference, parseJson, type Row, stringifyJson } from "@vecferry/core";
import { rowKey } from "../text/row-key.ts";

/** JSON holds a float32 as its shortest digits, and bytes as base64. */
export const jsonExpectation: Expectation = {
  expected: (input) => parseJson(stringifyJson(input)) as Row,
  actual: (stored) => stored,
  key: rowKey,
  unique: false,
  difference: (expected, actual) => findDifference(expected, actual),
};
