import { type Expectation, findDifference, getKey, type Row, rowKey, setKey } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { layoutColumns } from "../types/layout.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { rowConformer } from "./conform-value.ts";
import { matchColumns } from "./match-columns.ts";

/** Rows are expected as the table's types give them back. Columns that the input lacks are not compared. */
export function tableExpectation(schema: Schema, table: Table, options: TypeOptions): Expectation {
  const columns = layoutColumns(matchColumns(schema, table, options), options);

  // The JSON type writes 1.0 as 1.
  const wholeIsInteger = columns.some(({ sql }) => /\bJSON\b/.test(sql));

  return {
    unique: false,
    expected: rowConformer(columns, options),
    actual(stored) {
      const row: Row = {};
      for (const { field } of columns) {
        const value = getKey(stored, field.name);
        if (value !== undefined) setKey(row, field.name, value);
      }
      return row;
    },
    key: rowKey(schema),
    difference: (expected, actual) => findDifference(expected, actual, { wholeIsInteger }),
  };
}
