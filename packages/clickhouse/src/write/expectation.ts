import {
  type Expectation,
  findDifference,
  getKey,
  type NoticeHandler,
  type Row,
  rowKey,
  setKey,
  stringifyJson,
} from "@vecferry/core";
import { Schema } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { mergeArguments } from "../catalog/engines.ts";
import type { Storage } from "../catalog/storage.ts";
import { clickhouseNotices } from "../notices.ts";
import type { Column } from "../types/column.ts";
import { rowConformer } from "../types/conform-value.ts";
import { layoutColumns } from "../types/layout.ts";
import type { TypeOptions } from "../types/scalar.ts";
import { matchColumns } from "./match-columns.ts";
import { mergeKey } from "./target-notices.ts";

/**
 * Rows are expected as the table's types give them back. What the server fills in is not compared: columns that the
 * input lacks, and the DEFAULT of a key that a row lacks.
 */
export function tableExpectation(
  schema: Schema,
  table: Table,
  storage: Storage,
  options: TypeOptions,
  onNotice?: NoticeHandler,
): Expectation {
  const written = layoutColumns(matchColumns(schema, table, options), options);
  const conform = rowConformer(written, options);

  const isEphemeral = ({ name }: Column) =>
    table.columns.some((each) => each.name === name && each.defaultKind === "EPHEMERAL");
  const stored = written.filter((column) => !isEphemeral(column));
  for (const { field } of written.filter(isEphemeral)) {
    onNotice?.(
      clickhouseNotices.column_not_verified(
        `The column "${field.name}" is EPHEMERAL, so its values are not stored and cannot be compared.`,
      ),
    );
  }

  // A column that is null or absent in no row never gets its DEFAULT, so it may help to pair rows.
  const mayBeFilled = ({ hasDefault, field }: Column) =>
    hasDefault && schema.fields.find(({ name }) => name === field.name)?.nullable !== false;
  const steady = stored.filter((column) => !mayBeFilled(column));
  const contentKey = rowKey(new Schema(steady.map(({ field }) => field)));

  // With a version column the highest version wins, not the last row.
  const engine = storage.table?.definition.engine;
  const lastWins = engine?.name.endsWith("ReplacingMergeTree") && mergeArguments(engine).length === 0;
  const key = lastWins ? mergeKey(storage, stored) : undefined;

  // The JSON type writes 1.0 as 1.
  const wholeIsInteger = stored.some(({ sql }) => /\bJSON\b/.test(sql));

  return {
    unique: key !== undefined,
    expected: (input) => pick(conform(input), stored),
    actual: (row) => pick(row, stored),
    key: (row) =>
      key ? keyText(row, key) : contentKey(steady.length === stored.length ? row : pick(row, steady)),
    difference(expected, actual) {
      const given = stored.filter(
        ({ hasDefault, field }) => !hasDefault || getKey(expected, field.name) !== undefined,
      );
      return findDifference(expected, given.length === stored.length ? actual : pick(actual, given), {
        wholeIsInteger,
      });
    },
  };
}

function pick(row: Row, columns: readonly Column[]): Row {
  const picked: Row = {};
  for (const { field } of columns) {
    const value = getKey(row, field.name);
    if (value !== undefined) setKey(picked, field.name, value);
  }
  return picked;
}

function keyText(row: Row, key: readonly Column[]): string {
  const values = key.map(({ field }) => getKey(row, field.name) ?? null);
  return stringifyJson(values.length === 1 ? (values[0] ?? null) : values, { nonFinite: true });
}
