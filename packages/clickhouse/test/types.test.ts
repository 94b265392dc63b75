import { fromSparkSchema, scan, toSparkSchema, writeJob } from "@vecferry/core";
import { describe, expect, it } from "vitest";
import { clickhouseSink, clickhouseSource } from "../src/index.ts";
import { useServer } from "./server.ts";

process.env.TZ = "America/St_Johns";
const server = useServer();

interface Case {
  type: string;
  spark: unknown;
  /** Values at the type's extremes: as a program has them, and as SQL that the server takes for the same. */
  values: [value: unknown, sql: string][];
  /** What the server would wrap, cut or replace. */
  refused?: unknown[];
}

const whole = (value: bigint) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
const quoted = (...texts: string[]): Case["values"] => texts.map((text) => [text, `'${text}'`]);
const instants = (...texts: string[]): Case["values"] =>
  texts.map((text) => [
    text,
    `toDateTime64('${text.replace("T", " ").replace("Z", "")}', ${text.length > 28 ? 9 : 6}, 'UTC')`,
  ]);
const arrayOf = (elementType: unknown, containsNull = false) => ({
  type: "array",
  elementType,
  containsNull,
});
const structOf = (fields: Record<string, unknown>) => ({
  type: "struct",
  fields: Object.entries(fields).map(([name, type]) => ({ name, type, nullable: false, metadata: {} })),
});

function integer(type: string, spark: string): Case {
  const bits = BigInt(type.replace(/\D/g, ""));
  const [min, max] = type.startsWith("U")
    ? [0n, 2n ** bits - 1n]
    : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
  const sameLengthAsBytes = bits > 64n ? [10n ** (bits / 8n - 1n)] : [];
  return {
    type,
    spark,
    values: [min, max, ...sameLengthAsBytes].map((value) => [whole(value), `'${value}'`]),
    refused: [min - 1n, max + 1n, 1.5, "one", null],
  };
}

function decimal(type: string, precision: number, scale: number): Case {
  const max = `${"9".repeat(precision - scale)}.${"9".repeat(scale)}`;
  return {
    type,
    spark: precision > 38 ? "string" : `decimal(${precision},${scale})`,
    values: quoted(max, `-${max}`, `0.${"1".padStart(scale, "0")}`),
    refused: [`1${max}`, `0.${"1".repeat(scale + 1)}`],
  };
}

function interval(unit: string, spark: string, three: string, refused: string): Case {
  return {
    type: `Interval${unit}`,
    spark: `interval ${spark}`,
    values: [
      [three, "3"],
      [three.replace(/\d/, "-$&").replace(/(?<=[A-Z])(?=\d)/g, "-"), "-3"],
    ],
    refused: [refused],
  };
}

const point = { 1: 1.5, 2: -2 };
const POINT = structOf({ 1: "double", 2: "double" });

const CASES: Case[] = [
  {
    type: "Bool",
    spark: "boolean",
    values: [
      [true, "true"],
      [false, "false"],
    ],
    refused: [2, "yes"],
  },
  integer("Int8", "byte"),
  integer("UInt8", "short"),
  integer("Int16", "short"),
  integer("UInt16", "integer"),
  integer("Int32", "integer"),
  integer("UInt32", "long"),
  integer("Int64", "long"),
  integer("UInt64", "decimal(20,0)"),
  ...["Int128", "UInt128", "Int256", "UInt256"].map((type) => integer(type, "decimal(38,0)")),
  {
    type: "Float32",
    spark: "float",
    values: [
      [3.4028234663852886e38, "3.4028234663852886e38"],
      [2 ** -149, "1.401298464324817e-45"],
      [-0, "-0.0"],
      [Number.NaN, "nan"],
      [-Infinity, "-inf"],
    ],
    refused: [1e39, 2 ** 24 + 1],
  },
  {
    type: "Float64",
    spark: "double",
    values: [
      [Number.MAX_VALUE, "1.7976931348623157e308"],
      [0.1 + 0.2, "0.1 + 0.2"],
    ],
    refused: [2n ** 53n + 1n],
  },
  {
    type: "BFloat16",
    spark: "float",
    values: [
      [1.5, "1.5"],
      [-3.3895313892515355e38, "-3.3895313892515355e38"],
    ],
    refused: [0.1],
  },
  decimal("Decimal32(2)", 9, 2),
  decimal("Decimal64(9)", 18, 9),
  decimal("Decimal128(10)", 38, 10),
  decimal("Decimal256(30)", 76, 30),
  decimal("Decimal(5, 3)", 5, 3),
  {
    type: "String",
    spark: "string",
    values: [
      ["", "''"],
      ["\0'\\😀\n", String.raw`'\0\'\\😀\n'`],
    ],
    refused: ["\ud800", null],
  },
  {
    type: "FixedString(3)",
    spark: "binary",
    values: [[Uint8Array.of(0, 255, 0), "unhex('00ff00')"]],
    refused: ["four", Uint8Array.of(1)],
  },
  {
    type: "UUID",
    spark: "string",
    values: quoted("00000000-0000-0000-0000-000000000000", "01234567-89ab-cdef-fedc-ba9876543210"),
    refused: ["0123456789abcdef"],
  },
  {
    type: String.raw`Enum8('a, \'b\' = 1' = -128, '2' = 127)`,
    spark: "string",
    values: [
      ["a, 'b' = 1", "-128"],
      ["2", "127"],
    ],
    refused: ["c", 5],
  },
  {
    type: "Nullable(Enum16('low' = -32768, 'high' = 32767))",
    spark: "string",
    values: [...quoted("low", "high"), [null, "NULL"]],
  },
  {
    type: "IPv4",
    spark: "string",
    values: quoted("0.0.0.0", "255.255.255.254"),
    refused: ["256.0.0.1", "::1"],
  },
  {
    type: "IPv6",
    spark: "string",
    values: quoted(
      "::",
      "2001:db8::ff00:1",
      "::ffff:1.2.3.4",
      "1::",
      "ffff:ffff:ffff:ffff:ffff:ffff:ffff:fffe",
    ),
    refused: ["sixteen letters!"],
  },
  {
    type: "Date",
    spark: "date",
    values: quoted("1970-01-01", "2149-06-06"),
    refused: ["1969-12-31", "2149-06-07", "2024-01-01T10:00:00Z"],
  },
  {
    type: "Date32",
    spark: "date",
    values: quoted("1900-01-01", "2299-12-31"),
    refused: ["1899-12-31", "2300-01-01"],
  },
  {
    type: "DateTime",
    spark: "timestamp",
    values: instants("1970-01-01T00:00:00Z", "2106-02-07T06:28:15Z"),
    refused: ["1969-12-31T23:59:59Z", "2106-02-07T06:28:16Z", "2024-01-01T00:00:00.5Z"],
  },
  {
    type: "DateTime32('America/New_York')",
    spark: "timestamp",
    values: instants("2024-11-03T05:30:00Z", "2024-11-03T06:30:00Z"),
  },
  {
    type: "DateTime64(2)",
    spark: "timestamp",
    values: instants("1900-01-01T00:00:00.010Z", "2299-12-31T23:59:59.990Z"),
    refused: ["2024-01-01T00:00:00.001Z", "2300-01-01"],
  },
  {
    type: "DateTime64(9, 'Asia/Tokyo')",
    spark: "timestamp",
    values: instants("1900-01-01T00:00:00.000000001Z", "2262-04-11T23:47:16.854775807Z"),
    refused: ["2262-04-12"],
  },
  interval("Year", "year to month", "P3Y", "P13M"),
  interval("Quarter", "year to month", "P9M", "P1M"),
  interval("Month", "year to month", "P3M", "P1D"),
  interval("Week", "day to second", "P21D", "P1D"),
  interval("Day", "day to second", "P3D", "PT1H"),
  interval("Hour", "day to second", "PT3H", "PT1M"),
  interval("Minute", "day to second", "PT3M", "PT1S"),
  interval("Second", "day to second", "PT3S", "PT0.5S"),
  interval("Nanosecond", "day to second", "PT0.000000003S", "P1M"),
  {
    type: "JSON",
    spark: "string",
    values: [
      [{ a: { big: 2n ** 64n - 1n }, day: "2024-01-01T10:00:00Z", mixed: [1, true, "x", null] }, ""],
      [{}, "'{}'"],
    ],
    refused: [[1], { "a.b": 1 }, { a: null }, { a: {} }, { a: 2n ** 64n }, { a: [2n ** 60n + 1n, 0.5] }],
  },
  {
    type: "Nullable(Int8)",
    spark: "byte",
    values: [
      [null, "NULL"],
      [0, "0"],
    ],
  },
  {
    type: "Nullable(UUID)",
    spark: "string",
    values: [[null, "NULL"], ...quoted("01234567-89ab-cdef-fedc-ba9876543210")],
  },
  {
    type: "LowCardinality(Nullable(String))",
    spark: "string",
    values: [
      [null, "NULL"],
      ["", "''"],
    ],
  },
  {
    type: "SimpleAggregateFunction(max, UInt32)",
    spark: "long",
    values: [[4294967295, "4294967295"]],
    refused: [-1],
  },
  {
    type: "Array(Float32)",
    spark: arrayOf("float"),
    values: [
      [new Float32Array([0.1, -0]), "[0.1, -0.0]"],
      [new Float32Array(), "[]"],
    ],
    refused: [null, [1, null], [1e39], "1"],
  },
  {
    type: "QBit(Float32, 2)",
    spark: arrayOf("float"),
    values: [[new Float32Array([0.1, -0]), "[0.1, -0.0]"]],
    refused: [null],
  },
  {
    type: "Array(Array(Nullable(IPv6)))",
    spark: arrayOf(arrayOf("string", true)),
    values: [[[[], ["2001:db8::ff00:1", null]], "[[], ['2001:db8::ff00:1', NULL]]"]],
    refused: [[null]],
  },
  {
    type: "Map(LowCardinality(String), Array(DateTime))",
    spark: { type: "map", keyType: "string", valueType: arrayOf("timestamp"), valueContainsNull: false },
    values: [
      [{ "": [], ["__proto__"]: ["1970-01-01T00:00:01Z"] }, "map('', [], '__proto__', [1])"],
      [{}, "map()"],
    ],
    refused: [null, { a: null }],
  },
  {
    type: "Map(UInt8, Bool)",
    spark: { type: "map", keyType: "short", valueType: "boolean", valueContainsNull: false },
    values: [[{ 255: true }, "map(255, true)"]],
    refused: [{ 256: true }],
  },
  {
    type: "Tuple(`a b` Int128, `c.d` Tuple(Date, Enum8('x' = 1)))",
    spark: structOf({ "a b": "decimal(38,0)", "c.d": structOf({ 1: "date", 2: "string" }) }),
    values: [[{ "a b": -1, "c.d": { 1: "2149-06-06", 2: "x" } }, "(-1, ('2149-06-06', 'x'))"]],
    refused: [null, { "a b": 1 }],
  },
  {
    type: "Nested(a UInt8, b String)",
    spark: arrayOf(structOf({ a: "short", b: "string" })),
    values: [[[{ a: 255, b: "x" }], "[(255, 'x')]"]],
    refused: [[{ a: 256, b: "" }]],
  },
  { type: "Point", spark: POINT, values: [[point, "(1.5, -2)"]], refused: [[1, 2, 3]] },
  { type: "Ring", spark: arrayOf(POINT), values: [[[point], "[(1.5, -2)]"]] },
  { type: "Polygon", spark: arrayOf(arrayOf(POINT)), values: [[[[point], []], "[[(1.5, -2)], []]"]] },
  {
    type: "MultiPolygon",
    spark: arrayOf(arrayOf(arrayOf(POINT))),
    values: [[[[[point]]], "[[[(1.5, -2)]]]"]],
  },
];

describe.concurrent.each(CASES)("$type", ({ type, spark, values, refused = [] }) => {
  it("stores its extremes as the server means them, reads them back, and rejects what would change", async () => {
    const table = await server.table(`(n UInt8, v ${type}) ORDER BY n SETTINGS flatten_nested = 0`);
    const rows = values.map(([v], n) => ({ n, v }));

    const { written, rejects } = await server.write([...rows, ...refused.map((v) => ({ n: 99, v }))], {
      table,
    });
    expect(written).toBe(rows.length);
    expect(rejects.map(({ row, column }) => [row, column?.split(".")[0]])).toEqual(
      refused.map((_, at) => [rows.length + at + 1, "v"]),
    );
    expect(await server.read({ table })).toEqual(rows);

    const sameAsSql = values.map(([, sql], n) =>
      sql
        ? `(n = ${n} AND formatRow('RowBinary', v) = formatRow('RowBinary', CAST(${sql} AS ${type})))`
        : `n = ${n}`,
    );
    expect(await server.sql(`SELECT countIf(${sameAsSql.join(" OR ")}) FROM ${table}`)).toBe(
      String(rows.length),
    );

    const source = clickhouseSource({ ...server.login(), table });
    const schema = await source.schema();
    expect(toSparkSchema(schema).fields[1]?.type).toEqual(spark);

    const copy = server.newName();
    await writeJob(
      clickhouseSink({ ...server.login(), table: copy, create_table: true }),
      schema,
      scan(source),
    );
    const dump = (name: string) =>
      server.sql(`SELECT v, ${/Nested|Simple/.test(type) ? 0 : "toTypeName(v)"} FROM ${name} ORDER BY n`);
    expect(await dump(copy)).toBe(await dump(table));
  });
});

describe("types", () => {
  it("reads Nothing, and a flattened Nested as one list for each member", async () => {
    const table = await server.table("(n Nested(a UInt8, b String)) ORDER BY ()");
    await server.write([{ "n.a": [1, 2], "n.b": ["x", "y"] }], { table });

    expect(await server.read({ table })).toEqual([{ "n.a": [1, 2], "n.b": ["x", "y"] }]);
    expect(await server.read({ query: "SELECT NULL AS nothing, [] AS empty, [NULL] AS nulls" })).toEqual([
      { nothing: null, empty: [], nulls: [null] },
    ]);
  });

  it("refuses AggregateFunction by its column, and only when it is selected", async () => {
    const table = await server.table("ORDER BY () AS SELECT 1 AS id, uniqState(1) AS state");

    await expect(server.read({ table })).rejects.toMatchObject({ code: "unsupported", column: "state" });
    expect(await server.read({ table, columns: ["id"], numPartitions: 2 })).toEqual([{ id: 1 }]);
  });

  it("reads Dynamic and Variant as JSON, and refuses to write them", async () => {
    const table = await server.table("(n UInt8, d Dynamic, v Variant(String, Array(UInt64))) ORDER BY n");
    await server.sql(`INSERT INTO ${table} VALUES (1, 'a', [18446744073709551615]), (2, NULL, NULL)`);

    expect(await server.read({ table })).toEqual([
      { n: 1, d: "a", v: [2n ** 64n - 1n] },
      { n: 2, d: null, v: null },
    ]);
    await expect(server.write([{ n: 3, d: 1, v: "" }], { table })).rejects.toMatchObject({
      code: "unsupported",
      column: "d",
    });
  });

  it("reads FixedString as text on request", async () => {
    const table = await server.table("(code FixedString(3)) ORDER BY code");
    await server.write([{ code: "é" }, { code: "abc" }], { table });

    expect(await server.read({ table, fixed_string_as: "string" })).toEqual([{ code: "abc" }, { code: "é" }]);
  });

  it("rejects a String that is not UTF-8, or reads it as bytes", async () => {
    const query = "SELECT arrayJoin(['ok', unhex('c3'), unhex('a9')]) AS s";
    const rejected: unknown[] = [];

    expect(await server.read({ query, on_reject: ({ row, value }) => rejected.push([row, value]) })).toEqual([
      { s: "ok" },
    ]);
    expect(rejected).toEqual([
      [2, { s: Uint8Array.of(0xc3) }],
      [3, { s: Uint8Array.of(0xa9) }],
    ]);
    expect((await server.read({ query, binary_columns: "s" }))[1]).toEqual({ s: Uint8Array.of(0xc3) });
  });

  it("rounds to the nearest BFloat16 on request", async () => {
    const table = await server.table("(v Array(BFloat16)) ORDER BY ()");
    await server.write([{ v: [0.1, 1 + 2 ** -8, 1 + 3 * 2 ** -8] }], { table, round_bfloat16: true });

    expect(await server.read({ table })).toEqual([{ v: new Float32Array([0.10009765625, 1, 1 + 2 ** -6]) }]);
  });

  it("creates the column for each Spark type", async () => {
    const types: [spark: unknown, clickhouse: string, value: unknown][] = [
      ["boolean", "Bool", true],
      ["byte", "Int8", -128],
      ["short", "Int16", 32767],
      ["integer", "Int32", 7],
      ["long", "Int64", -(2n ** 63n)],
      ["float", "Float32", 0.5],
      ["double", "Float64", 0.1],
      ["varchar(3)", "String", "abc"],
      ["binary", "String", Uint8Array.of(255)],
      ["decimal(12,2)", "Decimal(12, 2)", "1.50"],
      ["date", "Date32", "1901-02-03"],
      ["timestamp", "DateTime64(6, 'UTC')", "2024-03-05T10:20:30.123456Z"],
      ["timestamp_ntz", "DateTime64(6, 'UTC')", "2024-03-05T10:20:30"],
      [arrayOf("float", true), "Array(Float32)", new Float32Array([0.5])],
      [{ type: "map", keyType: "string", valueType: "long" }, "Map(String, Nullable(Int64))", { a: null }],
      [structOf({ x: "integer" }), "Tuple(x Int32)", { x: 1 }],
    ];
    const schema = fromSparkSchema(
      structOf(Object.fromEntries(types.map(([type], at) => [`c${at}`, type]))) as never,
    );
    const row = Object.fromEntries(types.map(([, , value], at) => [`c${at}`, value]));
    const table = server.newName();
    await server.write([row], { table, schema, create_table: true });

    const created = await server.sql(
      `SELECT type FROM system.columns WHERE table = '${table}' FORMAT TSVRaw`,
    );
    expect(created.split("\n")).toEqual(types.map(([, type]) => type));
    expect(await server.read({ table })).toEqual([row]);
  });

  it("inserts Spark's booleans into UInt8, and its timestamps into DateTime if they have no fraction", async () => {
    const table = await server.table("(flag UInt8, at DateTime) ORDER BY ()");
    const schema = structOf({ flag: "boolean", at: "timestamp" }) as never;
    const rows = ["2024-03-05T10:20:30.5Z", "2024-03-05T10:20:30Z"].map((at) => ({ flag: true, at }));

    expect((await server.write(rows, { table, schema })).rejects).toMatchObject([{ row: 1, column: "at" }]);
    expect(await server.read({ table })).toEqual([{ flag: 1, at: "2024-03-05T10:20:30Z" }]);
  });
});
