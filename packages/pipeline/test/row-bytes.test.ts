import { float, type Row, type Value } from "@vecferry/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeRow, RowEncoder } from "../src/verify/row-bytes.ts";

const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.constantFrom("\ud800", "__proto__", "x".repeat(40_000)),
);

const { record } = fc.letrec<{ value: Value; record: Row }>((tie) => ({
  record: fc.array(fc.tuple(text, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constantFrom(null, true, false), text, fc.double(), fc.integer().map(float), fc.bigInt()),
    fc.oneof(
      fc.uint8Array(),
      fc.float64Array(),
      fc.float32Array().map((floats) => floats.subarray(1)),
    ),
    fc.array(tie("value"), { maxLength: 4 }),
    tie("record"),
  ),
}));

it("keeps every value of a row that verify sets aside, and ignores the order of keys", () => {
  const encoder = new RowEncoder();

  const property = fc.property(record, (row) => {
    const bytes = Buffer.from(encoder.encode(row));
    expect(decodeRow(bytes)).toEqual(row);
    expect(encoder.encode(Object.fromEntries(Object.entries(row).reverse())).equals(bytes)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
