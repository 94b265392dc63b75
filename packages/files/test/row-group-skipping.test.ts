import { buildBatch, compileFilters, type Filter, parseWhere, readRows, writeIpc } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { Field, Schema } from "apache-arrow";
import fc from "fast-check";
import { Table, WriterPropertiesBuilder, writeParquet } from "parquet-wasm";
import { expect, it } from "vitest";
import { fileSource } from "../src/index.ts";
import { saved } from "./scratch.ts";

const schema = new Schema([
  new Field("id", new arrow.Int32(), true),
  new Field("big", new arrow.Uint64(), true),
  new Field("score", new arrow.Float32(), true),
  new Field("text", new arrow.Utf8(), true),
  new Field("at", new arrow.Timestamp(arrow.TimeUnit.MICROSECOND, "UTC"), true),
  new Field("price", new arrow.Decimal(2, 30), true),
  new Field("inner", new arrow.Struct([new Field("seen", new arrow.Bool(), true)]), true),
]);

const VALUES = {
  big: [0, 5, 2n ** 63n, 2n ** 64n - 1n],
  score: [-1, -0, 0, 0.1, Number.NaN],
  text: ["", "a", "é".repeat(80), "\uffff", "😀", "2025-03-02T07:00:00+02:00", "2025-03-02T06:00:00Z"],
  at: ["1960-01-01T00:00:00Z", "2024-03-05T10:20:30.000001Z"],
  price: ["-1.50", "0.00", "12.25"],
};

async function savedInPairs(rows: object[]) {
  const stream = [];
  for await (const chunk of writeIpc(schema, [buildBatch(schema, rows)])) stream.push(chunk);
  const properties = new WriterPropertiesBuilder().setMaxRowGroupSize(2).build();
  return saved("a.parquet", writeParquet(Table.fromIPCStream(Buffer.concat(stream)), properties));
}

/** The rows that the source gives, before the consumer's own filter. */
async function given(path: string, filters: Filter[], cursor?: number) {
  const source = fileSource({ path });
  const [rows, cursors] = [[], []];
  const [split] = JSON.parse(JSON.stringify((await source.plan({ filters })).splits));
  for await (const batch of source.read(split, { cursor, onCursor: (next) => cursors.push(next) }))
    rows.push(...readRows(batch));
  return { rows, cursors, ids: rows.map(({ id }) => id) };
}

it("reads only the row groups that can meet a condition, and resumes among them", async () => {
  const path = await savedInPairs(
    Array.from({ length: 6 }, (_, id) => ({
      id,
      score: id,
      text: "abcdef"[id],
      at: `202${id}-01-01`,
      price: `${id - 3}.5`,
      inner: id < 2 ? null : { seen: id > 3 },
    })),
  );

  for (const [condition, ids] of Object.entries({
    "id = 3": [2, 3],
    "id in (0, 5)": [0, 1, 4, 5],
    "not (id < 4 or text = 'z')": [4, 5],
    "score > 3.5": [4, 5],
    "text < 'c'": [0, 1],
    "at >= '2024-01-01'": [4, 5],
    "price < -2": [0, 1],
    "inner.seen = true": [4, 5],
    "inner.seen is null": [0, 1],
    "big > 0": [],
  })) {
    expect((await given(path, parseWhere(condition))).ids, condition).toEqual(ids);
  }

  const filters = parseWhere("id > 1");
  expect((await given(path, filters, (await given(path, filters)).cursors[0])).ids).toEqual([4, 5]);
});

it("never skips a row that meets the condition", async () => {
  const values = Object.entries(VALUES).map(([name, all]) => [
    name,
    fc.option(fc.constantFrom(...all), { freq: 3 }),
  ]);
  const rows = fc
    .sample(fc.record(Object.fromEntries(values)), { seed: 1, numRuns: 24 })
    .map((row, id) => ({ ...row, id }));
  const path = await savedInPairs(rows);
  const all = (await given(path, [])).rows;

  const test = fc.constantFrom(...Object.entries(VALUES)).chain(([column, literals]) => {
    const value = fc.constantFrom(...literals);
    const op = fc.constantFrom(
      "=",
      "!=",
      "<",
      "<=",
      ">",
      ">=",
      "in",
      "is_null",
      "is_not_null",
      ...(column === "text" ? ["starts_with"] : []),
    );
    return fc.record({
      column: fc.constant(column),
      op,
      value,
      values: fc.array(value, { minLength: 1, maxLength: 2 }),
    });
  });
  const negatable = (filter) => fc.oneof(filter, fc.record({ op: fc.constant("not"), filter }));
  const joined = fc.record({
    op: fc.constantFrom("and", "or"),
    filters: fc.tuple(negatable(test), negatable(test)),
  });

  const property = fc.asyncProperty(negatable(fc.oneof(test, joined)), async (filter) => {
    const matching = (found) => found.filter(compileFilters([filter], schema)).map(({ id }) => id);
    expect(matching((await given(path, [filter])).rows)).toEqual(matching(all));
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.VECFERRY_FUZZ_RUNS ?? 30) });
});
