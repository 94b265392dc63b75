import { setTimeout as sleep } from "node:timers/promises";
import {
  compileFilters,
  type Filter,
  type Literal,
  readRows,
  type Source,
  type Split,
  scan,
} from "@vecferry/core";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { clickhouseSource, readClickHouseBatches, type SourceOptions } from "../src/index.ts";
import { useServer } from "./server.ts";

const server = useServer();
const sourceOf = (options: SourceOptions) => clickhouseSource({ ...server.login("reader"), ...options });

async function idsOf(source: Source, split: Split, cursor?: number): Promise<number[]> {
  const ids: number[] = [];
  for await (const batch of source.read(JSON.parse(JSON.stringify(split)), { cursor })) {
    ids.push(...readRows(batch).map(({ id }) => id as number));
  }
  return ids;
}

async function idsBySplit(options: SourceOptions): Promise<number[][]> {
  const { splits } = await sourceOf(options).plan();
  const ids = await Promise.all(splits.map((split) => idsOf(sourceOf(options), split)));
  return ids.map((each) => each.sort((left, right) => left - right));
}

describe("splits", () => {
  let table: string;
  beforeAll(async () => {
    table = await server.table(`ORDER BY () AS SELECT toInt32(number) AS id, nullIf(id * 10, 50) AS n,
      if(id = 7, nan, id / 8) AS f, toDate('2024-01-01') + id AS day, toDateTime(id * 3600) AS at, 'x' AS s FROM numbers(8)`);
  });

  it("are one for each partition, and one for partitions that appear later", async () => {
    const table = await server.table(
      "PARTITION BY intDiv(id, 2) ORDER BY id AS SELECT number AS id FROM numbers(4)",
    );
    const source = sourceOf({ table });
    const { splits } = await source.plan();
    await server.sql(`INSERT INTO ${table} VALUES (9)`);

    expect(await Promise.all(splits.map((split) => idsOf(source, split)))).toEqual([[0, 1], [2, 3], [9]]);
  });

  it.each([
    [
      { partitionColumn: "n", lowerBound: 10, upperBound: 40, numPartitions: 3 },
      [[0, 1, 5], [2], [3, 4, 6, 7]],
    ],
    [
      { partitionColumn: "id", lowerBound: "2", upperBound: "4", numPartitions: "9" },
      [
        [0, 1, 2],
        [3, 4, 5, 6, 7],
      ],
    ],
    [
      { partitionColumn: "f", numPartitions: 2 },
      [
        [0, 1, 2, 7],
        [3, 4, 5, 6],
      ],
    ],
    [
      { partitionColumn: "day", lowerBound: "2024-01-01", upperBound: "2024-01-05", numPartitions: 2 },
      [
        [0, 1],
        [2, 3, 4, 5, 6, 7],
      ],
    ],
    [
      { partitionColumn: "at", numPartitions: 2 },
      [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
      ],
    ],
  ])("by %o read the values outside the bounds, and nulls, too", async (options, expected) => {
    expect(await idsBySplit({ dbtable: `(SELECT * FROM ${table}) AS t`, ...options })).toEqual(expected);
  });

  it("by hash cover each row once", async () => {
    const ids = await idsBySplit({ dbtable: `default.${table}`, numPartitions: 3 });

    expect(ids.flat().sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(ids.filter((each) => each.length > 0).length).toBeGreaterThan(1);
  });

  it.each([
    [{ partitionColumn: "s", numPartitions: 2 }, "must name a number, date or timestamp column"],
    [{ partitionColumn: "id", lowerBound: 5, upperBound: 1, numPartitions: 2 }, "the smaller first"],
    [{ partitionColumn: "id", lowerBound: "1 OR 1", upperBound: 2, numPartitions: 2 }, "whole numbers"],
    [{ partitionColumn: "id" }, 'needs "numPartitions"'],
  ])("refuse %o", async (options, message) => {
    await expect(sourceOf({ table, ...options }).plan()).rejects.toThrow(message);
  });

  it("do not let FINAL miss a row that was replaced in another partition", async () => {
    const table = await server.table(
      "(id Int8, v Int8) ENGINE = ReplacingMergeTree(v) PARTITION BY v ORDER BY id",
    );
    await server.sql(`INSERT INTO ${table} VALUES (1, 1), (1, 2)`);

    expect(await server.read({ table, final: true })).toEqual([{ id: 1, v: 2 }]);
  });
});

describe("a resumable plan", () => {
  it("keeps its order and fingerprint through a merge, and can start at a cursor", async () => {
    const table = await server.table("(id Int8, tags Array(String)) ORDER BY ()");
    await server.sql(`INSERT INTO ${table} VALUES (3, []), (1, ['b'])`);
    await server.sql(`INSERT INTO ${table} VALUES (2, []), (1, ['a'])`);
    const source = sourceOf({ table });
    const fingerprint = async () => (await source.plan({ resumable: true })).fingerprint;
    const plan = await source.plan({ resumable: true, limit: 3 });
    const before = await fingerprint();

    await server.sql(`OPTIMIZE TABLE ${table} FINAL`);
    expect(await fingerprint()).toBe(before);
    expect(await idsOf(source, plan.splits[0] as Split, 1)).toEqual([1, 2]);
    expect((await source.plan()).fingerprint).toBeUndefined();

    await server.sql(`ALTER TABLE ${table} UPDATE tags = ['c'] WHERE id = 3 SETTINGS mutations_sync = 1`);
    expect(await fingerprint()).not.toBe(before);
  });
});

describe("pushdown", () => {
  const TEXTS = ["", "a", "a%", "a_b", "a\\", "a\\b", "it's", "é", "😀", "\uffff", "a\nb", "%"];
  const LITERALS: Record<string, Literal[]> = {
    i: [0, -1, 1.5, 300, 2n ** 63n, "1"],
    big: [2n ** 64n - 1n, 2 ** 64, -1, 2n ** 70n, 1],
    wide: [2n ** 70n, 1, 0.5],
    f: [0.1, 0.5, 0, Math.fround(0.1), 1e30, 1n],
    s: [...TEXTS, 1],
    e: ["a", "b", "zz"],
    u: ["00000000-0000-0000-0000-000000000001", "00000001-0000-0000-0000-000000000000", "0000"],
    d: ["1.5", 1.5, "1.505", 2, "1e20"],
    day: ["1970-01-02", "1970-01-02 00:00:01", "1800-01-01"],
    at: ["1970-01-01 00:00:01", "1970-01-01T05:45:01+05:45", "1970-01-01 00:00:00.5", "1960-01-01"],
    b: [true, false, 1],
    "t.x": [0, 1],
  };

  const leaf = fc.constantFrom(...Object.entries(LITERALS)).chain(([column, literals]) => {
    const value = fc.constantFrom(...literals);
    return fc
      .oneof(
        { weight: 3, arbitrary: fc.record({ op: fc.constantFrom("=", "!=", "<", "<=", ">", ">="), value }) },
        fc.record({ op: fc.constant("in"), values: fc.array(value, { maxLength: 3 }) }),
        fc.record({ op: fc.constantFrom("is_null", "is_not_null") }),
      )
      .map((test) => ({ ...test, column }) as Filter);
  });
  const textLeaf = fc.record({
    op: fc.constantFrom("starts_with", "ends_with", "contains", "like"),
    column: fc.constantFrom("s", "e", "u"),
    value: fc.constantFrom(...TEXTS, "_", "a\\%", "%\\b", "_\\__", "a_b%"),
  });
  const { filter } = fc.letrec<{ filter: Filter }>((tie) => ({
    filter: fc.oneof(
      { maxDepth: 2 },
      leaf,
      textLeaf,
      fc.record({ op: fc.constant("not"), filter: tie("filter") }),
      fc.record({ op: fc.constantFrom("and", "or"), filters: fc.array(tie("filter"), { maxLength: 2 }) }),
    ),
  }));

  it("gives the same rows as filtering here", async () => {
    const table =
      await server.table(`(id Int8, i Nullable(Int8), big UInt64, wide Int128, f Float32, s LowCardinality(Nullable(String)),
      e Enum8('b' = 1, 'a' = 2), u UUID, d Decimal(5, 2), day Date, at DateTime, b Nullable(Bool), t Tuple(x Nullable(Int8)))
      ORDER BY (f, day) SETTINGS index_granularity = 2`);
    const pick = (id: number, ...values: unknown[]) => values[id % values.length];
    const given = [...TEXTS, null].map((s, id) => ({
      id,
      s,
      i: pick(id, null, 0, -1, 44, 2),
      big: pick(id, 2n ** 64n - 1n, 1),
      wide: pick(id, 2n ** 70n, 1, 0),
      f: pick(id, 0.1, 0.5, Number.NaN, -0, 1e30),
      e: pick(id, "a", "b"),
      u: pick(id, ...(LITERALS.u as string[]).slice(0, 2)),
      d: pick(id, "1.5", "1.51", "2"),
      day: pick(id, "1970-01-01", "1970-01-02"),
      at: pick(id, "1970-01-01", "1970-01-01T00:00:01Z", "2000-01-01"),
      b: pick(id, true, null, false),
      t: { x: pick(id, null, 0, 1) },
    }));
    await server.write(given, { table });

    const source = sourceOf({ table });
    const [schema, rows] = [await source.schema(), await server.read({ table })];
    let pushed = 0;

    const property = fc.asyncProperty(filter, async (each) => {
      const plan = await source.plan({ columns: ["id"], filters: [each] });
      if (plan.filters.length > 0) return;

      pushed++;
      const expected = rows.filter(compileFilters([each], schema) as never).map(({ id }) => id);
      expect((await idsOf(source, plan.splits[0] as Split)).sort()).toEqual(expected.sort());
    });
    await fc.assert(property, { seed: 6, numRuns: Number(process.env.RUNS ?? 100) });
    expect(pushed).toBeGreaterThan(50);
  });

  it("leaves columns, the limit and the count to the server", async () => {
    const source = sourceOf({
      query: "SELECT number AS id, throwIf(number >= 0) AS never FROM numbers(3e9)",
    });
    const plan = await source.plan({
      columns: ["id"],
      filters: [{ op: ">", column: "id", value: 4 }],
      limit: 2,
    });

    expect(plan.pushed).toEqual(["SELECT `id`", "WHERE `id` > 4", "LIMIT 2"]);
    expect(await idsOf(source, plan.splits[0] as Split)).toEqual([5, 6]);
    expect(await source.count({ filters: [{ op: "<", column: "id", value: 3_000_000 }] })).toBe(3_000_000);
  });
});

describe("a source", () => {
  it("reads a view, and a query with parameters, settings and a last comment", async () => {
    await server.sql("CREATE VIEW seen AS SELECT toDateTime(1) AS at");
    const query =
      "SELECT {text:String} AS text, {v:Array(Float32)} AS v, getSetting('max_threads') AS threads; -- done";
    const params = { text: "a'\\\n}", v: new Float32Array([0.1]) };

    expect(await server.read({ table: "seen" })).toEqual([{ at: "1970-01-01T00:00:01Z" }]);
    expect(await server.read({ query, params, user: "writer", "settings.max_threads": 3 })).toEqual([
      { ...params, threads: 3 },
    ]);
  });

  it("gives computed columns only by name", async () => {
    const table = await server.table("(a Int8, b Int8 MATERIALIZED a + 1, c Int8 ALIAS a + 2) ORDER BY a");
    await server.write([{ a: 1 }], { table });

    expect(await server.read({ table })).toEqual([{ a: 1 }]);
    expect(await server.read({ table, columns: "c, b", where: "b = 2" })).toEqual([{ c: 3, b: 2 }]);
  });

  it("says that a query may leave rows out, so that sync deletes nothing by it without force", async () => {
    expect((await sourceOf({ query: "SELECT 1 AS id" }).plan({})).narrowedBy).toEqual(["query"]);
  });

  it.each(["lz4_frame", "zstd"])("reads batches compressed with %s", async (method) => {
    const settings = { output_format_arrow_compression_method: method };
    const query = "SELECT number AS id, repeat(toString(id), 9) AS text FROM numbers(20000)";
    const rows = await server.read({ query, settings, user: "writer" });

    expect(rows.filter(({ id, text }, at) => id === at && text === String(at).repeat(9))).toHaveLength(
      20_000,
    );
  });

  it.each([0, 40])(
    "fails with the server's message in mid-stream, for a consumer that takes %i ms a batch",
    async (pause) => {
      const query =
        "SELECT number, repeat('x', 100), throwIf(number = 70000, 'the disk is on fire') FROM numbers(1e6)";
      let rows = 0;

      const read = async () => {
        for await (const batch of readClickHouseBatches({ ...server.login(), query })) {
          rows += batch.numRows;
          await sleep(pause);
        }
      };
      await expect(read()).rejects.toMatchObject({
        code: "refused",
        message: expect.stringContaining("the disk is on fire"),
      });
      expect(rows).toBeGreaterThan(0);
    },
  );

  it("does not count a slow consumer against the timeout", async () => {
    let rows = 0;
    for await (const batch of scan(sourceOf({ query: "SELECT number FROM numbers(3e5)", timeout: 0.8 }))) {
      if (rows === 0) await sleep(1000);
      rows += batch.numRows;
    }
    expect(rows).toBe(300_000);
  });

  it("suggests the nearest table and column", async () => {
    await server.sql("CREATE TABLE films (title String) ORDER BY ()");

    await expect(server.read({ table: "flims" })).rejects.toThrow(
      'There is no table `default`.`flims`. Did you mean "films"?',
    );
    await expect(server.read({ table: "films", columns: "Title" })).rejects.toThrow('Did you mean "title"?');
  });
});
