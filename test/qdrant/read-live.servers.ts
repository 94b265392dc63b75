import { createHmac } from "node:crypto";
import { join } from "node:path";
import { copy, verify } from "@vecferry/pipeline";
import { createTempFolder, memorySink, startHttpProxy, startQdrantCluster } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { collect, range, TRANSPORTS, useQdrant } from "./connectors.ts";

const DOT = { vectors: { size: 2, distance: "Dot" } };
const pointsOf = (count, kind = "old", first = 0) =>
  range(count, (at) => ({ id: first + at, vector: [at, 1], payload: { kind } }));
const codes = ({ notices }) => notices.map(({ code }) => code);

const qdrant = useQdrant();
const upsert = (name, points, wait = true) => qdrant.official.upsert(name, { points, wait });
const pointAlias = (alias_name, collection_name) =>
  qdrant.official.updateCollectionAliases({ actions: [{ create_alias: { alias_name, collection_name } }] });

describe.each(TRANSPORTS)(
  "a live collection over $transport",
  ({ transport, urlOf, reader, writer, target }) => {
    const optionsFor = (collection, options) => ({
      endpoint: urlOf(qdrant.server),
      collection,
      with_vectors: true,
      page_size: 10,
      ...options,
    });
    const sourceOf = (collection, options) => reader.qdrantSource(optionsFor(collection, options));

    /** A sink that runs `event` when it is given the row with the id 20. */
    const sinkWith = (event, table) =>
      memorySink({ table, idColumns: ["id"], check: async ({ id }) => void (id === 20 && (await event())) });

    describe("with a checkpoint", () => {
      /** Breaks a job off after 20 rows, and gives the function that resumes it. */
      async function interrupted(name) {
        const folder = createTempFolder();
        onTestFinished(() => folder.remove());
        const broken = sinkWith(() => Promise.reject(new Error("The target is down.")));
        const run = (to) =>
          copy({ from: sourceOf(name), to, checkpoint: join(folder.path, "job"), on_warning() {} });

        await expect(run(broken)).rejects.toThrow("down");
        return () => run(sinkWith(() => {}, broken.table));
      }

      it("is resumed without a notice if nothing has changed", async () => {
        const resume = await interrupted(await qdrant.create(DOT, pointsOf(100)));
        expect(await resume()).toMatchObject({ resumed: 20, written: 100, notices: [] });
      });

      it("is resumed with a notice after a new point", async () => {
        const name = await qdrant.create(DOT, pointsOf(100));
        const resume = await interrupted(name);
        await upsert(name, pointsOf(1, "new", 500));

        const result = await resume();
        expect(result).toMatchObject({ resumed: 20, written: 101 });
        expect(codes(result)).toContain("collection_changed");
      });

      it("is refused after it was replaced by as many other points", async () => {
        const name = await qdrant.create(DOT, pointsOf(100));
        const resume = await interrupted(name);
        await qdrant.official.deleteCollection(name);
        await qdrant.official.createCollection(name, DOT);
        await upsert(name, pointsOf(100, "new"));

        await expect(resume()).rejects.toThrow("was replaced or rewritten");
      });

      it("is refused after its alias was switched", async () => {
        const alias = qdrant.name();
        await pointAlias(alias, await qdrant.create(DOT, pointsOf(100)));
        const resume = await interrupted(alias);
        await pointAlias(alias, await qdrant.create(DOT, pointsOf(100)));

        await expect(resume()).rejects.toThrow(/named the collection .* then/);
      });

      it("reads a split of the first format, which it refuses once the count has moved", async () => {
        const source = sourceOf(await qdrant.create(DOT, pointsOf(30)));
        const splits = (await source.plan()).splits.map(({ details, ...split }) => split);

        await source.confirmResume({ splits, changed: false });
        expect((await collect(source.read(splits[0]))).map(({ numRows }) => numRows)).toEqual([10, 10, 10]);
        await expect(source.confirmResume({ splits, changed: true })).rejects.toThrow(
          "another number of points",
        );
      });
    });

    it("gives only the points that an alias named at the start", async () => {
      const [alias, old, fresh] = [
        qdrant.name(),
        await qdrant.create(DOT, pointsOf(200)),
        await qdrant.create(DOT, pointsOf(300, "new")),
      ];
      await pointAlias(alias, old);
      const to = sinkWith(() => pointAlias(alias, fresh));
      expect(await copy({ from: sourceOf(alias), to, on_warning() {} })).toMatchObject({
        written: 200,
        notices: [{ code: "alias_switched" }],
      });

      await pointAlias(alias, old);
      const kinds = [];
      for await (const { payload } of reader.readQdrant(optionsFor(alias, { on_warning() {} }))) {
        if (kinds.push(payload.kind) === 20) await pointAlias(alias, fresh);
      }
      expect(kinds).toEqual(Array(200).fill("old"));
    });

    it.each([
      ["a whole copy", {}, "source_count_moved"],
      ["a copy with a filter", { filters: [{ column: "id", op: "<", value: 10_000 }] }, "collection_changed"],
    ])("tells %s of a point that was added behind its cursor", async (_, options, code) => {
      const name = await qdrant.create(DOT, pointsOf(200, "old", 10));
      const to = sinkWith(() => upsert(name, pointsOf(1, "new")));

      const result = await copy({ from: sourceOf(name), to, on_warning() {}, ...options });
      expect([result.written, codes(result)]).toEqual([200, [code]]);
    });

    it("is read with the writes that the server has acknowledged and still queues", async () => {
      const name = await qdrant.create(DOT, pointsOf(5000, "old", 1000));
      // Each of these scans the collection, so the points behind them wait in the queue.
      await Promise.all(
        range(30, (round) =>
          qdrant.official.setPayload(name, { payload: { round }, filter: {}, wait: false }),
        ),
      );
      await upsert(name, pointsOf(3, "new"), false);

      const points = await collect(reader.readQdrant(optionsFor(name, { page_size: 1000 })));
      expect([points.length, points.at(-1).payload]).toEqual([5003, points[3].payload]);
    });

    it("keeps a payload integer of 2^63 or more, or names its key in copy and in verify", async () => {
      const payload = { hash: 2n ** 63n + 1n, inner: { list: [2n ** 64n - 1n] }, small: 2n ** 63n - 1n };
      const [name, copied] = [await qdrant.create(DOT, [{ id: 1, vector: [1, 2], payload }]), qdrant.name()];
      const to = writer.qdrantSink(target(urlOf(qdrant.server), copied, { create_collection: true }));
      const job = { from: sourceOf(name), on_warning() {} };
      const results = [await copy({ ...job, to }), await verify({ ...job, to: sourceOf(copied), sink: to })];

      const named = ["hash", "inner.list[]"].map((key) => ({
        code: "integer_maybe_rounded",
        message: expect.toSatisfy((text) => text.includes(`"${key}"`) && text.includes("qdrant+http://")),
      }));
      for (const { notices } of results) {
        expect(notices.toSorted((a, b) => a.message.localeCompare(b.message))).toMatchObject(
          transport === "gRPC" ? named : [],
        );
      }
      if (transport === "gRPC")
        await expect(copy({ ...job, to, strict: true })).rejects.toThrow("integer_maybe_rounded");
      else expect((await qdrant.exact(copied))[0].payload).toEqual(payload);
    });
  },
);

describe.each(["1.16.3", "1.17.0"])("a key with points-only rights on Qdrant %s", (version) => {
  const SECRET = "the-key-of-the-administrator";
  const guarded = useQdrant({
    version,
    cluster: true,
    apiKey: SECRET,
    env: { QDRANT__SERVICE__JWT_RBAC: "true" },
  });

  function tokenFor(collection) {
    const parts = [{ alg: "HS256", typ: "JWT" }, { access: [{ collection, access: "prw" }] }];
    const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
    return `${signed}.${createHmac("sha256", SECRET).update(signed).digest("base64url")}`;
  }

  /** `counts` gives the points of each shard key. Their ids all start at 0. */
  async function tenants(counts) {
    const name = await guarded.create({ ...DOT, sharding_method: "custom" });
    for (const [shard_key, count] of Object.entries(counts)) {
      await guarded.official.createShardKey(name, { shard_key });
      await guarded.official.upsert(name, { shard_key, wait: true, points: pointsOf(count) });
    }
    return name;
  }

  it.each(TRANSPORTS)(
    "reads every point although ids repeat across shard keys, over $transport",
    async ({ urlOf, reader }) => {
      for (const counts of [
        { a: 10, b: 4 },
        { a: 4, b: 10 },
        { a: 7, b: 7 },
      ]) {
        const collection = await tenants(counts);
        const options = {
          endpoint: urlOf(guarded.server),
          collection,
          api_key: tokenFor(collection),
          on_warning() {},
        };
        expect(await collect(reader.readQdrant(options))).toHaveLength(14);
      }
    },
  );

  it.each(TRANSPORTS)(
    "fails if a gateway hides a shard key whose ids all repeat, over $transport",
    async ({ urlOf, reader }) => {
      const collection = await tenants({ a: 7, b: 7 });
      const gateway = await startHttpProxy(urlOf(guarded.server));
      onTestFinished(() => gateway.close());
      gateway.arm(
        { kind: "status", status: 403 },
        { times: Infinity, when: ({ path }) => /cluster|shard/i.test(path) },
      );

      const options = { endpoint: gateway.url, collection, api_key: tokenFor(collection), on_warning() {} };
      await expect(collect(reader.readQdrant(options))).rejects.toThrow("7 of its 14 points");
    },
  );
});

describe("consistency", () => {
  it("decides whether a read needs a replica that is down", async () => {
    const [{ urlOf, writer, target }] = TRANSPORTS;
    const cluster = await startQdrantCluster({ nodes: 2 });
    onTestFinished(() => cluster.stop());
    const [first, second] = cluster.nodes;
    const collection_config = { replication_factor: 2, write_consistency_factor: 2, shard_number: 1 };
    await writer.writeQdrant(
      pointsOf(5),
      target(urlOf(first), "twice", { create_collection: true, distance: "Dot", collection_config }),
    );

    const readAll = (consistency) =>
      Promise.all(
        TRANSPORTS.map(({ urlOf, reader }) =>
          collect(
            reader.readQdrant({ endpoint: urlOf(first), collection: "twice", consistency, max_retries: 0 }),
          ).then(
            ({ length }) => length,
            () => "failed",
          ),
        ),
      );

    for (const consistency of ["all", "majority", "quorum", "2"])
      expect(await readAll(consistency)).toEqual([5, 5]);
    await second.kill();
    expect([await readAll(1), await readAll("all")]).toEqual([
      [5, 5],
      ["failed", "failed"],
    ]);
  });
});
