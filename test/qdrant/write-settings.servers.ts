import { buildBatch, inferSchema } from "@vecferry/core";
import { copy, verify } from "@vecferry/pipeline";
import { startHttpProxy } from "@vecferry/testkit";
import { Schema } from "apache-arrow";
import { describe, expect, it, onTestFinished } from "vitest";
import { descriptionMetadata } from "../../packages/core/src/qdrant/collection.ts";
import { SIMPLE, simpleRows, TRANSPORTS, useQdrant } from "./connectors.ts";

const DOT = { size: 2, distance: "Dot" };
const POINTS = [{ id: 1, vector: [3, 4], payload: { n: 1 } }];

const cluster = useQdrant({ cluster: true });
const older = useQdrant({ version: "1.16.3" });

const settingsOf = async (qdrant, name) => {
  const { config, payload_schema } = await qdrant.official.getCollection(name);
  return { config, indexes: Object.keys(payload_schema).sort() };
};
const noticesOf = ({ notices }) => Object.fromEntries(notices.map(({ code, message }) => [code, message]));

describe.each(TRANSPORTS)(
  "settings over $transport",
  ({ transport, urlOf, writer, reader, target, isWrite }) => {
    const sourceOf = (qdrant, collection) =>
      reader.qdrantSource({ endpoint: urlOf(qdrant.server), collection });
    const sinkOf = (qdrant, name, { url = urlOf(qdrant.server), ...options } = {}) =>
      writer.qdrantSink(target(url, name, { create_collection: true, ...options }));
    const proxied = async (qdrant) => {
      const proxy = await startHttpProxy(urlOf(qdrant.server));
      onTestFinished(() => proxy.close());
      return proxy;
    };
    const indexed = async (config) => {
      const name = await older.create({ vectors: DOT, ...config }, POINTS);
      await older.official.createPayloadIndex(name, { field_name: "n", field_schema: "integer", wait: true });
      return name;
    };

    it.each([
      ["an index call", ({ path }) => /index/i.test(path)],
      ["a write", isWrite],
      ["the call for strict mode", ({ method, path }) => method === "PATCH" || path.endsWith("/Update")],
    ])("ends a rerun like an unbroken run, after a failure at %s", async (_, when) => {
      const from = await indexed({ strict_mode_config: { enabled: true, max_query_limit: 5000 } });
      const [proxy, name] = [await proxied(older), older.name()];
      const run = () =>
        copy({ from: sourceOf(older, from), to: sinkOf(older, name, { url: proxy.url, retries: 0 }) });

      proxy.arm({ kind: "status", status: 503 }, { when });
      await expect(run()).rejects.toThrow(/503/);
      await run();
      expect(await settingsOf(older, name)).toEqual(await settingsOf(older, from));
    });

    it("tells how an existing target differs, in copy and in verify, and adds its indexes but no strict mode", async () => {
      const from = await indexed({ strict_mode_config: { enabled: true, max_query_limit: 5000 } });
      const name = await older.create({
        vectors: { size: 2, distance: "Cosine", datatype: "float16" },
        hnsw_config: { m: 4 },
      });
      const ends = { from: sourceOf(older, from), to: sinkOf(older, name) };
      const differences = {
        vector_settings_differ: expect.stringMatching(
          /distance .* is Cosine, not Dot; the datatype .* is float16, not float32/,
        ),
        index_settings_differ: expect.stringMatching(/hnsw_config.m .* is 4, not 16\.$/),
        vector_scaled: expect.any(String),
      };

      await expect(copy({ ...ends, strict: true })).rejects.toThrow(/vector_settings_differ/);
      expect((await settingsOf(older, name)).indexes).toEqual([]);

      expect(noticesOf(await copy(ends))).toEqual({
        ...differences,
        settings_completed: expect.stringContaining('"n"'),
      });
      const { config, indexes } = await settingsOf(older, name);
      expect([indexes, config.strict_mode_config?.enabled ?? false]).toEqual([["n"], false]);
      expect(noticesOf(await verify({ from: ends.from, to: sourceOf(older, name), sink: ends.to }))).toEqual(
        differences,
      );
    });

    it("carries fan-out and each shard key's own layout, and names what an older server ignores", async () => {
      const from = await cluster.create({ vectors: DOT, sharding_method: "custom" });
      await cluster.official.createShardKey(from, { shard_key: "big", shards_number: 2 });
      await cluster.official.createShardKey(from, { shard_key: 7 });
      for (const shard_key of ["big", 7])
        await cluster.official.upsert(from, { wait: true, shard_key, points: POINTS });
      await cluster.rest("PATCH", `/collections/${from}`, {
        params: { read_fan_out_factor: 2, read_fan_out_delay_ms: 5 },
      });

      const name = cluster.name();
      expect(
        await copy({ from: sourceOf(cluster, from), to: sinkOf(cluster, name), mode: "overwrite" }),
      ).toMatchObject({ merged: 0, notices: [] });
      expect(await settingsOf(cluster, name)).toEqual(await settingsOf(cluster, from));
      const { local_shards } = await cluster.official.collectionClusterInfo(name);
      expect(local_shards.map(({ shard_key }) => shard_key).sort()).toEqual([7, "big", "big"]);

      await sinkOf(cluster, name).deleteRows([
        { id: 1, shard_key: 7 },
        { id: 404, shard_key: "big" },
      ]);
      expect(await cluster.points(name)).toMatchObject([{ id: 1, shard_key: "big" }]);

      // A single node has no shard keys. The refusal leaves nothing that would make its remedy fail.
      const single = older.name();
      await expect(copy({ from: sourceOf(cluster, from), to: sinkOf(older, single) })).rejects.toThrow(
        /cluster mode.*shard_key_field/,
      );
      const result = await copy({
        from: sourceOf(cluster, from),
        to: sinkOf(older, single, { shard_key_field: "" }),
      });
      expect(result.merged).toBe(1);
      expect(noticesOf(result).settings_not_applied).toMatch(/: read_fan_out_delay_ms is not set, not 5\. /);
    });

    it("routes by a path, and keeps the keys of the collection that it replaces", async () => {
      const name = await cluster.create({ vectors: DOT, sharding_method: "custom" });
      await cluster.official.createShardKey(name, { shard_key: "idle" });
      const rows = [{ id: 1, vector: [1, 2], payload: { tenant: "a" } }];

      await writer.writeQdrant(
        rows,
        target(urlOf(cluster.server), name, { mode: "overwrite", shard_key_field: "payload.tenant" }),
      );
      expect(await cluster.points(name, { shard_key: ["a", "idle"] })).toEqual([
        { ...rows[0], shard_key: "a" },
      ]);
    });

    it("names the settings of a backup that neither we nor the server know", async () => {
      const config = { vectors: { ...DOT, future: 3 }, hnsw_config: { m: 5, later: "x" } };
      const metadata = descriptionMetadata({ version: 1, config, payload_indexes: {}, shard_keys: [] });
      const batch = buildBatch(new Schema(inferSchema(POINTS).fields, metadata), POINTS);

      const result = await writer.writeQdrant(
        batch,
        target(urlOf(older.server), older.name(), { create_collection: true, on_warning() {} }),
      );
      expect(result.notices).toMatchObject([
        {
          code: "settings_not_applied",
          count: 2,
          message: expect.stringMatching(/vectors.future.*hnsw_config.later/),
        },
      ]);
    });

    it("refuses a server that is too old for the job, before it writes", async () => {
      const [proxy, name] = [await proxied(older), await older.create()];
      const writeTo = (version, options) => {
        const answer = Buffer.from([
          0,
          0,
          0,
          0,
          version.length + 2,
          0x12,
          version.length,
          ...Buffer.from(version),
        ]);
        const headers = { "content-type": "application/grpc", "grpc-status": "0" };
        const fault =
          transport === "gRPC" ? { headers, body: answer } : { body: JSON.stringify({ version }) };
        proxy.disarm();
        proxy.arm(
          { kind: "status", status: 200, ...fault },
          { when: ({ path }) => path === "/" || path.endsWith("HealthCheck") },
        );
        return writer.writeQdrant(simpleRows(1), target(proxy.url, name, { ...SIMPLE, ...options }));
      };

      await expect(writeTo("1.15.3", { operation: "insert_only" })).rejects.toThrow(
        /1\.15\.3.*1\.15\.4 or newer/,
      );
      if (transport === "gRPC")
        await expect(writeTo("1.9.7")).rejects.toThrow(/1\.12\.2 or newer, or write over HTTP/);
      expect(proxy.requests.filter(isWrite)).toEqual([]);
      expect(await writeTo("1.15.4", { operation: "insert_only" })).toMatchObject({ written: 1 });
    });
  },
);
