import {
  type Expectation,
  type ExpectationOptions,
  findDifference,
  type Row,
  rowKey,
} from "@vecferry/core/connector";
import { Schema } from "apache-arrow";
import { describeTable, type Table } from "../catalog/describe-table.ts";
import { createTable, qualify } from "./create-table.ts";
import { findDestination, stateOf, type Writer } from "./job-state.ts";
import { mapColumns } from "./map-columns.ts";
import { RowEncoder, valueAt } from "./row-encoder.ts";

/** Expects each value as its column's type holds it. The columns that the input does not supply are not compared. */
export async function createExpectation(
  writer: Writer,
  schema: Schema,
  options: ExpectationOptions,
): Promise<Expectation> {
  const table = await tableToCompare(writer, schema, options);
  const { columns, key } = options.job?.state
    ? stateOf(options.job)
    : mapColumns(schema, table, writer.config, options.onNotice);
  const encoder = new RowEncoder(table, columns, key, schema);

  // Without a key, rows are paired as the rows of files are: by a column `id`, or else by their content.
  const byContent = rowKey(new Schema(encoder.columns.map(({ name, codec }) => codec.field.clone({ name }))));
  const keyOf = (row: Row) => encoder.idOfParts(key.map((name) => valueAt(row, [name]))) ?? byContent(row);

  return {
    expected: (input) => encoder.format(encoder.parse(input)),
    actual: (stored) =>
      Object.fromEntries(encoder.columns.map(({ name }) => [name, valueAt(stored, [name])])),
    key: keyOf,
    unique: key.length > 0,
    difference: (expected, actual) => findDifference(expected, actual),
  };
}

async function tableToCompare(
  { database, config, target }: Writer,
  schema: Schema,
  { job, signal, sample }: ExpectationOptions,
): Promise<Table> {
  const found = await database.transaction("read", signal, async (session) => {
    const staging = job?.state ? await findDestination(session, stateOf(job)) : undefined;
    return staging ?? describeTable(session, target);
  });

  // For a target that does not exist yet, the table that a job would create is made and rolled back.
  return (
    found ??
    database.transaction("trial", signal, async (session) => {
      const { table } = await createTable(session, await qualify(session, target), schema, config, sample);
      return table;
    })
  );
}
