// A long list of floats is converted apart from its row. A space after its bracket keeps a list on the plain path, so
// each file here is read both ways, and the two must agree.
import { readRows, scan } from "@vecferry/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fileSource } from "../src/index.ts";
import { outcomeOf, saved, sparkSchema } from "./scratch.ts";

const runs = (usual: number) => ({ seed: 1, numRuns: Number(process.env.VECFERRY_FUZZ_RUNS ?? usual) });

const fraction = fc.noBias(fc.integer({ min: -2e9, max: 2e9 })).map((digits) => (digits / 1e9).toFixed(9));
const oddItem = fc.constantFrom("1.0000", "7", "-0.0", "1.5e-7", "1e999", "NaN", "null", "0.5.5", "");
const list = fc
  .array(fc.oneof({ arbitrary: fraction, weight: 60 }, oddItem), { minLength: 10, maxLength: 14 })
  .map((items) => `[${items.join(",")}]`);

const jsonRow = fc
  .tuple(list, list)
  .chain(([first, second]) =>
    fc.constantFrom(
      `{"id":1,"v":${first},"text":"a row that is long enough to be scanned"}`,
      `{"id":2,"v":${first},"deep":{"lists":[${first},${second}]},"text":"é"}`,
      `{"id":3,"v":${first},"v":${second}}`,
      `  {"id":4,"v":${first},"text":"\\u0001 \u0001"}\r`,
      `{"id":5,"v":${first}${second}}`,
      `{"id":6,${first}:1}`,
      `{"id":7,"v":${first}`,
      first,
    ),
  );

const csvRow = fc
  .tuple(list, list)
  .chain(([first, second]) =>
    fc.constantFrom(
      `1,"${first}","${second}"`,
      `2,"${first}","${first}"`,
      `3,"${first}",`,
      `4,"${first} and more","${second}"`,
      `5,"${first}","${second}",one too many`,
      `x,"${first}","${second}"`,
    ),
  );

const onPlainPath = (text: string) => text.replace(/\[(?=[-\d])/g, "[ ");
const withoutSpaces = (value: unknown) =>
  JSON.stringify(value, (_, each) => (typeof each === "bigint" ? `${each}n` : each)).replaceAll("[ ", "[");

async function comparable(name: string, text: string, options = {}, request = {}) {
  const { rows, rejects } = await outcomeOf(saved(name, text), options, request);
  return withoutSpaces({ rows, rejects: rejects.map(({ row, value }) => ({ row, value })) });
}

const FLOATS = { type: "array", elementType: "float", containsNull: true };

it.each([
  ["inferred types", {}, {}],
  ["a schema", { schema: sparkSchema({ id: "long", v: FLOATS }) }, {}],
  ["no types", {}, { shape: "open" }],
])("reads the vectors of JSON Lines alike on both paths, with %s", async (_, options, request) => {
  const property = fc.asyncProperty(fc.array(jsonRow, { maxLength: 6 }), async (rows) => {
    const text = `{"id":0}\n{"id":0}\n${rows.join("\n")}\n{"id":0,"text":"the last row of this file"}\n`;
    expect(await comparable("rows.jsonl", text, options, request)).toBe(
      await comparable("rows.jsonl", onPlainPath(text), options, request),
    );
  });
  await fc.assert(property, runs(25));
});

it.each([
  ["inferred types", {}],
  ["a schema", { schema: sparkSchema({ id: "long", v: FLOATS, w: "string" }) }],
])("reads the vectors of CSV alike on both paths, with %s", async (_, declared) => {
  const options = { ...declared, delimiter: ",", header: true, skip_rows: 0 };
  const property = fc.asyncProperty(fc.array(csvRow, { maxLength: 6 }), async (rows) => {
    const text = `id,v,w\n${rows.join("\n")}\n0,,\n`;
    expect(await comparable("rows.csv", text, options)).toBe(
      await comparable("rows.csv", onPlainPath(text), options),
    );
  });
  await fc.assert(property, runs(25));
});

it("keeps a list that stands inside a text as that text", async () => {
  const vector = `[${Array(20).fill("0.123456789").join(",")}]`;
  const rows = [{ text: `see ${vector} for the values that were measured` }, { text: vector }];
  const path = saved("rows.jsonl", rows.map((row) => `${JSON.stringify(row)}\n`).join(""));

  expect((await outcomeOf(path)).rows).toEqual(rows);
});

it("gives each row its own vector after a batch was sliced", async () => {
  const rows = [1, 2, 3].map((id) => ({ id, v: Array(20).fill(id + 0.123456), text: "x".repeat(40) }));
  const path = saved("rows.jsonl", rows.map((row) => `${JSON.stringify(row)}\n`).join(""));

  const { value: batch } = await scan(fileSource({ path }), { shape: "open" }).next();
  expect([...readRows(batch.slice(1))]).toEqual(rows.slice(1));
});
