import { Field, Float32, Int8, List, makeData, Schema, Utf8 } from "apache-arrow";
import { expect, it } from "vitest";
import { buildBatch, columnReader, LIMITS, makeBatch, parseJson, readRows, rowReader } from "../src/index.ts";

const zeros = (count: number) => `[${"0,".repeat(count - 1)}0]`;

/** Two lists: one element, then `length` of them. */
function lists(type: Int8 | Float32, length: number) {
  const field = new Field("t", new List(new Field("item", type)));
  const child = makeData({ type: type as Int8, data: new type.ArrayType(1 + length) as Int8Array });
  const data = makeData({
    type: field.type,
    length: 2,
    valueOffsets: Int32Array.of(0, 1, 1 + length),
    child,
  });
  return { field, data, batch: makeBatch(new Schema([field]), [data], 2) };
}

it("parses JSON of as many values as a row may have, and no more", () => {
  expect(parseJson(zeros(LIMITS.rowValues))).toHaveLength(LIMITS.rowValues);
  expect(() => parseJson(zeros(LIMITS.rowValues + 1))).toThrow("limit of 2,000,000 values");
});

it("takes the commas and brackets in a string for text", () => {
  const text = '\\",[0'.repeat(LIMITS.rowValues);
  expect(parseJson(JSON.stringify([text]))).toEqual([text]);
});

it("refuses only the row of a batch that has too many values", () => {
  const { field, data, batch } = lists(new Int8(), LIMITS.rowValues + 1);

  expect(rowReader(batch)(0)).toEqual({ t: [0] });
  expect(() => rowReader(batch)(1)).toThrow("limit of 2,000,000 values");
  expect(() => columnReader(field, data)(1)).toThrow("limit of 2,000,000 values");
});

it("counts the floats of a vector by their bytes", () => {
  const most = LIMITS.rowBytes / 4;

  expect(rowReader(lists(new Float32(), most).batch)(1).t).toHaveLength(most);
  expect(() => rowReader(lists(new Float32(), most + 1).batch)(1)).toThrow("limit of 64 MiB");
});

it("builds and reads a batch of as many columns as a schema may have", () => {
  const names = Array.from({ length: LIMITS.columns }, (_, index) => `c${index}`);
  const row = Object.fromEntries(names.map((name) => [name, name]));
  const batch = buildBatch(new Schema(names.map((name) => new Field(name, new Utf8()))), [row]);

  expect([batch.numRows, batch.numCols, batch.getChild("c7")?.get(0)]).toEqual([1, LIMITS.columns, "c7"]);
  expect(readRows(batch)).toEqual([row]);
});
