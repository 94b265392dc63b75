import { setTimeout as sleep } from "node:timers/promises";
import { QdrantClient } from "@qdrant/js-client-rest";
import { buildBatch, inferSchema } from "@vecferry/core";
import { copy } from "@vecferry/pipeline";
import { startHttpProxy, startQdrantCluster } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { range, SIMPLE, simpleRows, TRANSPORTS, useQdrant } from "./connectors.ts";

const DOT = { size: 2, distance: "Dot" };
const OLD = [{ id: 900, vector: [1, 1], payload: { n: 900 } }];
const STRICT = { enabled: true, max_query_limit: 200_000 };

const qdrant = useQdrant();
const idsIn = async (name) => (await qdrant.points(name)).map(({ id }) => id);
const aliases = async () => (await qdrant.official.getAliases()).aliases;
const behind = async (name) =>
  (await aliases()).find(({ alias_name }) => alias_name === name)?.collection_name;
const pointAlias = (alias_name, collection_name) =>
  qdrant.official.updateCollectionAliases({ actions: [{ create_alias: { alias_name, collection_name } }] });
const collectionsOf = async (name) =>
  (await qdrant.official.getCollections()).collections
    .map((each) => each.name)
    .filter((each) => each === name || each.startsWith(`${name}_`));
const settingsOf = async (name) => {
  const { config, payload_schema } = await qdrant.official.getCollection(name);
  return { config, indexes: Object.keys(payload_schema).sort() };
};
const notice = ({ notices }, code) => notices.find((each) => each.code === code)?.message;

async function liveCollection(config = {}) {
  const name = await qdrant.create({ vectors: DOT, strict_mode_config: STRICT, ...config }, OLD);
  await qdrant.official.createPayloadIndex(name, { field_name: "n", field_schema: "integer", wait: true });
  return name;
}

describe.each(TRANSPORTS)("an overwrite over $transport", ({ transport, urlOf, writer, reader, target }) => {
  const optionsFor = (name, { url = urlOf(qdrant.server), ...options } = {}) =>
    target(url, name, { on_warning() {}, ...options });
  const overwrite = (count, name, options) =>
    writer.writeQdrant(simpleRows(count), optionsFor(name, { ...SIMPLE, mode: "overwrite", ...options }));
  const sourceOf = (collection) => reader.qdrantSource({ endpoint: urlOf(qdrant.server), collection });
  const proxied = async () => {
    const proxy = await startHttpProxy(urlOf(qdrant.server));
    onTestFinished(() => proxy.close());
    return proxy;
  };

  it("leaves an alias that was pointed at an overwrite's collection with its data, whichever name made it", async () => {
    const [first, second] = [qdrant.name(), qdrant.name()];
    await overwrite(1, first);
    const shared = await behind(first);

    await pointAlias(second, shared);
    await overwrite(2, second);
    expect([await idsIn(first), await idsIn(second)]).toEqual([[0], [0, 1]]);

    await pointAlias(second, shared);
    expect(notice(await overwrite(3, first), "previous_collection_kept")).toContain(`"${second}"`);
    expect([await idsIn(first), await idsIn(second)]).toEqual([[0, 1, 2], [0]]);
  });

  it("switches only when the index is built, and shows its progress", async () => {
    const points = range(1500, (id) => ({ id, vector: range(32, (at) => Math.fround(Math.sin(id * at))) }));
    const from = await qdrant.create(
      { vectors: { size: 32, distance: "Dot" }, optimizers_config: { indexing_threshold: 0 } },
      points,
    );
    const collection_config = {
      optimizers_config: { indexing_threshold: 1 },
      hnsw_config: { full_scan_threshold: 10 },
    };
    const run = async (options) => {
      const [name, statuses] = [qdrant.name(), []];
      const to = writer.qdrantSink(optionsFor(name, { collection_config, defer_indexing: true, ...options }));
      await copy({
        from: sourceOf(from),
        to,
        mode: "overwrite",
        on_progress: ({ status }) => status && statuses.push(status),
      });
      return { ...(await qdrant.official.getCollection(name)), statuses };
    };

    expect(await run()).toMatchObject({
      status: "green",
      indexed_vectors_count: 1500,
      statuses: expect.arrayContaining([expect.stringMatching(/index.*1,500/)]),
    });
    expect((await run({ wait_for_index: false })).statuses).toEqual([]);
  });

  it("keeps the target's topology, indexes and limits, and names every other setting that changes", async () => {
    const from = await qdrant.create({ vectors: { size: 2, distance: "Euclid" }, hnsw_config: { m: 5 } }, [
      { id: 1, vector: [3, 4] },
    ]);
    await qdrant.official.createPayloadIndex(from, { field_name: "tag", field_schema: "keyword" });
    const name = await liveCollection({ shard_number: 2, replication_factor: 4 });
    await qdrant.official.createSnapshot(name);
    const run = (options, strict) =>
      copy({
        from: sourceOf(from),
        to: writer.qdrantSink(optionsFor(name, options)),
        mode: "overwrite",
        verify: sourceOf(name),
        strict,
      });

    await expect(run({}, true)).rejects.toThrow(/settings_changed/);
    expect([await idsIn(name), await collectionsOf(name)]).toEqual([[900], [name]]);

    const result = await run({ collection_config: { shard_number: 1 } });
    expect(result.notices.map(({ code }) => code)).toEqual(["snapshots_unlisted", "settings_changed"]);
    expect(notice(result, "settings_changed")).toContain(
      ": hnsw_config.m from 16 to 5; vectors.distance from Dot to Euclid.",
    );
    expect(await settingsOf(name)).toMatchObject({
      config: { params: { shard_number: 1, replication_factor: 4 }, strict_mode_config: STRICT },
      indexes: ["n", "tag"],
    });
  });

  it("keeps the previous collection on request, or says at once why it cannot", async () => {
    const name = await qdrant.create(undefined, OLD);
    await expect(overwrite(1, name, { keep_previous: true })).rejects.toThrow(/keep_previous cannot keep/);
    await overwrite(1, name);
    const previous = await behind(name);

    expect(notice(await overwrite(2, name, { keep_previous: true }), "previous_collection_kept")).toContain(
      previous,
    );
    await overwrite(3, name);
    expect([await idsIn(previous), await collectionsOf(name)]).toEqual([
      [0],
      expect.toSatisfy((all) => all.length === 2),
    ]);
  });

  it("does not publish a collection that was deleted between two tasks", async () => {
    const name = await qdrant.create(undefined, OLD);
    const [sink, rows] = [writer.qdrantSink(optionsFor(name, SIMPLE)), simpleRows(2)];
    const job = await sink.begin(inferSchema(rows), "overwrite");
    const results = [];

    for (const row of rows) {
      for (const staging of await collectionsOf(name))
        if (staging !== name) await qdrant.official.deleteCollection(staging);
      const task = await sink.open(job, { id: String(row.id) });
      await task.write(buildBatch(inferSchema(rows), [row]));
      results.push(await task.commit());
    }
    await expect(sink.commit(job, results)).rejects.toThrow(/deleted during the job/);
    expect(await idsIn(name)).toEqual([900]);
  });

  it("takes its settings from a staged collection whose target is gone", async () => {
    const name = qdrant.name();
    await qdrant.rest("PUT", `/collections/${name}__vecferry_0123456789ab`, {
      vectors: DOT,
      hnsw_config: { m: 5 },
    });

    expect(notice(await overwrite(2, name), "overwrite_recovered")).toContain("0123456789ab");
    expect((await settingsOf(name)).config).toMatchObject({
      params: { vectors: DOT },
      hnsw_config: { m: 5 },
    });
  });

  it.each(["a collection", "an alias"])(
    "leaves the old or the new points of %s whole, at whichever request it fails",
    async (kind) => {
      const proxy = await proxied();
      const name = await liveCollection();
      await pointAlias(`${name}-live`, name);
      const { config, indexes } = await settingsOf(name);
      const wanted = {
        config: expect.objectContaining({
          params: config.params,
          strict_mode_config: config.strict_mode_config,
        }),
        indexes,
      };
      const changesNothing = ({ method, path }) =>
        method === "GET" || /\/(Get|List\w*|HealthCheck|points)$/.test(path);
      const seed = Number(process.env.VECFERRY_FAULT_SEED ?? transport.length);
      let [steps, wasGone] = [0, false];

      for (let failed = true; failed; steps++) {
        if (kind === "an alias") await overwrite(1, name);
        const old = await idsIn(name);

        // The server applies the request, and the seed decides whether the job can still reach it to clean up.
        const dies = (seed + steps) % 2 === 0;
        const struck = proxy.struck;
        proxy.arm({ kind: "lose_reply" }, { skip: steps, when: (request) => !changesNothing(request) });
        if (dies) proxy.arm({ kind: "reset" }, { times: Infinity, when: () => proxy.struck > struck });
        failed = await overwrite(3, name, { url: proxy.url, retries: 0 }).then(
          () => false,
          () => true,
        );
        proxy.disarm();

        if (!(await qdrant.official.collectionExists(name)).exists) {
          wasGone = true;
          const rerun = await writer.writeQdrant(
            [],
            optionsFor(name, { ...SIMPLE, create_collection: true }),
          );
          expect(notice(rerun, "overwrite_recovered")).toBeDefined();
        }
        for (const each of [name, `${name}-live`]) {
          expect(failed ? [old, [0, 1, 2]] : [[0, 1, 2]], `step ${steps}`).toContainEqual(await idsIn(each));
          expect(await settingsOf(each), `step ${steps}`).toEqual(wanted);
        }

        if (kind === "a collection" && (await behind(name))) {
          for (const each of await collectionsOf(name)) await qdrant.official.deleteCollection(each);
          await qdrant.rest("PUT", `/collections/${name}`, { vectors: DOT, strict_mode_config: STRICT });
          await qdrant.official.createPayloadIndex(name, {
            field_name: "n",
            field_schema: "integer",
            wait: true,
          });
          await qdrant.official.upsert(name, { points: OLD, wait: true });
        }
        if (kind === "a collection") await pointAlias(`${name}-live`, name);
      }
      expect(steps).toBeGreaterThan(9);
      expect(wasGone).toBe(kind === "a collection");
    },
  );
});

it("an overwrite on two nodes leaves the new points on every replica", async () => {
  const cluster = await startQdrantCluster({ nodes: 2 });
  onTestFinished(() => cluster.stop());
  const [first, second] = cluster.nodes.map(
    ({ httpUrl }) => new QdrantClient({ url: httpUrl, checkCompatibility: false }),
  );
  await first.createCollection("films", { vectors: DOT, shard_number: 1, replication_factor: 2 });

  for (const [round, { urlOf, writer, target }] of TRANSPORTS.entries()) {
    const options = target(urlOf(cluster.nodes[0]), "films", {
      ...SIMPLE,
      mode: "overwrite",
      on_warning() {},
    });
    await writer.writeQdrant(simpleRows(round + 2), options);

    for (const node of [first, second]) {
      await expect
        .poll(async () => (await node.collectionClusterInfo("films")).local_shards, { timeout: 30_000 })
        .toMatchObject([{ points_count: round + 2, state: "Active" }]);
    }
  }
});

describe("clean", () => {
  const server = useQdrant();

  it("removes what killed jobs left, and spares running jobs, kept collections and only copies", async () => {
    const [grpc, http] = TRANSPORTS;
    const rows = simpleRows(2);
    const optionsFor = (name, options) =>
      http.target(server.server.httpUrl, name, { ...SIMPLE, distance: "Dot", on_warning() {}, ...options });
    const started = async (name) => {
      const sink = http.writer.qdrantSink(optionsFor(name, { batch_size: 1 }));
      const job = await sink.begin(inferSchema(rows), "overwrite");
      const task = await sink.open(job, { id: "0" });
      await task.write(buildBatch(inferSchema(rows), rows));
      return { sink, job, task };
    };

    for (const name of ["killed", "running", "gone", "kept"])
      await http.writer.writeQdrant(rows, optionsFor(name, { mode: "overwrite" }));
    await http.writer.writeQdrant(rows, optionsFor("kept", { mode: "overwrite", keep_previous: true }));
    for (const name of ["killed", "killed-new", "gone"]) await (await started(name)).task.commit();
    const gone = (await server.official.getAliases()).aliases.find(({ alias_name }) => alias_name === "gone");
    await server.official.deleteCollection(gone.collection_name);
    const running = await started("running");
    await sleep(200);

    const ends = await Promise.all(
      [grpc, http].map(async ({ transport, urlOf, writer }) => {
        const url = urlOf(server.server).replace("http", `qdrant+${transport.toLowerCase()}`);
        const [support, request] = [await writer.connector.server(), { url, options: {} }];
        return {
          leftovers: await support.listLeftovers(request),
          remove: (each) => support.removeLeftover(request, each),
        };
      }),
    );
    for (const { leftovers } of ends) {
      expect(leftovers.map(({ name, keptBecause }) => [name.split("__")[0], keptBecause])).toEqual([
        ["gone", expect.stringContaining("only copy")],
        ["kept", expect.stringContaining("keep_previous")],
        ["killed-new", undefined],
        ["killed", undefined],
        ["running", expect.stringContaining("still using")],
      ]);
    }

    await ends[0].remove(ends[0].leftovers[2]);
    await ends[1].remove(ends[1].leftovers[3]);
    await expect(ends[1].remove({ name: ends[1].leftovers[0].name })).rejects.toThrow(/only copy/);
    await running.sink.commit(running.job, [await running.task.commit()]);

    const names = (await server.official.getCollections()).collections.map(({ name }) => name.split("__")[0]);
    expect(names.sort()).toEqual(["gone", "kept", "kept", "killed", "running"]);
  });
});
