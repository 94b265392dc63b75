import { Readable } from "node:stream";
import { buildBatch, float, fromSparkSchema, listOf } from "@vecferry/core";
import { QDRANT_VERSIONS } from "@vecferry/testkit";
import * as arrow from "apache-arrow";
import { describe, expect, it } from "vitest";
import { range, SIMPLE, simpleRows, TRANSPORTS, useQdrant, uuid } from "./connectors.ts";

const sparse = (indices, values) => ({ indices, values });
const SPARSE = { sparse_vector_value_fields: "v", sparse_vector_index_fields: "i", sparse_vector_names: "s" };

// [name, options, a row's columns, its stored vector, its stored payload]
const LAYOUTS = [
  ["unnamed", { embedding_field: "e" }, { e: [1, 2] }, [1, 2]],
  [
    "one named, beside a column of that name",
    { embedding_field: "e", vector_name: "n" },
    { e: [1, 2], n: 7 },
    { n: [1, 2] },
    { n: 7 },
  ],
  [
    "several named",
    { vector_fields: "a, b", vector_names: "x, y" },
    { a: [1], b: new Int8Array([2, 3]) },
    { x: [1], y: [2, 3] },
  ],
  [
    "one sparse",
    SPARSE,
    { i: [9, 4294967295, 2], v: [1, 2, 3] },
    { s: sparse([2, 9, 4294967295], [3, 1, 2]) },
  ],
  ["an empty sparse", SPARSE, { i: [], v: [] }, { s: sparse([], []) }],
  [
    "several sparse as objects",
    { sparse_vector_fields: "a,b", sparse_vector_names: "s,t" },
    { a: sparse([1], [2]), b: sparse([3], [4]) },
    { s: sparse([1], [2]), t: sparse([3], [4]) },
  ],
  [
    "dense with sparse",
    { embedding_field: "e", ...SPARSE },
    { e: new Float64Array([1, 2]), i: [1], v: [2] },
    { "": [1, 2], s: sparse([1], [2]) },
  ],
  [
    "multivectors",
    { multi_vector_fields: "a,b", multi_vector_names: "m,n" },
    {
      a: [
        [1, 0],
        [0.5, 4],
      ],
      b: [new Float32Array([3])],
    },
    {
      m: [
        [1, 0],
        [0.5, 4],
      ],
      n: [[3]],
    },
  ],
  ["a column in another case", { embedding_field: "e" }, { E: [1] }, [1]],
  [
    "lists with empty items, as qdrant-spark takes them",
    { vector_fields: "a,", vector_names: "x, ", shard_key_selector: "" },
    { a: [1] },
    { x: [1] },
  ],
  ["no vector", { vector_field: null }, { title: "t" }, {}, { title: "t" }],
  [
    "Spark ML dense",
    { embedding_field: "e" },
    { e: { type: 1, size: null, indices: null, values: [1, 2] } },
    [1, 2],
  ],
  [
    "Spark ML sparse as dense",
    { embedding_field: "e" },
    { e: { type: 0, size: 3, indices: [2], values: [5] } },
    [0, 0, 5],
  ],
  [
    "a map of named vectors, with numeric text",
    { vector_field: "e" },
    { e: { a: ["1.5", "2"], s: sparse([1], [1]), gone: null } },
    { a: [1.5, 2], s: sparse([1], [1]) },
  ],
  [
    "renamed from unnamed",
    { embedding_field: "e", rename_vectors: '{"": "text"}' },
    { e: [1] },
    { text: [1] },
  ],
];

describe.each(QDRANT_VERSIONS)("Qdrant %s", (version) => {
  const qdrant = useQdrant({ version });

  describe.each(TRANSPORTS)("writing over $transport", ({ urlOf, writer, target }) => {
    const write = (rows, name, options) =>
      writer.writeQdrant(rows, target(urlOf(qdrant.server), name, options));
    const created = async (rows, options) => {
      const name = qdrant.name();
      await write(rows, name, { id_field: "id", create_collection: true, distance: "Dot", ...options });
      return name;
    };

    it.each(LAYOUTS.map(([name, ...rest]) => [name, rest]))(
      "creates and fills the layout: %s",
      async (_, [options, row, vector, payload = {}]) => {
        expect(await qdrant.points(await created([{ id: 1, ...row }], options))).toEqual([
          { id: 1, vector, payload },
        ]);
      },
    );

    it("leaves a null named vector out, even when the first rows all lack it", async () => {
      const rows = range(200, (id) => ({ id, a: [1], b: id === 199 ? [2, 3] : null }));
      const points = await qdrant.points(await created(rows, { vector_fields: "a,b", vector_names: "a,b" }));
      expect([points[0].vector, points[199].vector]).toEqual([{ a: [1] }, { a: [1], b: [2, 3] }]);
    });

    it("takes arrays, iterables, streams and Arrow data, and a buffer that the caller reuses", async () => {
      const rows = simpleRows(150);
      const batchWith = (type) => {
        const fields = [
          new arrow.Field("id", new arrow.Int32()),
          new arrow.Field("vector", type),
          new arrow.Field("n", new arrow.Int16()),
        ];
        return buildBatch(new arrow.Schema(fields), rows);
      };
      const half = batchWith(new arrow.FixedSizeList(2, new arrow.Field("item", new arrow.Float16())));
      function* reused() {
        const row = { vector: new Float32Array(2) };
        for (const { id, vector } of rows) {
          row.vector.set(vector);
          yield Object.assign(row, { id, n: id });
        }
      }

      const table = new arrow.Table(batchWith(listOf(new arrow.Float64())));
      for (const input of [
        rows,
        reused(),
        Readable.from(rows),
        half,
        table,
        table.toArray(),
        [half.slice(0, 7), half.slice(7)],
      ]) {
        expect(await qdrant.points(await created(input, SIMPLE))).toEqual(
          rows.map(({ id, vector, n }) => ({ id, vector, payload: { n } })),
        );
      }
    });

    it("keeps every kind of id and payload value", async () => {
      const payload = {
        max: 2n ** 63n - 1n,
        min: -(2n ** 63n),
        whole: float(1),
        one: 1,
        minus: -5,
        none: null,
        text: "é😀\u0000".repeat(40),
        "a.b": [[], {}, [null, true]],
        "": 0.5,
        ["__proto__"]: { id: 1 },
      };
      const ids = [0, 2n ** 64n - 1n, "{AAAAAAAA-0000-4000-8000-000000000000}"];
      const name = await created(
        ids.map((id) => ({ id, vector: [1], ...payload, absent: undefined })),
        SIMPLE,
      );

      const points = await qdrant.exact(name);
      expect(points.map(({ id }) => id)).toEqual([0, 2n ** 64n - 1n, uuid(0xaaaaaaaa)]);
      expect(points[0].payload).toStrictEqual(payload);
    });

    it("gives the payload the types of a Spark schema, with times that the datetime filter matches", async () => {
      const types = {
        id: "long",
        price: "decimal(6,2)",
        score: "double",
        at: "timestamp",
        day: "date",
        blob: "binary",
        tags: { type: "map", keyType: "integer", valueType: "double" },
      };
      const schema = JSON.stringify({
        type: "struct",
        fields: Object.entries(types).map(([name, type]) => ({ name, type })),
      });
      const row = {
        id: 1,
        price: "1.5",
        score: 2,
        at: "2024-03-05 12:00:00.000001+02",
        day: new Date(0),
        blob: new Uint8Array([1, 2]),
        tags: new Map([[1, 3]]),
      };
      const payload = {
        price: "1.50",
        score: float(2),
        at: "2024-03-05T10:00:00.000001Z",
        day: "1970-01-01",
        blob: "AQI=",
        tags: { 1: float(3) },
      };
      const filter = {
        must: [{ key: "at", range: { gt: "2024-03-05T10:00:00Z", lt: "2024-03-05T10:00:00.000002Z" } }],
      };

      const fromObjects = await created([row], { schema, vector_field: null });
      expect((await qdrant.exact(fromObjects, { filter }))[0].payload).toStrictEqual(payload);

      const fromArrow = await created(buildBatch(fromSparkSchema(schema), [row]), {
        vector_field: null,
        decimal_as: "number",
      });
      expect((await qdrant.exact(fromArrow))[0].payload).toStrictEqual({ ...payload, price: 1.5 });
    });

    it("spreads payload_field, and picks payload_fields", async () => {
      const rows = [{ id: 1, vector: [1], meta: '{"a": 1.0}', b: 2, c: 3 }];
      const name = await created(rows, { ...SIMPLE, payload_field: "meta", payload_fields: "b" });
      expect((await qdrant.exact(name))[0].payload).toStrictEqual({ a: float(1), b: 2 });
    });

    it("hashes text keys to UUIDv5 and keeps them", async () => {
      const name = await created([{ key: "https://example.com", vector: [1] }], {
        ...SIMPLE,
        id_field: "key",
        id_mode: "hash",
      });
      // Python: uuid.uuid5(uuid.NAMESPACE_URL, "https://example.com")
      expect(await qdrant.points(name)).toEqual([
        { id: "4fd35a71-71ef-5a55-a9d9-aa75c889a6d0", vector: [1], payload: { key: "https://example.com" } },
      ]);
    });
  });
});
