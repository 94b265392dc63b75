import { startHttpProxy } from "@vecferry/testkit";
import { expect, it, onTestFinished } from "vitest";
import { useQdrant } from "../../../test/qdrant/connectors.ts";
import { buildQdrantWriteConfig, writeQdrant, writeQdrantPoints } from "../src/index.ts";

const qdrant = useQdrant();
const isWrite = ({ path }) => path.includes("/points?");
const ROW = { id: 1, vector: [1, 2] };

async function proxied() {
  const proxy = await startHttpProxy(qdrant.server.httpUrl);
  onTestFinished(() => proxy.close());
  return {
    proxy,
    options: { endpoint: proxy.url, collection: await qdrant.create() },
    writes: () => proxy.requests.filter(isWrite),
  };
}

it("writes records with spark-fuse's defaults, puts wait in the query, and returns the count", async () => {
  const { proxy, options, writes } = await proxied();
  const { collection } = options;

  expect(await writeQdrantPoints([{ ...ROW, payload: "text" }], proxy.url, { collection })).toBe(1);
  expect(
    await writeQdrantPoints([{ ...ROW, a: 1, b: 2 }], { ...options, id_field: null, payload_fields: "a" }),
  ).toBe(1);
  expect(await qdrant.points(collection)).toEqual([
    { ...ROW, payload: { payload: "text" } },
    { ...ROW, id: expect.any(String), payload: { a: 1 } },
  ]);
  expect(writes()[0].path).toMatch(/\?wait=true$/);
  await expect(writeQdrantPoints([{ id: 1 }], options)).rejects.toThrow(
    /Row 1, column "vector": the vector is missing/,
  );
});

it("builds a config of plain JSON that writeQdrant takes", async () => {
  const config = buildQdrantWriteConfig(qdrant.server.httpUrl, {
    collection: qdrant.name(),
    create_collection: "true",
  });
  expect(config).toMatchObject({
    batch_size: 128,
    wait: true,
    id_field: "id",
    vector_field: "vector",
    payload_format: "auto",
    write_method: "auto",
  });

  await writeQdrant([ROW], JSON.parse(JSON.stringify(config)));
  expect((await qdrant.official.getCollection(config.collection)).config.params.vectors).toEqual({
    size: 2,
    distance: "Cosine",
  });
});

it("writes the batch format, also when points have different vectors", async () => {
  const size = { size: 1, distance: "Dot" };
  const collection = await qdrant.create({ vectors: { a: size, b: size } });
  const points = [{ a: [1] }, { a: [2] }, { a: [3], b: [4] }, {}].map((vector, id) => ({
    id,
    vector,
    payload: { id },
  }));

  await writeQdrant(points, { endpoint: qdrant.server.httpUrl, collection, payload_format: "batch" });
  expect(await qdrant.points(collection)).toEqual(points);
});

it("writes a request in the batch format that has more values than one row may have", async () => {
  const collection = await qdrant.create({ vectors: { size: 20_000, distance: "Dot" } });
  const points = Array.from({ length: 101 }, (_, id) => ({ id, vector: new Float32Array(20_000) }));

  const options = {
    endpoint: qdrant.server.httpUrl,
    collection,
    payload_format: "batch",
    batch_bytes: 2 ** 24,
  };
  expect(await writeQdrant(points, options)).toMatchObject({ written: 101 });
});

it("falls back to the batch format after a 400 about missing ids", async () => {
  const { proxy, options, writes } = await proxied();
  proxy.arm(
    { kind: "status", status: 400, body: '{"status":{"error":"missing field `ids`"}}' },
    { when: isWrite },
  );

  await writeQdrant([ROW], options);
  expect(writes().map(({ body }) => Object.keys(JSON.parse(body)))).toEqual([["points"], ["batch"]]);
  expect(await qdrant.points(options.collection)).toHaveLength(1);
});

it("falls back to POST only when PUT is refused, and never counts a retrieve as a write", async () => {
  const { proxy, options, writes } = await proxied();

  proxy.arm({ kind: "status", status: 405 }, { when: isWrite });
  await expect(writeQdrant([ROW], options)).rejects.toMatchObject({
    written: 0,
    message: expect.stringMatching(/retrieve/),
  });
  expect(writes().map(({ method }) => method)).toEqual(["PUT", "POST", "POST"]);

  proxy.arm({ kind: "status", status: 200, body: '{"result":[],"status":"ok"}' }, { when: isWrite });
  await expect(writeQdrant([ROW], { ...options, write_method: "post" })).rejects.toThrow(/retrieve/);
});

it("sends again a write whose wait timed out", async () => {
  const { proxy, options } = await proxied();
  proxy.arm({ kind: "status", status: 200, body: '{"result":{"status":"wait_timeout"}}' }, { when: isWrite });

  await writeQdrant([ROW], { ...options, backoff_factor: 0 });
  expect(await qdrant.points(options.collection)).toHaveLength(1);
});

it("names a point above 32 MiB without sending it", async () => {
  const { options, writes } = await proxied();
  await expect(writeQdrant([{ ...ROW, id: 77, text: "x".repeat(2 ** 25) }], options)).rejects.toThrow(
    /Row 1: the point 77 .* 32 MiB/,
  );
  expect(writes()).toEqual([]);
});
