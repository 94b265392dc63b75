import {
  findDifference,
  float,
  inferSchema,
  parseWhere,
  readRows,
  restField,
  textField,
} from "@vecferry/core";
import { memorySink, memorySource } from "@vecferry/testkit";
import { Field, Float32, Int32, List, Schema, TimestampNanosecond, tableFromArrays } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { copy, describeReshaping, previewRows, verify } from "../src/index.ts";
import { films, scratch, testEngine } from "./rows.ts";

const idField = new Field("id", new Int32());
const vectorField = new Field("vector", new List(new Field("item", new Float32())), true);

/** The three ways in which a source can hold the same rows. */
const LAYOUTS = {
  typed: (rows) => inferSchema(rows),
  json: () => new Schema([idField, vectorField, textField("payload", "json")]),
  open: () => new Schema([vectorField, restField()]),
};
const layouts = Object.keys(LAYOUTS);

const sourceOf = (layout, rows, options = {}) =>
  memorySource(rows, { schema: LAYOUTS[layout](rows), ...options });

async function reshaped(from, options) {
  const to = memorySink({ schemaless: true });
  await copy({ from, to, ...options });
  return to.table.rows;
}

const vector = Float32Array.of(0.1, -0);
const exact = { whole: float(1), big: 2n ** 63n + 1n, nothing: null };
const point = { id: 1, vector, payload: { text: "a", src: "web", ...exact } };

describe.each(layouts)("reshaping %s rows", (layout) => {
  it.each([
    [{ rename: ["vector=embedding"] }, { id: 1, embedding: vector, payload: point.payload }],
    [
      { rename: { vector: "vector.dense" }, drop: ["payload"] },
      { id: 1, vector: { dense: vector } },
    ],
    [
      { rename: ["payload.src=payload.metadata.source", "payload.text=text"] },
      { id: 1, vector, text: "a", payload: { ...exact, metadata: { source: "web" } } },
    ],
    [
      {
        rename: ["payload=payload.metadata", "payload.metadata.text=payload.content"],
        drop: ["payload.src", "payload.metadata.big"],
      },
      { id: 1, vector, payload: { content: "a", metadata: { whole: float(1), nothing: null } } },
    ],
    [
      { rename: ["payload.src=id"], drop: ["id", "payload"] },
      { id: "web", vector },
    ],
    [
      { set: ["payload.tenant=007", "payload.src=1.0", 'id="42"', "tags=[1,2]", "payload.a.b=x=y"] },
      {
        id: "42",
        vector,
        tags: [1, 2],
        payload: { ...point.payload, tenant: "007", src: float(1), a: { b: "x=y" } },
      },
    ],
    [{ drop: Object.keys(point.payload).map((key) => `payload.${key}`) }, { id: 1, vector, payload: {} }],
  ])("applies %j exactly, here and on an engine, and verifies it", async (options, expected) => {
    const from = sourceOf(layout, [point]);
    const to = memorySink({ schemaless: true });

    expect(await reshaped(from, options)).toStrictEqual([expected]);
    await copy({ from, to, ...options, engine: testEngine(from, to), verify: memorySource(to.table) });
    expect(to.table.rows).toStrictEqual([expected]);
    expect(await verify({ from, to: memorySource(to.table), sink: to })).toMatchObject({ ok: false });
  });

  it("names a path that no row has and suggests one, before anything is written", async () => {
    const from = sourceOf(layout, [point]);
    const to = memorySink();

    for (const options of [
      { drop: ["payload.srcc"] },
      { rename: ["payload.srcc=x"], engine: testEngine(from, to) },
    ]) {
      await expect(copy({ from, to, ...options })).rejects.toMatchObject({
        code: "invalid_option",
        message: expect.stringMatching(/No row has "payload.srcc".* Did you mean "payload.src"\?/),
      });
    }
    await expect(verify({ from, to: from, drop: ["vectr"] })).rejects.toThrow('No row has "vectr"');
    expect(to.table.schema).toBeUndefined();
  });

  it("takes a path that only the last row has, whatever the filter and limit, and leaves absent keys absent", async () => {
    const rows = [0, 1, 2].map((id) => ({ id, vector, payload: id === 2 ? { n: 1, rare: 5 } : { n: 1 } }));
    const from = sourceOf(layout, rows, { batchRows: 1 });
    const rename = ["payload.rare=payload.meta.rare"];

    expect((await reshaped(from, { rename })).map(({ payload }) => payload)).toStrictEqual([
      { n: 1 },
      { n: 1 },
      { n: 1, meta: { rare: 5 } },
    ]);
    expect(await reshaped(from, { rename, filters: parseWhere("id < 2"), limit: 1 })).toHaveLength(1);
  });

  it("never lets a rename or a set destroy another value", async () => {
    const from = sourceOf(layout, [point]);

    await expect(reshaped(from, { rename: ["payload.src=payload.text"] })).rejects.toThrow(
      /payload\.text.*another name/,
    );
    await expect(reshaped(from, { rename: ["vector=id"] })).rejects.toThrow("another name");
    await expect(reshaped(from, { set: ["payload.text.x=1"] })).rejects.toThrow("cannot be put inside");
  });
});

describe("reshaping", () => {
  it("gives the same rows whether they are typed or JSON", async () => {
    const key = fc.constantFrom("a", "b", "c");
    const leaves = {
      a: fc.integer(),
      b: fc.record({ a: fc.string(), c: fc.boolean() }, { requiredKeys: [] }),
    };
    const row = fc.record(leaves, { requiredKeys: [] }).map((payload) => ({ id: 1, vector, payload }));
    const path = fc.array(key, { minLength: 1, maxLength: 2 }).map((keys) => `payload.${keys.join(".")}`);
    const few = (each) => fc.array(each, { maxLength: 1 });
    const options = fc.record({
      rename: fc.array(
        fc.tuple(path, fc.oneof(path, key)).map((pair) => pair.join("=")),
        { maxLength: 2 },
      ),
      drop: few(path),
      set: few(path.map((each) => `${each}=7`)),
    });
    const full = { id: 1, vector, payload: { a: 0, b: { a: "", c: true } } };
    let compared = 0;

    const property = fc.asyncProperty(fc.array(row, { maxLength: 3 }), options, async (rows, edits) => {
      const outcomes = layouts.map((layout) => reshaped(sourceOf(layout, [full, ...rows]), edits));
      const [typed, json, open] = await Promise.all(outcomes.map((each) => each.catch(() => "refused")));
      if (typed !== "refused") compared++;
      expect(open).toEqual(json);
      // A typed column cannot always tell an absent key from null.
      expect(findDifference(json, typed, { absentIsNull: true })).toBeUndefined();
    });
    await fc.assert(property, { seed: 18, numRuns: 60 });
    expect(compared).toBeGreaterThan(10);
  });

  it("passes on the memory, type and place of a column that is only renamed", async () => {
    const at = new Field("at", new TimestampNanosecond("UTC"));
    const schema = new Schema([vectorField, at, idField], new Map([["about", "films"]]));
    const source = memorySource([{ vector, at: "2024-03-05T10:20:30.123456789Z", id: 1 }], { schema });
    const read = [];
    const from = {
      ...source,
      async *read(...call) {
        for await (const batch of source.read(...call)) yield read.push(batch) && batch;
      },
    };

    const preview = await previewRows({ from, rename: ["vector=v"], set: ["at=2020-01-01T00:00:00Z"] });
    const { value: batch } = await preview.batches.next();
    await preview.batches.return();

    expect(preview.schema.fields.map(String)).toEqual([
      `v: ${vectorField.type}`,
      String(at),
      String(idField),
    ]);
    expect(preview.schema.metadata.get("about")).toBe("films");
    expect(batch.data.children[0]).toBe(read[0].data.children[0]);
  });

  it.each(["typed", "open"])(
    "reaches into lists, Mongo's ids and names with dots in %s rows",
    async (layout) => {
      const embedding = layout === "typed" ? vector : [0.5, 1.5];
      const rows = [
        {
          _id: { $oid: "ab" },
          "a.b": 1,
          a: { b: 2 },
          data: [
            { embedding, n: 0 },
            { embedding, n: 1 },
          ],
        },
      ];
      const from = memorySource(rows, { schema: layout === "typed" ? undefined : new Schema([restField()]) });

      expect(
        await reshaped(from, { rename: ["_id.$oid=_id", "a.b=dotted", "data.0.embedding=v"] }),
      ).toStrictEqual([
        { _id: "ab", dotted: 1, a: { b: 2 }, data: [{ n: 0 }, { embedding, n: 1 }], v: embedding },
      ]);
    },
  );

  it("nests a dictionary column", async () => {
    const [batch] = tableFromArrays({ tag: ["a", "b"] }).batches;
    const from = {
      ...memorySource([], { schema: batch.schema }),
      read: async function* () {
        yield batch;
      },
    };
    const { batches } = await previewRows({ from, rename: ["tag=meta.tag"] });

    expect(readRows((await batches.next()).value)).toEqual([{ meta: { tag: "a" } }, { meta: { tag: "b" } }]);
  });

  it("rejects only the row that it cannot reshape, under its place in the source", async () => {
    const rows = [{ a: 1 }, { a: 2 }, { a: 3, b: 0 }, { a: 4 }].map((payload, id) => ({
      id,
      vector,
      payload,
    }));
    const rejects = [];
    const options = {
      rename: ["payload.a=payload.b"],
      filters: parseWhere("id > 0"),
      on_reject: (each) => rejects.push(each),
    };

    expect(await reshaped(sourceOf("json", rows), options)).toMatchObject([
      { id: 1 },
      { id: 3, payload: { b: 4 } },
    ]);
    expect(rejects).toMatchObject([{ position: 3, column: "payload.b", row: rows[2] }]);
  });

  it("fails before the commit for a misspelt path in a source that can be read only once", async () => {
    const source = sourceOf("open", [point]);
    const from = {
      ...source,
      plan: async (request) => ({ ...(await source.plan(request)), fingerprint: undefined }),
    };
    const to = memorySink({ guarantee: "atomic" });

    await expect(copy({ from, to, drop: ["paylod"] })).rejects.toThrow('Did you mean "payload"?');
    expect(to.table.rows).toEqual([]);
  });

  it("counts in a checkpoint's identity", async () => {
    const job = { from: memorySource(films(2)), to: memorySink(), checkpoint: (await scratch())("job") };
    await copy({ ...job, set: ["n=1"] });

    expect(await copy({ ...job, set: { n: 1 } })).toMatchObject({ status: "already_finished" });
    for (const other of [{}, { set: ["n=1.0"] }, { set: ["n=1"], drop: ["year"] }])
      await expect(copy({ ...job, ...other })).rejects.toThrow("with other options");
  });

  it("is described in the order in which it runs, and refuses what it cannot read", () => {
    expect(describeReshaping({ set: "t=a", rename: '{"p.x": "x", "u": "id"}', drop: ["p", "id"] })).toEqual([
      "drop id",
      "rename p.x to x",
      "rename u to id",
      "drop p",
      'set t to "a"',
    ]);
    for (const options of [{ rename: ["a"] }, { rename: ["a="] }, { set: ["=1"] }, { drop: [""] }])
      expect(() => describeReshaping(options)).toThrow(`Option "${Object.keys(options)[0]}" must be`);
  });

  it("decodes the vectors that a sink names, after the other steps", async () => {
    const from = memorySource([
      { id: 1, raw: "[0.5,0.25]" },
      { id: 2, raw: "[oops]" },
    ]);
    const sink = memorySink();
    const to = { ...sink, vectorColumns: { fields: ["v"] } };
    const rejects = [];

    for (const steps of [
      { rename: ["raw=v"] },
      { transform: (rows) => rows.map(({ id, raw }) => ({ id, v: raw })) },
    ]) {
      const job = { from, to, mode: "overwrite", verify: memorySource(sink.table), ...steps };
      await copy({ ...job, on_reject: (each) => rejects.push(each) });
      expect(sink.table.rows).toStrictEqual([{ id: 1, v: Float32Array.of(0.5, 0.25) }]);
    }
    expect(rejects).toMatchObject(Array(2).fill({ position: 2, column: "v" }));
  });
});
