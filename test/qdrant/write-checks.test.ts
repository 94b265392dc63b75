import { describe, expect, it } from "vitest";
import { range, SIMPLE, simpleRows, TRANSPORTS, useQdrant } from "./connectors.ts";

const nest = (depth) => (depth === 0 ? 1 : { a: nest(depth - 1) });
const CONFIG = {
  vectors: {
    d: { size: 2, distance: "Dot" },
    c: { size: 2, distance: "Cosine" },
    u: { size: 1, distance: "Dot", datatype: "uint8" },
    h: { size: 1, distance: "Dot", datatype: "float16" },
    m: { size: 2, distance: "Dot", multivector_config: { comparator: "max_sim" } },
  },
  sparse_vectors: { s: {} },
};

// [what the row has, the column to name, the reason]
const BAD = [
  [{ id: null }, "id", /null/],
  [{ id: -1 }, "id", /0 to 2\^64-1/],
  [{ id: 1.5 }, "id", /0 to 2\^64-1/],
  [{ id: 2 ** 60 }, "id", /bigint/],
  [{ id: 2n ** 64n }, "id", /0 to 2\^64-1/],
  [{ id: "007" }, "id", /id_mode "hash"/],
  [{ id: "7" }, "id", /id_mode "parse"/],
  [{ v: { d: [1, 2, 3] } }, "v.d", /2 dimensions, but this has 3/],
  [{ v: { d: [1, Number.NaN] } }, "v.d", /element 1 is NaN/],
  [{ v: { d: [1, null] } }, "v.d", /element 1 is null/],
  [{ v: { d: [1e39, 1] } }, "v.d", /fit float32/],
  [{ v: { d: ["", 1] } }, "v.d", /element 0/],
  [{ v: { d: [[1, 2]] } }, "v.d", /is a dense vector, but this is a multivector/],
  [{ v: { other: [1] } }, "v.other", /no vector "other"/],
  [{ v: [1, 2] }, "v", /no unnamed vector/],
  [{ v: null }, "v", /null/],
  [{ v: { c: [1e30, 1e30] } }, "v.c", /too long/],
  [{ v: { d: [] } }, "v.d", /empty/],
  [{ v: { u: [1.9] } }, "v.u", /uint8/],
  [{ v: { u: [300] } }, "v.u", /uint8/],
  [{ v: { h: [70000] } }, "v.h", /float16/],
  [{ v: { m: [[1, 2], [3]] } }, "v.m", /this has 1/],
  [{ v: { m: [] } }, "v.m", /empty/],
  [{ v: { s: { indices: [2, 1, 2], values: [1, 1, 1] } } }, "v.s", /index 2 occurs twice/],
  [{ v: { s: { indices: [-1], values: [1] } } }, "v.s", /sparse index/],
  [{ v: { s: { indices: [1], values: [] } } }, "v.s", /1 indices but 0 values/],
  [{ p: { q: Infinity } }, "p.q", /Infinity/],
  [{ p: "\ud800" }, "p", /surrogate/],
  [{ p: [2n ** 64n] }, "p", /64-bit/],
  [{ p: nest(33) }, "p", /deeper than 32/],
];

const qdrant = useQdrant();

describe.each(TRANSPORTS)("checks before writing over $transport", ({ urlOf, writer, target }) => {
  const write = (rows, name, options) =>
    writer.writeQdrant(rows, target(urlOf(qdrant.server), name, options));

  it("hands each kind of bad row to on_reject, and all good rows arrive even with wait off", async () => {
    const name = await qdrant.create(CONFIG);
    const good = (id) => ({ id, v: { d: [1, 2] }, p: nest(32) });
    const rows = BAD.flatMap(([change], at) => [good(at), { ...good(1000 + at), ...change }]);
    const rejects = [];

    const result = await write(rows, name, {
      id_field: "id",
      vector_field: "v",
      wait: false,
      on_reject: (reject) => rejects.push(reject),
    });

    expect(rejects).toEqual(
      BAD.map(([, column, reason], at) => ({
        row: 2 * at + 2,
        column,
        reason: expect.stringMatching(reason),
        value: rows[2 * at + 1],
      })),
    );
    expect(result).toEqual({
      read: rows.length,
      written: BAD.length,
      rejected: BAD.length,
      merged: 0,
      notices: [],
    });
    await expect.poll(async () => (await qdrant.points(name)).map(({ id }) => id)).toEqual(range(BAD.length));
  });

  it("stops at the first bad row, after writing the rows before it", async () => {
    const name = await qdrant.create();
    const rows = simpleRows(500).with(300, { id: 300, vector: [1] });

    await expect(write(rows, name, SIMPLE)).rejects.toMatchObject({
      code: "invalid_row",
      row: 301,
      column: "vector",
      written: 300,
      message: expect.stringMatching(/^Row 301, column "vector": .* 300 rows were written\.$/),
    });
    expect(await qdrant.points(name)).toHaveLength(300);
  });

  it("does not let one bad first row decide a new collection's size", async () => {
    const rejects = [];
    const rows = simpleRows(5).with(0, { id: 0, vector: [1] });
    await write(rows, qdrant.name(), {
      ...SIMPLE,
      create_collection: true,
      on_reject: ({ row }) => rejects.push(row),
    });
    expect(rejects).toEqual([1]);
  });

  it("passes on the input's own error, and stops waiting for a stuck input when aborted", async () => {
    const name = await qdrant.create();
    const broken = new Error("the input broke");
    const controller = new AbortController();
    async function* rows(then) {
      yield* simpleRows(3);
      await then();
    }

    await expect(
      write(
        rows(() => Promise.reject(broken)),
        name,
        SIMPLE,
      ),
    ).rejects.toBe(broken);
    const stuck = rows(() => new Promise(() => controller.abort()));
    await expect(write(stuck, name, { ...SIMPLE, signal: controller.signal })).rejects.toMatchObject({
      code: "aborted",
    });
  });

  it.each([
    [{ batchsize: 1 }, /Unknown option "batchsize". Did you mean "batch_size"/],
    [{ batch_size: "0" }, /"batch_size" must be a whole number/],
    [{ vector_fields: "a,b", vector_names: "a" }, /same length/],
    [{ sparse_vector_value_fields: "a", sparse_vector_names: "a" }, /same length/],
    [{ ...SIMPLE, vector_name: "text" }, /vector "text", which the collection/],
    [{ ...SIMPLE, shard_key_selector: "a" }, /no custom sharding/],
    [
      { id_field: "id", vector_fields: "vectr", vector_names: [""] },
      /no column "vectr". Did you mean "vector"/,
    ],
  ])("refuses the options %j before any row moves", async (options, message) => {
    const name = await qdrant.create();
    await expect(write(simpleRows(1), name, options)).rejects.toMatchObject({
      code: "invalid_option",
      message: expect.stringMatching(message),
    });
    expect(await qdrant.points(name)).toEqual([]);
  });

  it("says how to let rows lack the vector that vector_field and vector_name map", async () => {
    const name = await qdrant.create({ vectors: { text: { size: 2, distance: "Dot" } } });
    const rows = [{ id: 1, v: null }];

    await expect(
      write(rows, name, { id_field: "id", vector_field: "v", vector_name: "text" }),
    ).rejects.toThrow(/the vector is null; .* vector_fields=v and vector_names=text/);
    await write(rows, name, { id_field: "id", vector_fields: "v", vector_names: "text" });
    expect(await qdrant.points(name)).toEqual([{ id: 1, vector: {}, payload: {} }]);
  });

  it("reports progress, and takes every option as text", async () => {
    const seen = [];
    const options = {
      ...SIMPLE,
      batch_size: "10",
      concurrency: "1",
      wait: "true",
      ordering: "strong",
      timeout: "5",
      on_progress: ({ written }) => seen.push(written),
    };
    await write(simpleRows(25), await qdrant.create(), options);
    expect([...new Set(seen)]).toEqual([10, 20, 25]);
  });
});
