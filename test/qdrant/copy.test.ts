import { float } from "@vecferry/core";
import { copy, verify } from "@vecferry/pipeline";
import { QDRANT_VERSIONS } from "@vecferry/testkit";
import { beforeAll, describe, expect, it } from "vitest";
import { range, TRANSPORTS, useQdrant, uuid } from "./connectors.ts";

const CONFIG = {
  vectors: {
    "": {
      size: 2,
      distance: "Cosine",
      on_disk: true,
      quantization_config: { binary: { encoding: "two_bits", query_encoding: "scalar8bits" } },
    },
    bytes: { size: 2, distance: "Manhattan", datatype: "uint8", hnsw_config: { m: 5 } },
    multi: {
      size: 2,
      distance: "Euclid",
      datatype: "float16",
      multivector_config: { comparator: "max_sim" },
    },
  },
  sparse_vectors: { words: { modifier: "idf", index: { on_disk: true } } },
  hnsw_config: { m: 24, ef_construct: 77 },
  optimizers_config: { indexing_threshold: 4321, max_optimization_threads: 1 },
  quantization_config: { scalar: { type: "int8", quantile: 0.99, always_ram: true } },
  strict_mode_config: {
    enabled: true,
    max_query_limit: 100_000,
    sparse_config: { words: { max_length: 9 } },
  },
  metadata: { owner: "search", tags: [1, 2.5, null, { a: true }] },
  shard_number: 2,
};
const INDEXES = {
  year: "integer",
  tenant: { type: "keyword", is_tenant: true },
  '"a.b"': {
    type: "text",
    tokenizer: "word",
    min_token_len: 2,
    stopwords: { languages: ["english"], custom: ["x"] },
    stemmer: { type: "snowball", language: "english" },
  },
};
const POINTS = [
  {
    id: 0,
    vector: {
      "": [0.1, 0.7],
      bytes: [0, 255],
      multi: [
        [1.5, 0],
        [0.5, 4],
      ],
      words: { indices: [1, 4294967295], values: [0.1, -3] },
    },
    payload: { id: "inner", "a.b": "text", ["__proto__"]: { vector: 1 }, n: 1 },
  },
  { id: 2n ** 64n - 1n, vector: { "": [1, 0] }, payload: { n: float(1), big: -(2n ** 63n), gone: null } },
  {
    id: uuid(1),
    vector: { words: { indices: [], values: [] } },
    payload: { n: "one", list: [1, float(2), [], {}] },
  },
  { id: uuid(2), vector: {}, payload: {} },
];
const ROUTES = TRANSPORTS.flatMap((from) => TRANSPORTS.map((to) => ({ from, to })));

describe.each(QDRANT_VERSIONS)("Qdrant %s", (version) => {
  const qdrant = useQdrant({ version, cluster: true });
  const sourceOf = ({ reader, urlOf }, collection, options) =>
    reader.qdrantSource({ endpoint: urlOf(qdrant.server), collection, with_vectors: true, ...options });
  const sinkOf = ({ writer, urlOf, target }, name, options) =>
    writer.qdrantSink(target(urlOf(qdrant.server), name, { create_collection: true, ...options }));
  const setUp = async (name) => {
    const { config, payload_schema } = await qdrant.official.getCollection(name);
    return {
      config,
      indexes: Object.entries(payload_schema)
        .map(([key, { data_type, params }]) => [key, data_type, params])
        .sort(),
    };
  };

  let original: string;
  beforeAll(async () => {
    original = await qdrant.create(CONFIG, POINTS);
    for (const [field_name, field_schema] of Object.entries(INDEXES))
      await qdrant.official.createPayloadIndex(original, { field_name, field_schema, wait: true });
  });

  it.each(ROUTES)(
    "copies a collection with its config from $from.transport to $to.transport",
    async ({ from, to }) => {
      const name = qdrant.name();
      const { notices } = await copy({
        from: sourceOf(from, original, { partitions: 2 }),
        to: sinkOf(to, name),
      });

      expect(notices).toEqual([]);
      expect(await qdrant.exact(name)).toStrictEqual(await qdrant.exact(original));
      expect(await setUp(name)).toEqual(await setUp(original));
    },
  );

  it.each(TRANSPORTS)(
    "keeps 1.0 in plain points that go from a reader to a writer over $transport",
    async ({ reader, writer, urlOf, target }) => {
      const [name, url] = [await qdrant.create(CONFIG), urlOf(qdrant.server)];
      await writer.writeQdrant(
        reader.readQdrant({ endpoint: url, collection: original, with_vectors: true }),
        target(url, name),
      );
      expect(await qdrant.exact(name)).toStrictEqual(await qdrant.exact(original));
    },
  );

  it("takes a payload that was read as columns back without a mapping", async () => {
    const [via, name] = [TRANSPORTS[0], qdrant.name()];
    const points = [{ id: 1, vector: [1, 2], payload: { id: "inner", vector: 3, year: 1979 } }];
    await copy({
      from: sourceOf(via, await qdrant.create(undefined, points), { payload_as: "columns" }),
      to: sinkOf(via, name),
    });
    expect(await qdrant.points(name)).toEqual(points);
  });

  it.each(TRANSPORTS)(
    "copies shard keys, renames vectors and applies overrides over $transport",
    async (via) => {
      const [from, to] = [
        await qdrant.create({ vectors: { size: 1, distance: "Euclid" }, sharding_method: "custom" }),
        qdrant.name(),
      ];
      for (const shard_key of ["a", 7, "unused"]) await qdrant.official.createShardKey(from, { shard_key });
      for (const shard_key of ["a", 7])
        await qdrant.official.upsert(from, {
          wait: true,
          shard_key,
          points: [{ id: 1, vector: [2], payload: { shard_key } }],
        });

      const collection_config = {
        hnsw_config: { m: 3 },
        vectors: { text: { on_disk: true } },
        payload_indexes: { year: "integer" },
      };
      await copy({
        from: sourceOf(via, from),
        to: sinkOf(via, to, { rename_vectors: { "": "text" }, collection_config }),
      });

      for (const shard_key of ["a", 7])
        expect(await qdrant.points(to, { shard_key })).toEqual([
          { id: 1, vector: { text: [2] }, payload: { shard_key }, shard_key },
        ]);
      expect(await qdrant.points(to, { shard_key: "unused" })).toEqual([]);
      expect(await setUp(to)).toMatchObject({
        config: {
          hnsw_config: { m: 3 },
          params: { vectors: { text: { size: 1, distance: "Euclid", on_disk: true } } },
        },
        indexes: [["year", "integer", undefined]],
      });

      const unsharded = await qdrant.create({ vectors: { size: 1, distance: "Euclid" } });
      await expect(copy({ from: sourceOf(via, from), to: sinkOf(via, unsharded) })).rejects.toThrow(
        /no custom sharding/,
      );
    },
  );

  it.each([undefined, null])(
    "verifies within what Qdrant changes, and finds what it does not (id_field %s)",
    async (id_field) => {
      const via = TRANSPORTS[0];
      const points = range(50, (id) => ({
        id,
        vector: [Math.sin(id) * 9, Math.cos(id), 1e-6],
        payload: { x: 967.9557019695433 * (id + 1) },
      }));
      const [from, name] = [
        await qdrant.create({ vectors: { size: 3, distance: "Dot" } }, points),
        qdrant.name(),
      ];
      const sink = sinkOf(via, name, {
        id_field,
        point_shape: true,
        payload_fields: [],
        distance: "Cosine",
        collection_config: { vectors: { datatype: "float16" } },
      });
      const check = () => verify({ from: sourceOf(via, from), to: sourceOf(via, name), sink });

      await copy({ from: sourceOf(via, from), to: sink });
      expect(await check()).toMatchObject({ ok: true });

      const [{ id, payload }] = await qdrant.points(name);
      await qdrant.official.setPayload(name, {
        wait: true,
        points: [id],
        payload: { x: payload.x * (1 + 1e-13) },
      });
      expect(await check()).toMatchObject({ ok: false });
    },
  );
});
