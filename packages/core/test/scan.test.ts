import * as arrow from "apache-arrow";
import { Field, Schema } from "apache-arrow";
import { describe, expect, it, vi } from "vitest";
import {
  absentWhenNull,
  buildBatch,
  compileFilters,
  createProjection,
  type Filter,
  float,
  inferSchema,
  makeBatch,
  parseWhere,
  type Reject,
  type Row,
  readRows,
  resolvePath,
  restField,
  type ScanOptions,
  type Sink,
  type Source,
  scanRows,
  textField,
  type Value,
  writeJob,
} from "../src/index.ts";

describe("filters", () => {
  const column = "a";

  /** SQL's three truth values, told apart by testing the filter and its negation. */
  function truth(filter: Filter, a: Value | undefined, type?: arrow.DataType): boolean | null {
    const schema = type && new Schema([new Field("a", type, true)]);
    const passes = (each: Filter) => compileFilters([each], schema)(a === undefined ? {} : { a });
    return passes(filter) || (passes({ op: "not", filter }) ? false : null);
  }

  it.each<[Filter, Value | undefined, boolean | null, arrow.DataType?]>([
    [{ op: "=", column, value: 1 }, float(1), true],
    [{ op: "=", column, value: 1 }, "1", null],
    [{ op: "=", column, value: 1 }, [1], null],
    [{ op: "!=", column, value: 1 }, null, null],
    [{ op: "!=", column, value: 1 }, undefined, null],
    [{ op: "=", column, value: 2n ** 53n + 1n }, 2 ** 53, false],
    [{ op: ">", column, value: 2 ** 53 }, 2n ** 53n + 1n, true],
    [{ op: ">=", column, value: 1.5 }, 1, false],
    [{ op: "<=", column, value: 1 }, Number.NaN, false],
    [{ op: "<", column, value: true }, false, true],
    [{ op: ">", column, value: "\uffff" }, "😀", true],
    [{ op: "<", column, value: "ab" }, "a", true],
    [{ op: "in", column, values: [1, "x"] }, "x", true],
    [{ op: "in", column, values: [1, 2] }, 3, false],
    [{ op: "in", column, values: [1] }, null, null],
    [{ op: "is_null", column }, undefined, true],
    [{ op: "is_null", column }, [], false],
    [{ op: "is_not_null", column: "a.constructor" }, {}, false],
    [{ op: "=", column: "a.`b.c`", value: 1 }, { "b.c": 1 }, true],
    [{ op: "starts_with", column, value: "A" }, "ab", false],
    [{ op: "ends_with", column, value: "%" }, "5%", true],
    [{ op: "contains", column, value: "1" }, 1, null],
    [
      {
        op: "or",
        filters: [
          { op: "=", column, value: 1 },
          { op: "is_null", column },
        ],
      },
      null,
      true,
    ],
    [
      {
        op: "and",
        filters: [
          { op: "=", column, value: 1 },
          { op: "is_null", column },
        ],
      },
      null,
      null,
    ],
    [
      {
        op: "and",
        filters: [
          { op: "=", column, value: 1 },
          { op: "is_not_null", column },
        ],
      },
      null,
      false,
    ],
    [
      { op: "=", column, value: "2024-03-05 12:00:00+02:00" },
      "2024-03-05T10:00:00Z",
      true,
      new arrow.TimestampSecond("UTC"),
    ],
    [{ op: "<", column, value: "2024-03-05T00:00:00.000000001Z" }, "2024-03-05", true, new arrow.DateDay()],
    [{ op: ">", column, value: 9.5 }, "10.00", true, new arrow.Decimal(2, 5)],
    [{ op: "=", column, value: "1e1" }, "10.00", true, new arrow.Decimal(2, 5)],
  ])("%o of %o is %s", (filter, value, expected, type) => {
    expect(truth(filter, value, type)).toBe(expected);
  });

  it("refuse what no row could meet", () => {
    expect(() => truth({ op: "is_null", column: "A" }, 1, new arrow.Int8())).toThrow(
      /no column "A". Did you mean "a"/,
    );
    expect(() => truth({ op: "=", column, value: "May" }, null, new arrow.DateDay())).toThrow(/ISO text/);
    expect(() => truth({ op: "==", column, value: 1 } as never, 1)).toThrow(/unknown operator "=="/);
  });
});

it.each([
  ["a.b", ["a", "b"]],
  ["`a.b`.`c``d`", ["a.b", "c`d"]],
  ["a..b", ["a..b"]],
  ["No.", ["No."]],
  ["", [""]],
])("reads the path %j", (path, names) => {
  expect(resolvePath(path)).toEqual(names);
});

describe("projection", () => {
  const rows: Row[] = [
    { id: 1, "x.y": true, payload: { year: 1999, cast: { lead: "A", extra: "B" } } },
    { id: 2, "x.y": false, payload: null },
  ];
  const typed = inferSchema(rows);
  const project = (schema: Schema, columns: (string | string[])[], given = rows) =>
    readRows(
      createProjection(schema, columns).apply(buildBatch(schema, [{}, ...given]).slice(1, given.length + 1)),
    );

  it.each([
    ["structs", typed],
    ["a JSON column", new Schema([...typed.fields.slice(0, 2), textField("payload", "json")])],
    [
      "a JSON column that keeps null",
      new Schema([...typed.fields.slice(0, 2), absentWhenNull(textField("payload", "json"))]),
    ],
    ["a rest column", new Schema([...typed.fields.slice(0, 1), restField()])],
  ])("selects nested keys of %s", (_, schema) => {
    expect(project(schema, ["payload.cast.lead", "payload.none", ["x.y"]])).toStrictEqual([
      { payload: { cast: { lead: "A" } }, "x.y": true },
      { payload: null, "x.y": false },
    ]);
    expect(project(schema, ["payload.year", "payload"])).toEqual(rows.map(({ payload }) => ({ payload })));
    expect(project(schema, [])).toEqual([{}, {}]);
  });

  it("keeps the order asked for, and the schema's metadata", () => {
    const { schema } = createProjection(new Schema(typed.fields, new Map([["key", "kept"]])), ["x.y", "id"]);
    expect([schema.names, schema.metadata.get("key")]).toEqual([["x.y", "id"], "kept"]);
  });

  it("refuses a key of a column that has none", () => {
    expect(() => project(typed, ["id.part"])).toThrow(/"id" has no keys/);
  });
});

describe("scan", () => {
  const sourceOf = (batches: arrow.RecordBatch[], opened: string[] = []): Source => ({
    name: "test",
    schema: async () => batches[0]?.schema as Schema,
    plan: async ({ filters = [] } = {}) => ({
      schema: batches[0]?.schema as Schema,
      splits: batches.map((_, at) => ({ id: String(at) })),
      filters: [...filters],
    }),
    async *read({ id }) {
      opened.push(id);
      yield batches[Number(id)] as arrow.RecordBatch;
    },
  });

  async function read(source: Source, options?: ScanOptions) {
    const rows = [];
    for await (const row of scanRows(source, options)) rows.push(row);
    return rows;
  }

  it("filters, then selects and limits, and opens no split that it does not need", async () => {
    const schema = inferSchema([{ id: 0.5, odd: true }]);
    const batches = [0, 4, 8].map((start) =>
      buildBatch(
        schema,
        [0, 1, 2, 3].map((at) => ({ id: start + at, odd: at % 2 === 1 })),
      ),
    );
    const opened: string[] = [];

    const request = {
      filters: [{ op: "=", column: "odd", value: true }],
      columns: ["id"],
      limit: 3,
    } as const;
    expect(await read(sourceOf(batches, opened), request)).toEqual([{ id: 1 }, { id: 3 }, { id: 5 }]);
    expect(opened).toEqual(["0", "1"]);
  });

  it("names or rejects a row whose cell cannot be read", async () => {
    const { data } = arrow.vectorFromArray(["1", "{", "3"], new arrow.Utf8());
    const source = sourceOf([makeBatch(new Schema([textField("a", "json")]), [...data], 3)]);
    const rejects: Reject[] = [];

    await expect(read(source)).rejects.toThrow(/^Row 2, column "a": invalid JSON/);
    expect(await read(source, { onReject: (reject) => rejects.push(reject) })).toEqual([{ a: 1 }, { a: 3 }]);
    expect(rejects).toMatchObject([{ row: 2, column: "a" }]);
  });
});

it("aborts the task and the job when the input fails, and reports the first failure", async () => {
  const writer = { write: vi.fn(), commit: vi.fn(), abort: vi.fn() };
  const sink = {
    begin: async () => ({}),
    open: async () => writer,
    commit: vi.fn(),
    abort: vi.fn().mockRejectedValue(new Error("second")),
  };
  const schema = inferSchema([{ a: 1 }]);

  function* failing() {
    yield buildBatch(schema, [{ a: 1 }]);
    throw new Error("first");
  }

  await expect(writeJob(sink as unknown as Sink, schema, failing())).rejects.toThrow("first");
  expect([writer.abort, sink.abort, writer.commit, sink.commit].map(({ mock }) => mock.calls.length)).toEqual(
    [1, 1, 0, 0],
  );
});

it.each([
  ["t > '2025-03-02 06:00:00'", ["2025-03-01T23:30:00-07:00", "2025-03-02T06:00:00.001Z", "soon"]],
  ["t = '2025-03-02T08:00:00+02:00'", ["2025-03-02T06:00:00Z", "2025-03-02 06:00"]],
  ["t IN ('2025-03-02T01:00:00Z', 'soon')", ["2025-03-02T10:00:00+09:00", "soon"]],
  ["t < '2025-03-02T'", ["2025-03-01T23:30:00-07:00", "2025-03-02 06:00"]],
])("compares times in text as moments, and other text as text: %s", (where, expected) => {
  const times = [
    "2025-03-01T23:30:00-07:00",
    "2025-03-02T10:00:00+09:00",
    "2025-03-02T06:00:00Z",
    "2025-03-02 06:00",
    "2025-03-02T06:00:00.001Z",
    "soon",
  ];
  const passes = compileFilters(parseWhere(where));
  expect(times.filter((t) => passes({ t }))).toEqual(expected);
});
