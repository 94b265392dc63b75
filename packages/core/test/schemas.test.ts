import * as arrow from "apache-arrow";
import { Field, Schema } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  absentWhenNull,
  buildBatch,
  castBatch,
  checkSchema,
  fieldKind,
  findDifference,
  float,
  fromSparkSchema,
  inferSchema,
  LIMITS,
  listOf,
  mergeSchemas,
  type Row,
  readRows,
  restField,
  type SparkStruct,
  textField,
  toSparkSchema,
  type Value,
} from "../src/index.ts";

const column = (type: arrow.DataType, nullable = true) => new Schema([new Field("a", type, nullable)]);
const typeOf = ({ fields: [field] }: Schema) => field && (fieldKind(field) ?? String(field.type));
const roundTrip = (rows: object[], schema = inferSchema(rows)) => readRows(buildBatch(schema, rows));
const cast = (rows: object[], from: Schema, to: Schema) => readRows(castBatch(buildBatch(from, rows), to));
const manyKeys = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, 1]));

const { row } = fc.letrec<{ row: Row; value: Value }>((self) => ({
  row: fc
    .array(fc.tuple(fc.constantFrom("a", "b", "__proto__"), self("value")), { maxLength: 3 })
    .map(Object.fromEntries),
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom<Value>(null, true, 1, -1, 0.5, float(2), "", "1"),
    fc.array(self("value"), { maxLength: 2 }),
    self("row"),
  ),
}));
const rows = fc.array(row, { maxLength: 4 });
const SEEDED = { seed: 1, numRuns: 500 };

/** The two things that a typed column cannot tell apart. */
const TYPED = { absentIsNull: true, wholeIsInteger: true };

describe("inference", () => {
  it.each<[string, unknown[]]>([
    ["Null", [null]],
    ["Int64", [1, null, -(2n ** 63n)]],
    ["Uint64", [1, 2n ** 63n]],
    ["integer", [-1, 2n ** 63n]],
    ["Float64", [1, 0.5]],
    ["Float64", [float(1)]],
    ["json", [0.5, 2n ** 53n + 1n]],
    ["json", [1, "1"]],
    ["json", [{}]],
    ["json", [manyKeys(1001)]],
    ["Utf8", ["2024-01-01"]],
    ["Binary", [Buffer.from("a")]],
    ["Timestamp<MICROSECOND, UTC>", [new Date(0)]],
    ["List<Float32>", [Float32Array.of(1), []]],
    ["List<Float64>", [Float32Array.of(1), [0.1]]],
    ["Struct<{x:Int64, y:Bool}>", [{ x: 1 }, { y: true }]],
  ])("gives %s (%#)", (type, values) => {
    expect(typeOf(inferSchema(values.map((a) => ({ a }))))).toBe(type);
  });

  it("gives a schema that holds the rows", () => {
    fc.assert(
      fc.property(
        rows,
        (given) => void expect(findDifference(given, roundTrip(given), TYPED)).toBeUndefined(),
      ),
      SEEDED,
    );
  });

  it("keeps absent keys absent and null ones null", () => {
    const given = [{ absent: 1, empty: null, mixed: 1 }, { empty: 1, mixed: "a" }, { empty: 2 }];
    expect(roundTrip(given)).toStrictEqual(given);
  });

  it("refuses too many columns, nested ones included", () => {
    const nested = Object.fromEntries(Object.keys(manyKeys(11)).map((key) => [key, manyKeys(1000)]));
    for (const wide of [manyKeys(LIMITS.columns + 1), nested]) {
      expect(() => inferSchema([wide])).toThrow(expect.objectContaining({ code: "limit_exceeded" }));
    }
  });

  it("takes no columns from a row that is not an object", () => {
    expect(inferSchema([null, "text", [1], { a: 1 }] as object[]).names).toEqual(["a"]);
  });
});

describe("merging", () => {
  it.each<[arrow.DataType, arrow.DataType, string]>([
    [new arrow.Int8(), new arrow.Uint8(), "Int16"],
    [new arrow.Int64(), new arrow.Uint64(), "integer"],
    [new arrow.Int32(), new arrow.Float32(), "Float64"],
    [new arrow.Null(), new arrow.Bool(), "Bool"],
    [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()), new arrow.LargeUtf8(), "Utf8"],
    [new arrow.LargeBinary(), new arrow.FixedSizeBinary(2), "Binary"],
    [new arrow.DateDay(), new arrow.DateMillisecond(), "Date32<DAY>"],
    [new arrow.Decimal(2, 5), new arrow.Decimal(0, 38), "Decimal[40e+2]"],
    [new arrow.TimestampSecond(), new arrow.TimestampNanosecond(), "Timestamp<NANOSECOND>"],
    [new arrow.TimestampSecond(), new arrow.TimestampSecond("UTC"), "json"],
    [listOf(new arrow.Int8()), listOf(new arrow.Float64()), "List<Float64>"],
    [new arrow.Utf8(), new arrow.Int8(), "json"],
  ])("%s and %s give %s", (left, right, merged) => {
    expect(typeOf(mergeSchemas(column(left), column(right)))).toBe(merged);
    expect(typeOf(mergeSchemas(column(right), column(left)))).toBe(merged);
  });

  it("gives a schema to which the rows of both sides can be cast", () => {
    const property = fc.property(rows, rows, (left, right) => {
      const merged = mergeSchemas(inferSchema(left), inferSchema(right));
      for (const side of [left, right]) {
        expect(findDifference(side, cast(side, inferSchema(side), merged), TYPED)).toBeUndefined();
      }
    });
    fc.assert(property, SEEDED);
  });

  it("allows a null wherever one side does", () => {
    const [strict, loose] = [
      column(listOf(new arrow.Int8(), false), false),
      column(listOf(new arrow.Int8())),
    ];
    const given = [{ a: [null] }, { a: null }];
    expect(cast(given, loose, mergeSchemas(strict, loose))).toEqual(given);
  });

  it("does not turn one side's nulls into absent keys", () => {
    const [sometimesAbsent, sometimesNull] = [inferSchema([{ a: 1 }, {}]), column(new arrow.Int64())];
    expect(cast([{ a: null }], sometimesNull, mergeSchemas(sometimesAbsent, sometimesNull))).toStrictEqual([
      { a: null },
    ]);
  });
});

describe("casting", () => {
  it("names the row and column of a value that would change", () => {
    const batch = buildBatch(column(new arrow.Int64()), [{ a: 1 }, { a: 300 }, { a: null }]);

    expect(() => castBatch(batch, column(new arrow.Int8()), 101)).toThrow(
      /^Row 102, column "a": 300 is outside/,
    );
    expect(() => castBatch(batch, column(new arrow.Int64(), false))).toThrow(
      /^Row 3, column "a": the value is null/,
    );
  });

  it("matches columns by name", () => {
    const given = [{ dropped: 1, a: 2 }];
    expect(cast(given, inferSchema(given), inferSchema([{ added: "", a: 0.5 }]))).toStrictEqual([
      { added: null, a: float(2) },
    ]);
  });

  it.each<[unknown, string]>([
    [2n ** 63n - 1n, "9223372036854775807"],
    [{ b: [float(1)] }, '{"b":[1.0]}'],
    [Uint8Array.of(0, 1), "AAE="],
  ])("gives %o as text", (a, text) => {
    expect(cast([{ a }], inferSchema([{ a }]), column(new arrow.Utf8()))).toEqual([{ a: text }]);
  });

  it("keeps absent and null apart on the way to JSON", () => {
    const json = new Schema([absentWhenNull(textField("a", "json"))]);

    expect(cast([{ a: 1 }, {}], inferSchema([{ a: 1 }, {}]), json)).toStrictEqual([{ a: 1 }, {}]);
    expect(cast([{ a: null }], new Schema([textField("a", "json")]), json)).toStrictEqual([{ a: null }]);
  });

  it("finds columns inside a rest column, and puts those without a place into one", () => {
    const given = [{ a: 1, b: "x" }];
    const [typed, open] = [inferSchema(given), new Schema([restField()])];

    expect(cast(given, open, column(new arrow.Int8()))).toEqual([{ a: 1 }]);
    expect(cast(given, typed, open)).toEqual(given);
    expect(() => cast(given, open, inferSchema([{ b: 1 }]))).toThrow(/^Row 1, column "b"/);
  });
});

describe("Spark schemas", () => {
  const struct = (type: unknown) =>
    ({
      type: "struct",
      fields: [{ name: "a", type, nullable: false, metadata: { comment: "é" } }],
    }) as SparkStruct;

  it.each([
    "variant",
    "string collate UTF8_LCASE",
    "interval hour to minute",
    { type: "udt", class: "org.apache.spark.ml.linalg.VectorUDT", sqlType: struct("byte") },
    { type: "array", elementType: "varchar(3)", containsNull: false },
  ])("come back as they were given: %j", (type) => {
    expect(toSparkSchema(fromSparkSchema(JSON.stringify(struct(type))))).toEqual(struct(type));
  });

  it.each([
    ["a INT", /not Spark StructType JSON/],
    [JSON.stringify(struct("uuid")), /"a" has the unknown Spark type "uuid"/],
    [JSON.stringify(struct("decimal(99,0)")), /"a" has the unknown Spark type/],
    [
      `${'{"type":"struct","fields":[{"name":"a","type":'.repeat(5000)}"long"${"}]}".repeat(5000)}`,
      /nested deeper/,
    ],
  ])("are refused when wrong (%#)", (text, message) => {
    expect(() => fromSparkSchema(text)).toThrow(message);
  });

  it("may not name two columns alike", () => {
    const { fields } = column(new arrow.Bool());
    expect(() => checkSchema(column(new arrow.Struct([...fields, ...fields])))).toThrow(
      /Two columns are named "a"/,
    );
  });
});
