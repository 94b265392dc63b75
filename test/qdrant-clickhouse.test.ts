import { clickhouseSink, clickhouseSource } from "@vecferry/clickhouse";
import { copy } from "@vecferry/pipeline";
import { qdrantSource } from "@vecferry/reader-grpc";
import { startClickHouse, startQdrant } from "@vecferry/testkit";
import { qdrantSink } from "@vecferry/writer-grpc";
import { afterAll, beforeAll, expect, it } from "vitest";

let qdrant: Awaited<ReturnType<typeof startQdrant>>;
let clickhouse: Awaited<ReturnType<typeof startClickHouse>>;

beforeAll(async () => {
  [qdrant, clickhouse] = await Promise.all([startQdrant(), startClickHouse()]);
});
afterAll(() => Promise.all([qdrant.stop(), clickhouse.stop()]));

/** Qdrant's own REST API, as text, so that 1.0 and large integers stay as they are. */
async function rest(method: string, path: string, body?: string): Promise<string> {
  const headers = { "content-type": "application/json" };
  const response = await fetch(`${qdrant.httpUrl}/collections/${path}`, { method, body, headers });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}

/** A collection's config and points, with each number as its text. */
async function contentOf(collection: string) {
  const { params, hnsw_config } = JSON.parse(await rest("GET", collection)).result.config;
  const page = await rest("POST", `${collection}/points/scroll`, '{"with_vector":true,"limit":100}');
  const spelt = page.replace(/"(?:\\.|[^"\\])*"|(-?\d[\d.e+-]*)/g, (text, number) =>
    number ? `"#${number}"` : text,
  );
  return { params, hnsw_config, points: JSON.parse(spelt).result.points };
}

const read = (collection: string, options = {}) =>
  qdrantSource({ endpoint: qdrant.grpcUrl, collection, with_vectors: true, ...options });
const write = (collection_name: string, options = {}) =>
  qdrantSink({ qdrant_url: qdrant.grpcUrl, collection_name, create_collection: true, ...options });

const LAYOUTS = {
  "an unnamed vector": {
    config: { vectors: { size: 2, distance: "Euclid" } },
    vectors: ["[0.1,-0.0]", "{}", "[3,4]"],
  },
  "unnamed and sparse vectors": {
    config: { vectors: { size: 2, distance: "Dot" }, sparse_vectors: { words: { modifier: "idf" } } },
    vectors: [
      '{"":[1,2],"words":{"indices":[4294967295],"values":[0.5]}}',
      '{"words":{"indices":[],"values":[]}}',
      '{"":[3,4]}',
    ],
  },
  "named and multivectors": {
    config: {
      vectors: {
        "a.b": { size: 2, distance: "Manhattan" },
        tokens: { size: 2, distance: "Dot", multivector_config: { comparator: "max_sim" } },
      },
      hnsw_config: { m: 7 },
    },
    vectors: ['{"a.b":[1,2],"tokens":[[1.5,2],[3,4]]}', "{}", '{"tokens":[[5,6]]}'],
  },
};

const IDS = ["1", "18446744073709551615", '"01234567-89ab-cdef-0123-456789abcdef"'];
const PAYLOADS = [
  '{"year":1999,"score":1.0,"tags":["a"],"mixed":1,"id":"own","":{"deep":[1.5,null]}}',
  '{"year":2001,"tags":[],"mixed":"one","big":9223372036854775807}',
  "{}",
];

const CASES = Object.entries(LAYOUTS).flatMap(([layout, parts]) =>
  ["json", "columns", "struct"].map((payload_as) => ({ layout, payload_as, ...parts })),
);

it.each(CASES)(
  "a collection with $layout comes back from a table exactly, its payload as $payload_as",
  async (given) => {
    const name = `c${CASES.indexOf(given)}`;
    const points = IDS.map(
      (id, at) => `{"id":${id},"vector":${given.vectors[at]},"payload":${PAYLOADS[at]}}`,
    );
    await rest("PUT", name, JSON.stringify(given.config));
    await rest("PUT", `${name}/points?wait=true`, `{"points":[${points}]}`);

    const table = { url: clickhouse.url, table: name };
    const there = await copy({
      from: read(name, { payload_as: given.payload_as }),
      to: clickhouseSink({ ...table, create_table: true }),
      verify: clickhouseSource(table),
    });
    const back = await copy({
      from: clickhouseSource(table),
      to: write(`${name}_back`, { point_shape: given.payload_as === "columns" || "auto" }),
      verify: read(`${name}_back`),
    });

    expect([there, back]).toMatchObject(Array(2).fill({ written: 3, verification: { ok: true } }));
    expect(await contentOf(`${name}_back`)).toEqual(await contentOf(name));

    const year = { json: "JSONExtractInt(payload, 'year')", columns: "year", struct: "payload.year" }[
      given.payload_as
    ];
    expect(await clickhouse.sql(`SELECT sum(${year}) FROM ${name}`)).toBe("4000");
  },
);

it("a partitioned table becomes a collection", async () => {
  await clickhouse.sql(`CREATE TABLE films PARTITION BY year ORDER BY id AS
    SELECT toUUID(concat('00000000-0000-0000-0000-00000000000', toString(number))) AS id, 2000 + number % 3 AS year,
      [number, 0.5]::Array(Float32) AS embedding, toDateTime(number) AS seen, toDecimal32(1.5, 2) AS price FROM numbers(9)`);

  const result = await copy({
    from: clickhouseSource({ url: clickhouse.url, user: "reader", table: "films" }),
    to: write("films", { id_field: "id", embedding_field: "embedding", distance: "Dot" }),
    verify: read("films"),
  });

  expect(result).toMatchObject({ written: 9, verification: { ok: true } });
  expect((await contentOf("films")).points[1]).toEqual({
    id: "00000000-0000-0000-0000-000000000001",
    vector: ["#1.0", "#0.5"],
    payload: { year: "#2001", seen: "1970-01-01T00:00:01Z", price: "1.50" },
  });
});
