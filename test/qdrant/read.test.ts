import { QdrantClient as GrpcClient } from "@qdrant/js-client-grpc";
import { readRows, scan, toSparkSchema } from "@vecferry/core";
import { QDRANT_VERSIONS, startHttpProxy } from "@vecferry/testkit";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { collect, range, TRANSPORTS, useQdrant, uuid } from "./connectors.ts";

const DOT = { size: 2, distance: "Dot" };
const HYBRID = {
  vectors: { d: DOT, m: { ...DOT, multivector_config: { comparator: "max_sim" } } },
  sparse_vectors: { s: {} },
};
const BIG = 2n ** 64n - 1n;
const bare = (ids) => ids.map((id) => ({ id, vector: {}, payload: { odd: Number(id) % 2 === 1 } }));
const idsOf = (points) => points.map(({ id }) => id);

const ID_SETS = {
  integer: range(400),
  UUID: range(400, (at) => uuid(at * 7919)),
  mixed: [...range(200), BIG, ...range(200, uuid)],
  skewed: [...range(390), ...range(10, (at) => 2n ** 63n + BigInt(at))],
  tiny: [5],
  empty: [],
};

describe.each(QDRANT_VERSIONS)("Qdrant %s", (version) => {
  const qdrant = useQdrant({ version, cluster: true });
  const made = {};

  beforeAll(async () => {
    made.films = await qdrant.create(HYBRID, [
      {
        id: 1,
        vector: {
          d: [1, 0.5],
          m: [
            [0.5, 2],
            [3, 4],
          ],
          s: { indices: [7], values: [0.25] },
        },
        payload: { year: 1999, score: 1, title: "a", id: "x", cast: { lead: "b" } },
      },
      { id: 2, vector: { s: { indices: [], values: [] } }, payload: { year: null, score: 1.5, title: 7 } },
      { id: 3, vector: {}, payload: {} },
    ]);
    for (const [kind, ids] of Object.entries(ID_SETS)) made[kind] = await qdrant.create({}, bare(ids));

    made.sharded = await qdrant.create({ sharding_method: "custom" });
    for (const shard_key of ["a", 7]) {
      await qdrant.official.createShardKey(made.sharded, { shard_key });
      await qdrant.official.upsert(made.sharded, { wait: true, shard_key, points: bare(range(30)) });
    }
  });

  describe.each(TRANSPORTS)("reading over $transport", ({ transport, urlOf, reader, isScroll, scrollOf }) => {
    const at = (collection, options) => ({ endpoint: `${urlOf(qdrant.server)}/`, collection, ...options });
    const read = (collection, options) => collect(reader.readQdrant(at(collection, options)));
    const batches = (collection, options) => collect(reader.readQdrantBatches(at(collection, options)));

    it("gives the points that the official client gives, with only the parts asked for", async () => {
      expect(await read(made.films, { with_vectors: true })).toStrictEqual(await qdrant.points(made.films));
      expect((await read(made.films))[2]).toStrictEqual({ id: 3, payload: {} });
      expect(
        (await read(made.films, { with_payload: "false", with_vectors: "d", vectors_as: "typed" }))[0],
      ).toStrictEqual({ id: 1, vector: { d: new Float32Array([1, 0.5]) } });
      expect((await read(made.films, { with_payload: "year, cast.lead" }))[0].payload).toEqual({
        year: 1999,
        cast: { lead: "b" },
      });
      expect((await read(made.films, { with_payload: { exclude: ["year", "title"] } }))[1].payload).toEqual({
        score: 1.5,
      });
    });

    it("pages with limit, max_pages, offset and filter, also when partitions are asked for", async () => {
      const odd = JSON.stringify({ must: [{ key: "odd", match: { value: true } }] });
      expect(idsOf(await read(made.integer, { limit: 25, page_size: 10, partitions: 4 }))).toEqual(range(25));
      expect(
        idsOf(
          await read(made.integer, {
            max_pages: "2",
            page_size: "3",
            offset: "10",
            filter: odd,
            partitions: 4,
          }),
        ),
      ).toEqual([11, 13, 15, 17, 19, 21]);
      expect(idsOf(await read(made.integer, { offset: 300, partitions: 4 })).sort()).toEqual(
        range(100, (id) => 300 + id),
      );
    });

    it("keeps ids and integers up to 2^64-1 exact, in offsets and filters too", async () => {
      const ids = range(5, (step) => BIG - 4n + BigInt(step));
      const name = await qdrant.create(
        {},
        ids.map((id) => ({ id, vector: {}, payload: { n: id - 2n ** 63n } })),
      );

      expect(await read(name, { page_size: 1, offset: String(ids[1]) })).toEqual(
        ids.slice(1).map((id) => ({ id, payload: { n: id - 2n ** 63n } })),
      );
      const filter = `{"should": [{"has_id": [${ids[0]}]}, {"key": "n", "match": {"value": ${2n ** 63n - 2n}}}]}`;
      expect(idsOf(await read(name, { filter }))).toEqual([ids[0], ids[3]]);
    });

    it("infers a struct over all points in one scroll, or gives columns or JSON", async () => {
      const proxy = await startHttpProxy(urlOf(qdrant.server));
      onTestFinished(() => proxy.close());
      const pages = await collect(
        reader.readQdrantBatches({ endpoint: proxy.url, collection: made.integer, page_size: 20 }),
      );
      const scrolls = proxy.requests.filter(isScroll).map(scrollOf);
      expect(scrolls.filter(({ idsOnly }) => !idsOnly)).toHaveLength(pages.length);

      const [struct] = await batches(made.films, { page_size: 1 });
      const types = toSparkSchema(struct.schema).fields[1].type.fields.map(({ name, type }) => [
        name,
        type.type ?? type,
      ]);
      expect(types).toEqual([
        ["cast", "struct"],
        ["id", "string"],
        ["score", "double"],
        ["title", "string"],
        ["year", "long"],
      ]);

      const [columns] = await batches(made.films, { payload_as: "columns", with_vectors: true });
      expect(columns.schema.names).toEqual(["id", "vector", "cast", "payload.id", "score", "title", "year"]);
      expect(readRows(columns)[1]).toEqual({
        id: 2,
        vector: { s: { indices: [], values: new Float32Array() } },
        score: 1.5,
        title: 7,
        year: null,
      });

      const [json] = await batches(made.films, { payload_as: "json" });
      expect(JSON.parse(json.getChild("payload").get(1))).toEqual({ year: null, score: 1.5, title: 7 });
    });

    it("follows an explicit schema, and names a point that does not fit it or a sample's", async () => {
      const struct = (fields) => ({
        type: "struct",
        fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
      });
      const schema = struct({ id: "string", payload: struct({ title: "string", year: "short" }) });
      expect((await read(made.films, { schema, infer_schema: false }))[1]).toEqual({
        id: "2",
        payload: { title: "7", year: null },
      });

      await expect(batches(made.films, { schema: struct({ id: "long", score: "long" }) })).rejects.toThrow(
        /Row 2 \(point 2\), column "score"/,
      );
      await expect(batches(made.films, { infer_sample: 1 })).rejects.toThrow(/point 2/);
      expect(() => reader.readQdrant(at("c", { infer_schema: false }))).toThrow(/"schema" is required/);
    });

    it.each(Object.keys(ID_SETS))("splits %s ids so that each point comes once", async (kind) => {
      const source = reader.qdrantSource(at(made[kind], { partitions: 4, page_size: 32 }));
      const { splits } = await source.plan();
      const parts = [];
      for (const split of JSON.parse(JSON.stringify(splits)))
        parts.push(idsOf((await collect(source.read(split))).flatMap(readRows)));

      expect(parts.flat()).toEqual(ID_SETS[kind]);
      expect(splits).toHaveLength(ID_SETS[kind].length > 1 ? 4 : 1);
      expect(Math.max(...parts.map((part) => part.length))).toBeLessThan(200);
    });

    it.each([1, 5])(
      "reads one id under two shard keys as two points, with %i partitions",
      async (partitions) => {
        const keysOf = (points) => points.map(({ id, shard_key }) => `${typeof shard_key} ${id}`).sort();
        const wanted = keysOf(range(60, (at) => ({ id: at >> 1, shard_key: at % 2 ? "a" : 7 })));

        expect(keysOf(await read(made.sharded, { partitions, page_size: 7 }))).toEqual(wanted);
        expect(
          keysOf(
            (await collect(scan(reader.qdrantSource(at(made.sharded, { partitions }))))).flatMap(readRows),
          ),
        ).toEqual(wanted);
        expect(await read(made.sharded, { partitions, limit: 40 })).toHaveLength(40);
      },
    );

    it("selects what the official client selects for each kind of condition", async () => {
      const payload = (id) => ({
        n: id,
        tag: `t${id % 3} word`,
        at: `2024-01-0${id + 1}T00:00:00Z`,
        place: { lat: id, lon: id },
        list: range(id, (x) => ({ x })),
        maybe: id % 2 ? null : 1,
      });
      const name = await qdrant.create(
        { vectors: { d: DOT } },
        range(6, (id) => ({ id, vector: id < 2 ? { d: [1, 1] } : {}, payload: payload(id) })),
      );
      const corner = (lat, lon) => ({ lat, lon });

      for (const condition of [
        { key: "tag", match: { any: ["t1 word"] } },
        { key: "n", match: { except: [1, 2] } },
        { key: "tag", match: { text: "t2" } },
        { key: "n", range: { gt: 1, lte: 3.5 } },
        { key: "at", range: { gte: "2024-01-03 00:00", lt: "2024-01-05" } },
        { key: "list", values_count: { gte: 4 } },
        { key: "place", geo_radius: { center: corner(1, 1), radius: 1000 } },
        { key: "place", geo_bounding_box: { top_left: corner(2.5, 0.5), bottom_right: corner(0.5, 2.5) } },
        {
          key: "place",
          geo_polygon: {
            exterior: { points: [corner(-1, 0.5), corner(2, 0.5), corner(2, 3), corner(-1, 0.5)] },
          },
        },
        { is_empty: { key: "list" } },
        { is_null: { key: "maybe" } },
        { has_vector: "d" },
        { nested: { key: "list", filter: { must: { key: "x", match: { value: 3 } } } } },
        { min_should: { min_count: 2, conditions: [{ has_id: [1, 2] }, { must_not: [{ has_id: [2] }] }] } },
      ]) {
        const filter = { must: [condition] };
        expect(idsOf(await read(name, { filter })), JSON.stringify(condition)).toEqual(
          idsOf(await qdrant.points(name, { filter })),
        );
      }

      await expect(read(name, { filter: { must: [{ slice: { total: 2, index: 0 } }] } })).rejects.toThrow(
        /slice|400/,
      );
      await expect(read(name, { filter: { must: [{ key: "n", match: { value: 1.5 } }] } })).rejects.toThrow(
        /1\.5|400/,
      );
      expect(() =>
        reader.readQdrant(at(name, { filter: { must: [{ key: "n", range: { gtee: 1 } }] } })),
      ).toThrow(/Did you mean "gte"/);
    });

    it("never turns a stored NaN into another value", async () => {
      const name = await qdrant.create({ vectors: DOT });
      const official = new GrpcClient({ url: qdrant.server.grpcUrl, checkCompatibility: false });
      const vectors = { vectorsOptions: { case: "vector", value: { data: [Number.NaN, 1] } } };
      await official.api("points").upsert({
        collectionName: name,
        wait: true,
        points: [{ id: { pointIdOptions: { case: "num", value: 4n } }, vectors }],
      });

      const reading = read(name, { with_vectors: true });
      if (transport === "gRPC") expect((await reading)[0].vector).toEqual([Number.NaN, 1]);
      else await expect(reading).rejects.toThrow(/point 4.*over gRPC/);
    });
  });
});
