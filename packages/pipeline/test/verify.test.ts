import { readdirSync } from "node:fs";
import { type Expectation, findDifference, float, parseWhere, type Row, restField } from "@vecferry/core";
import { memorySink, memorySource } from "@vecferry/testkit";
import { Schema } from "apache-arrow";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { copy, describeVerification, verify } from "../src/index.ts";
import { films, readBack, scratch } from "./rows.ts";

const open = (rows: Row[], splits = 1) => memorySource(rows, { schema: new Schema([restField()]), splits });

describe("verify", () => {
  it.each([undefined, 14_500])(
    "lists the first missing, extra and different ids, with memory %s",
    async (memory) => {
      const folder = (await scratch())("");
      vi.stubEnv("TMPDIR", folder);
      onTestFinished(() => void vi.unstubAllEnvs());

      const changed = films(3002)
        .filter(({ id }) => Number(id) % 1000 !== 7)
        .map((row) => (row.id === 500 ? { ...row, vector: Float32Array.of(500, 0.10000001) } : row));
      let spilled = false;
      const on_progress = () => {
        spilled ||= readdirSync(folder).length > 0;
      };

      const from = memorySource(films(3000), { splits: 3 });
      const report = await verify({
        from,
        to: memorySource(changed.reverse()),
        memory,
        examples: 2,
        on_progress,
      });

      expect(report).toMatchObject({ ok: false, sourceRows: 3000, targetRows: 2999, matched: 2996 });
      expect(describeVerification(report).split("\n")).toEqual([
        "3 missing from the target:",
        "  7",
        "  1007",
        "  and 1 more",
        "1 different:",
        expect.stringMatching(/^ {2}500: vector: expected 0\.1.*element 1/),
        "2 extra in the target:",
        "  3001",
        "  3000",
      ]);
      expect([spilled, readdirSync(folder)]).toEqual([memory !== undefined, []]);
    },
  );

  it("counts doubles in rows that have no id, or share one", async () => {
    const compare = (source: Row[], target: Row[]) => verify({ from: open(source), to: open(target) });
    const [a, b] = [
      { tag: "a", n: 1 },
      { tag: "b", n: 1 },
    ];

    expect(await compare([a, a, b], [b, a, { n: 1, tag: "a" }])).toMatchObject({ ok: true, matched: 3 });
    expect(await compare([a, a, b], [a, b, b])).toMatchObject({
      missing: { count: 1, first: [{ id: '{"n":1,"tag":"a"}' }] },
      extra: { count: 1, first: [{ id: '{"n":1,"tag":"b"}' }] },
    });

    const shared = (...values: number[]) => values.map((value) => ({ id: 1, value }));
    expect(await compare(shared(1, 2, 2, 3), shared(3, 2, 1, 2))).toMatchObject({ ok: true, matched: 4 });
    expect(await compare(shared(1, 2, 2), shared(9, 2, 1))).toMatchObject({
      matched: 2,
      different: { count: 1 },
    });
  });

  it.each<[string, Row, Row]>([
    ["null from absent", { id: 1, a: null }, { id: 1 }],
    ["1.0 from 1", { id: 1, a: float(1) }, { id: 1, a: 1 }],
    ["large integers apart", { id: 1, a: 2n ** 63n }, { id: 1, a: 2n ** 63n + 1n }],
    ["text from a number", { id: 1, a: "1" }, { id: 1, a: 1 }],
  ])("tells %s between schemaless sides", async (_, source, target) => {
    expect(await verify({ from: open([source]), to: open([target]) })).toMatchObject({
      different: { count: 1 },
    });
  });

  it("reads a float32 that a text format gives back as a double", async () => {
    const from = memorySource(films(1));

    expect(await verify({ from, to: open([{ id: 0, year: 1900, vector: [0, 0.1] }]) })).toMatchObject({
      ok: true,
    });
    expect(await verify({ from, to: open([{ id: 0, year: 1900, vector: [0, 0.1001] }]) })).toMatchObject({
      ok: false,
    });
  });

  it("follows the sink's expectation: its mapping, and the last row of an id", async () => {
    const expectation: Expectation = {
      unique: true,
      expected: ({ key = null, text }) => ({ id: key, text: String(text).toUpperCase() }),
      actual: (row) => row,
      key: ({ id }) => String(id),
      difference: (expected, actual) => findDifference(expected, actual),
    };
    const job = {
      from: open([
        { key: 1, text: "a" },
        { key: 1, text: "b" },
      ]),
      sink: { ...memorySink(), expectation: async () => expectation },
    };

    expect(await verify({ ...job, to: open([{ id: 1, text: "B" }]) })).toMatchObject({
      ok: true,
      matched: 1,
      replaced: 1,
    });
    expect(await verify({ ...job, to: open([{ id: 1, text: "A" }]) })).toMatchObject({ ok: false });
  });
});

describe("copy with verify", () => {
  const from = memorySource(films(300), { splits: 3 });

  it("compares the rows that were selected, and excuses those that were rejected", async () => {
    const to = memorySink({ check: ({ id }) => (id === 60 ? "bad" : undefined) });
    const selection = { filters: parseWhere("year >= 1950"), columns: ["id"], limit: 70 };

    const { verification } = await copy({ from, to, ...selection, verify: readBack(to), on_reject() {} });
    expect(verification).toMatchObject({ ok: true, matched: 69, missing: { count: 1 } });
  });

  it("accepts other rows only in a target that had some before", async () => {
    const to = memorySink();
    const commit: typeof to.commit = async (...call) => {
      to.table.stored.set("stray", { id: 999 });
      await to.commit(...call);
    };

    await expect(copy({ from, to: { ...to, commit }, verify: readBack(to) })).rejects.toMatchObject({
      code: "mismatch",
      message: expect.stringContaining("1 extra in the target:\n  999"),
    });
    const { verification } = await copy({ from, to, verify: readBack(to) });
    expect(verification).toMatchObject({ ok: true, matched: 300, extra: { count: 301 } });
  });
});
