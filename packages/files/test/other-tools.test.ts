import { expect, it } from "vitest";
import { fileSource } from "../src/index.ts";
import { fixture, rowsOf } from "./scratch.ts";

const FILMS = [
  {
    id: 1,
    vector: Float32Array.of(0.5, -1.25),
    title: "Amélie",
    at: "2001-04-25T10:20:30.123456Z",
    price: "12.50",
    cast: [{ name: "a", roles: ["x", null] }, null],
  },
  { id: 2, vector: Float32Array.of(3, 0.1), title: null, at: null, price: "-0.01", cast: [] },
  {
    id: 9007199254740993n,
    vector: Float32Array.of(0, 2),
    title: "Heat",
    at: "1969-12-31T23:59:59Z",
    price: null,
    cast: null,
  },
];

it.each([
  ...["snappy", "gzip", "zstd", "brotli", "lz4", "int96", "large", "fixed-v2"].map(
    (kind) => `pyarrow-${kind}.parquet`,
  ),
  "pyarrow.feather",
  "pandas.parquet",
  "duckdb.parquet",
  "duckdb-v2.parquet",
  "spark",
  "spark-legacy.parquet",
])("reads %s exactly", async (name) => {
  expect(await rowsOf(fixture(name))).toEqual(FILMS);
});

it("reads Spark's folder columns, and its INT96 times in any year", async () => {
  expect(await rowsOf(fixture("spark-partitioned"))).toEqual([
    { at: "9999-12-31T23:59:59.999999Z", title: 'a "b", c\\', year: 2024, kind: "x/y" },
  ]);
  expect(await rowsOf(fixture("spark-partitioned"), {}, { columns: ["year"] })).toEqual([{ year: 2024 }]);
});

it("reads Spark's CSV, which escapes quotes with a backslash", async () => {
  expect(await rowsOf(fixture("spark-csv"))).toMatchObject([{ title: 'a "b", c\\', year: 2024 }]);
});

it("reads pandas' CSV, with its unnamed index and NumPy's vectors", async () => {
  expect(await rowsOf(fixture("pandas.csv"))).toEqual([
    { column_1: 0, title: 'say "hi", Amélie', vector: Float64Array.of(0.5, -1.25) },
    { column_1: 1, title: null, vector: Float64Array.of(3, 0.1) },
  ]);
});

it("drops the column lists of pandas and Spark, which would be stale in a copy", async () => {
  for (const name of ["pandas.parquet", "spark"]) {
    expect([...(await fileSource({ path: fixture(name) }).schema()).metadata.keys()]).toEqual([]);
  }
});
