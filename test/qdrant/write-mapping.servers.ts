import { buildBatch, float, inferSchema, restField, stringifyJson } from "@vecferry/core";
import { copy, verify } from "@vecferry/pipeline";
import { Schema } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { range, TRANSPORTS, useQdrant } from "./connectors.ts";

const qdrant = useQdrant();
const [GRPC] = TRANSPORTS;
const V = [0.5, 0.25];
const packed = Buffer.from(new Float32Array(V).buffer);
const codesOf = ({ notices }) => notices.map(({ code, count }) => [code, count]);

/** Rows without a schema, as a JSON Lines file gives them. */
function linesSource(...splits) {
  const schema = new Schema([restField()]);
  return {
    name: "lines",
    schema: async () => schema,
    plan: async () => ({ schema, splits: splits.map((_, at) => ({ id: String(at) })), filters: [] }),
    async *read({ id }) {
      yield buildBatch(schema, splits[id]);
    },
  };
}

// The mapping is above the transports, so the cases that only concern it run on one.
const target = (name, options) =>
  GRPC.target(qdrant.server.grpcUrl, name, { create_collection: true, on_warning() {}, ...options });
const write = (rows, name, options) => GRPC.writer.writeQdrant(rows, target(name, options));
const guessing = (name, options) =>
  GRPC.writer.qdrantSink(target(name, { guess_mapping: true, distance: "Dot", ...options }));
const sourceOf = (collection, options) =>
  GRPC.reader.qdrantSource({ endpoint: qdrant.server.grpcUrl, collection, ...options });

describe("a guess", () => {
  const users = range(900, (at) => ({ user_id: at % 600, embedding: V }));

  it("fails and names the column when a guessed id repeats after the sample, and an overwrite changes nothing", async () => {
    const name = await qdrant.create(undefined, [{ id: 7000, vector: V }]);
    const from = linesSource(users.slice(0, 600), users.slice(600));

    await expect(copy({ from, to: guessing(name), mode: "overwrite" })).rejects.toThrow(
      /"user_id" could be the id, but repeats/,
    );
    expect(await qdrant.points(name)).toHaveLength(1);
    await expect(copy({ from, to: guessing(name) })).rejects.toThrow(/--to id_field=user_id/);
    expect(await copy({ from, to: guessing(name, { id_field: "user_id" }) })).toMatchObject({ merged: 300 });
  });

  it("fails at the commit for a caller that counts no merged rows", async () => {
    const [sink, schema] = [guessing(qdrant.name()), inferSchema(users)];
    const job = await sink.begin(schema);
    const task = await sink.open(job, { id: "0" });
    await task.write(buildBatch(schema, users));
    await expect(sink.commit(job, [await task.commit()])).rejects.toThrow(/"user_id" could be the id/);
  });

  it.each([
    ["a vector", { id: 1, text: "a" }, { embedding: V }, "embedding"],
    ["a vector that was null", { id: 1, features: null }, { features: V }, "features"],
    ["a vector that was empty", { id: 1, features: [] }, { features: V }, "features"],
    ["a second vector", { id: 1, vector: V }, { title_embedding: V }, "title_embedding"],
    ["an id", { embedding: V }, { id: 5 }, "id"],
  ])("stops, even with on_reject, at %s that the sample did not show", async (_, row, late, column) => {
    const from = linesSource([...range(510, () => row), { ...row, ...late }]);
    await expect(copy({ from, to: guessing(qdrant.name()), on_reject() {} })).rejects.toMatchObject({
      row: 511,
      column,
    });
  });

  it.each([
    [{ point_shape: false }, { payload: { a: 1 }, b: 2 }],
    [{ payload_fields: "b" }, { b: 2 }],
    [{}, { a: 1, b: 2 }],
  ])("obeys %j", async (options, payload) => {
    const name = qdrant.name();
    await copy({
      from: linesSource([{ id: 1, vector: V, payload: { a: 1 }, b: 2 }]),
      to: guessing(name, options),
      verify: sourceOf(name),
    });
    expect(await qdrant.points(name)).toEqual([{ id: 1, vector: V, payload }]);
  });

  it("obeys id_mode exact and vector_name, and deletes by no doubtful id", async () => {
    const name = await qdrant.create();
    await expect(
      copy({ from: linesSource([{ id: "7", vector: V }]), to: guessing(name, { id_mode: "exact" }) }),
    ).rejects.toThrow(/id_mode "parse"/);
    await expect(
      copy({ from: linesSource([{ user_id: 1 }]), to: guessing(name, { operation: "delete" }) }),
    ).rejects.toThrow(/must be sure/);

    const rows = [{ id: 1, sparse: { 17: 0.25 } }];
    const { options } = guessing(name, { vector_name: "words" }).chooseMapping(
      new Schema([restField()]),
      rows,
    );
    expect(options).toEqual({
      id_field: "id",
      sparse_vector_fields: "sparse",
      sparse_vector_names: '["words"]',
    });
  });

  it("goes on with the job state of a version 1 checkpoint", async () => {
    const name = await qdrant.create();
    const state = {
      mapping: { id_field: "key", vector_field: "emb" },
      state: stringifyJson({ collection: name, existed: true, create: false, input: {} }),
    };
    const job = { id: "j", guarantee: "idempotent", skip: false, resumable: true, sequential: false, state };
    const sink = guessing(name);

    const task = await sink.open(job, { id: "0", offset: 3 });
    await task.write(buildBatch(new Schema([restField()]), [{ key: 4, emb: V, id: 9 }]));
    await sink.commit(job, [await task.commit()]);
    expect(await qdrant.points(name)).toEqual([{ id: 4, vector: V, payload: { id: 9 } }]);
  });
});

describe.each(TRANSPORTS)("what a write over $transport changes", ({ urlOf, writer, target }) => {
  const write = (rows, name, options) =>
    writer.writeQdrant(rows, target(urlOf(qdrant.server), name, { on_warning() {}, ...options }));

  it("counts each vector that Cosine scales or a datatype rounds, whatever its column is called", async () => {
    const name = await qdrant.create({
      vectors: { c: { size: 2, distance: "Cosine" }, h: { size: 1, distance: "Dot", datatype: "float16" } },
    });
    const options = { id_field: "id", vector_fields: "a,b", vector_names: "c,h" };
    const rows = range(300, (id) => ({
      id,
      a: id < 298 ? [0.6, 0.8] : [3.5, 4.5],
      b: [id === 9 ? 0.1 : 0.5],
    }));

    expect(codesOf(await write(rows, name, options))).toEqual([
      ["vector_rounded", 1],
      ["vector_scaled", 2],
    ]);
    await expect(write([{ ...rows[299], id: 900 }], name, { ...options, strict: true })).rejects.toThrow(
      /vector_scaled/,
    );
    expect(await qdrant.points(name)).toHaveLength(300);
  });

  it("refuses a null vector, and tells of a missing one", async () => {
    const name = await qdrant.create(undefined, [{ id: 1, vector: V }]);
    await expect(write([{ id: 1, vector: null, text: "b" }], name, { point_shape: true })).rejects.toThrow(
      /the vector is null/,
    );
    expect((await qdrant.points(name))[0].vector).toEqual(V);

    expect(codesOf(await write([{ id: 2, payload: {} }], name))).toEqual([["vector_missing", 1]]);
    expect(codesOf(await write([{ id: 2, vector: {}, payload: {} }], name))).toEqual([]);
    expect(codesOf(await write([{ id: 2 }], name, { id_field: "id", vector_field: null }))).toEqual([]);
  });
});

it("tells when no column is mapped to the collection's vector", async () => {
  expect(codesOf(await write([{ id: 1, embedding: V }], await qdrant.create()))).toEqual([
    ["vector_missing", 1],
  ]);
});

it("copies the vectors of a collection unasked, and its points without one in silence", async () => {
  const points = [
    { id: 1, vector: V, payload: {} },
    { id: 2, vector: {}, payload: {} },
  ];
  const [from, name] = [await qdrant.create(undefined, points), qdrant.name()];

  expect(await copy({ from: sourceOf(from), to: GRPC.writer.qdrantSink(target(name)) })).toMatchObject({
    notices: [],
  });
  expect(await qdrant.points(name)).toEqual(points);
});

it("takes a null vector for none only in a table of points that fills a new collection", async () => {
  const rows = [V, null].map((vector, id) => ({ id, vector, payload: { id } }));
  const [table, name] = [buildBatch(inferSchema(rows), rows), qdrant.name()];

  await expect(write(rows, qdrant.name(), { distance: "Dot" })).rejects.toMatchObject({
    row: 2,
    column: "vector",
  });
  expect(codesOf(await write(table, name, { distance: "Dot" }))).toEqual([["vector_missing", 1]]);
  await expect(write(table, name)).rejects.toThrow(/the vector is null/);
});

it("refuses bytes until an option or a uint8 collection says what they are", async () => {
  const rows = [{ id: 1, embedding: packed }];
  const options = { id_field: "id", embedding_field: "embedding", distance: "Dot" };
  await expect(write(rows, qdrant.name(), options)).rejects.toThrow(/8 bytes.*vector_encoding/);
  await expect(
    write(rows, await qdrant.create({ vectors: { size: 8, distance: "Dot" } }), options),
  ).rejects.toThrow(/vector_encoding/);

  const name = qdrant.name();
  await write(rows, name, { ...options, collection_config: { vectors: { datatype: "uint8" } } });
  expect((await qdrant.points(name))[0].vector).toEqual([...packed]);
});

describe("rows as other tools save them", () => {
  const words = { indices: [0, 6], values: [0.5, 2] };

  // [what it is, the row, options, the stored point without its id]
  it.each([
    [
      "a dump of the Python client",
      { id: 1, payload: { a: 1 }, vector: V, shard_key: null, order_value: null },
      {},
      { a: 1 },
    ],
    [
      "a dump with the keys of a search result",
      { id: 1, payload: { a: 1 }, vector: V, order_value: null, prefetch: null },
      {},
      { a: 1 },
    ],
    ["a list of members", { id: 1, embedding: V, member_ids: [7, 8] }, {}, { member_ids: [7, 8] }],
    ["a shop's order_value", { id: 1, payload: {}, vector: V, order_value: 9.5 }, {}, { order_value: 9.5 }],
    ["a vector as text", { id: 1, emb: "{0.5,0.25}", at: "(1.5, 2.5)" }, {}, { at: "(1.5, 2.5)" }],
    ["base64", { id: 1, embedding: packed.toString("base64") }, { vector_encoding: "float32" }, {}],
    ["one column a dimension", { id: 1, d10: 0.25, d9: 0.5, day: 3 }, { vector_field: "d*" }, { day: 3 }],
    ["pgvector's sparse text", { id: 1, words: "{1:0.5,7:2}/100" }, {}, {}, { words }],
    [
      "a sparse map",
      { id: 1, w: { 6: 2, 0: 0.5 } },
      { sparse_vector_fields: "w", sparse_vector_names: "words" },
      {},
      { words },
    ],
    [
      "an Elasticsearch hit",
      { _id: 1, _source: { embedding: V, price: float(2) } },
      { vector_field: "_source.embedding", payload_field: "_source" },
      { price: float(2) },
    ],
    [
      "OpenAI's batch output",
      { id: 1, response: { body: { data: [{ index: 0, embedding: V }] } } },
      { vector_field: "response.body.data.0.embedding" },
      { response: { body: { data: [{ index: 0 }] } } },
    ],
    ["a path into JSON text", { id: 1, doc: '{"v":[0.5,0.25]}' }, { vector_field: "doc.v" }, {}],
    ["a column with a dot", { id: 1, "a.v": V, a: { v: [9] } }, { vector_field: "a.v" }, { a: { v: [9] } }],
    ["nested payload_fields", { id: 1, emb: V, m: { t: "x", u: 1 } }, { payload_fields: "m.t" }, { t: "x" }],
  ])("loads and verifies %s", async (_, row, options, payload, vector = V) => {
    const name = qdrant.name();
    const result = await copy({
      from: linesSource([row]),
      to: guessing(name, options),
      verify: sourceOf(name),
    });

    expect(result.notices).toEqual([]);
    expect(await qdrant.exact(name)).toEqual([
      { id: 1, payload, vector: vector === V ? V : { words: { indices: [0, 6], values: [0.5, float(2)] } } },
    ]);
  });

  it("hashes a nested key or several columns, and keeps them in the payload", async () => {
    const name = await qdrant.create();
    const options = { id_mode: "hash", vector_field: "v" };
    await write([{ _id: { $oid: "https://example.com" }, v: V }], name, { ...options, id_field: "_id.$oid" });
    const parts = [
      { a: "xy", b: "z" },
      { a: "x", b: "yz" },
    ];
    for (const id_field of ["a,b", ["a", "b"]])
      await write(
        parts.map((part) => ({ ...part, v: V })),
        name,
        { ...options, id_field },
      );

    const points = await qdrant.points(name);
    expect(points.map(({ payload }) => payload)).toEqual(
      expect.arrayContaining([...parts, { _id: { $oid: "https://example.com" } }]),
    );
    expect(points).toHaveLength(3);
    expect(points.map(({ id }) => id)).toContain("4fd35a71-71ef-5a55-a9d9-aa75c889a6d0");

    await expect(
      write([{ a: "x", b: null, v: V }], name, { ...options, id_field: "a,b" }),
    ).rejects.toMatchObject({ column: "b" });
    await expect(write([{ a: 1, b: 2, v: V }], name, { vector_field: "v", id_field: "a,b" })).rejects.toThrow(
      /id_mode "hash"/,
    );
  });

  it("names a misspelt path", async () => {
    const rows = [{ id: 1, doc: { embedding: V } }];
    const options = { id_field: "id", vector_field: "doc.embeding" };
    await expect(write(buildBatch(inferSchema(rows), rows), qdrant.name(), options)).rejects.toThrow(
      /Did you mean "embedding"/,
    );
    await expect(write(rows, qdrant.name(), options)).rejects.toThrow(
      /"doc.embeding": the vector is missing/,
    );
  });

  it("stores NaN as null only with nan_as_null, which the error names", async () => {
    const name = await qdrant.create();
    const rows = [
      { id: 1, vector: V, payload: { a: Number.NaN, b: { c: new Float64Array([1, Number.NaN]) } } },
    ];

    await expect(write(rows, name)).rejects.toThrow(/"payload.a": NaN .* nan_as_null/);
    expect(codesOf(await write(rows, name, { nan_as_null: true }))).toEqual([["nan_replaced", 2]]);
    expect((await qdrant.exact(name))[0].payload).toStrictEqual({ a: null, b: { c: [float(1), null] } });
    await expect(write([{ id: 1, vector: [Number.NaN, 1] }], name, { nan_as_null: true })).rejects.toThrow(
      /element 0/,
    );
  });
});

it("tells in a verify of its own that Cosine has scaled the vectors", async () => {
  const [name, from] = [qdrant.name(), linesSource([{ id: 1, embedding: [3.5, 4.5] }])];
  const sink = guessing(name, { distance: undefined });

  expect(codesOf(await copy({ from, to: sink, verify: sourceOf(name) }))).toEqual([["vector_scaled", 1]]);
  expect(codesOf(await verify({ from, to: sourceOf(name), sink }))).toEqual([["vector_scaled", 1]]);
});
