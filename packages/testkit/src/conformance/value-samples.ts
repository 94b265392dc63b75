import { float, listOf, mapOf, textField, type Value } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { Field } from "apache-arrow";

export type ValueKind =
  | "boolean"
  | "int32"
  | "int64"
  | "uint64"
  | "float32"
  | "float64"
  | "text"
  | "empty_text"
  | "binary"
  | "decimal"
  | "date"
  | "timestamp"
  | "list"
  | "struct"
  | "map"
  | "json";

/** Values of a usual kind that some targets cannot hold. `nan` includes the infinities. */
export type EdgeKind = "long_text" | "nul" | "nan" | "negative_zero";

export interface ValueSample {
  field: Field;
  values: Value[];
}

/** Lists, structs and maps are never null themselves, which some databases cannot store. */
function sample(type: arrow.DataType, values: Value[]): ValueSample {
  return { field: new Field("value", type, values.includes(null)), values };
}

/** For each kind, the values that careless code changes. */
export function valueSamples(): Record<ValueKind, ValueSample> {
  const count = new Field("count", new arrow.Int64(), true);
  const label = new Field("label", new arrow.Utf8(), true);

  return {
    boolean: sample(new arrow.Bool(), [true, false, null]),
    int32: sample(new arrow.Int32(), [0, -(2 ** 31), 2 ** 31 - 1, null]),
    int64: sample(new arrow.Int64(), [0, 2n ** 53n + 1n, -(2n ** 63n), 2n ** 63n - 1n, null]),
    uint64: sample(new arrow.Uint64(), [0, 2n ** 63n + 1n, 2n ** 64n - 1n, null]),
    float32: sample(new arrow.Float32(), [0.1, float(1), -3.4028234e38, 1e-45, null]),
    float64: sample(new arrow.Float64(), [0.1 + 0.2, float(1), Number.MAX_VALUE, Number.MIN_VALUE, null]),
    text: sample(new arrow.Utf8(), [
      "plain",
      "007",
      "null",
      " padded ",
      "naïve 日本語 😀",
      "'single', \"double\"; `back` \\ %_",
      "two\nlines\r\n\tand a tab",
      "=1+1",
      null,
    ]),
    empty_text: sample(new arrow.Utf8(), ["", "some", null]),
    binary: sample(new arrow.Binary(), [Uint8Array.of(0, 255, 128, 10), Uint8Array.of(0xc3), null]),
    decimal: sample(new arrow.Decimal(10, 38), [
      "9999999999999999999999999999.9999999999",
      "-0.0000000001",
      null,
    ]),
    date: sample(new arrow.DateDay(), ["1900-01-01", "1969-12-31", "2024-02-29", null]),
    timestamp: sample(new arrow.Timestamp(arrow.TimeUnit.MICROSECOND, "UTC"), [
      "1969-12-31T23:59:59.999999Z",
      "2024-02-29T10:20:30.000001Z",
      "2262-01-01T00:00:00Z",
      null,
    ]),
    list: sample(listOf(listOf(count)), [[[1, null], [], [2n ** 63n - 1n]], []]),
    struct: sample(new arrow.Struct([count, label]), [
      { count: 2n ** 53n + 1n, label: "a" },
      { count: null, label: null },
    ]),
    map: sample(mapOf(label, count), [
      { "a.b": 1, constructor: 2 },
      { "a.b": 3, constructor: 4 },
    ]),
    json: {
      field: textField("value", "json"),
      values: [{ whole: float(1), integer: 1, big: 2n ** 53n + 1n, none: null }, [1, "two"], { other: {} }],
    },
  };
}

/** The samples of each edge kind, each with the kind of column that holds it. */
export function edgeSamples(): (ValueSample & { kind: EdgeKind; columnKind: ValueKind })[] {
  // The lengths pass 255, 65,535 and 2^20. The ends differ, so that no cut or repeated text equals the whole.
  const longTexts = [300, 70_000, 1_100_000].map(
    (length) => `${"long é😀 ".repeat(length / 8)}end ${length}`,
  );
  const floatTypes = [
    ["float32", new arrow.Float32()],
    ["float64", new arrow.Float64()],
  ] as const;

  return [
    { kind: "long_text", columnKind: "text", ...sample(new arrow.Utf8(), ["short", ...longTexts]) },
    {
      kind: "nul",
      columnKind: "text",
      ...sample(new arrow.Utf8(), ["plain", "before\0after", "\0", "end\0"]),
    },
    ...floatTypes.flatMap(([columnKind, type]) => [
      { kind: "nan" as const, columnKind, ...sample(type, [0.5, Number.NaN, Infinity, -Infinity, null]) },
      { kind: "negative_zero" as const, columnKind, ...sample(type, [0.5, float(-0), float(0)]) },
    ]),
  ];
}
