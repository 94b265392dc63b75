import { inferSchema } from "@vecferry/core";
import { copy } from "@vecferry/pipeline";
import { memorySource, QDRANT_VERSIONS } from "@vecferry/testkit";
import { describe, expect, it } from "vitest";
import { range, SIMPLE, simpleRows, TRANSPORTS, useQdrant } from "./connectors.ts";

const OLD = [
  { id: 1, vector: [1, 1], payload: { a: 1, b: 1 } },
  { id: 2, vector: [2, 2], payload: { a: 2 } },
];
const BAD_ROW = { id: null, vector: [1, 1] };

describe.each(QDRANT_VERSIONS)("Qdrant %s", (version) => {
  const qdrant = useQdrant({ version, cluster: true });
  const collectionsLike = async (name) =>
    (await qdrant.official.getCollections()).collections.filter(
      (each) => each.name === name || each.name.startsWith(`${name}_`),
    );

  describe.each(TRANSPORTS)("over $transport", ({ urlOf, writer, target }) => {
    const write = (rows, name, options) =>
      writer.writeQdrant(rows, target(urlOf(qdrant.server), name, { ...SIMPLE, ...options }));

    it("leaves an existing collection alone in the modes error and ignore", async () => {
      const name = await qdrant.create(undefined, OLD);
      await expect(write(simpleRows(5), name, { mode: "error" })).rejects.toMatchObject({
        code: "already_exists",
      });
      expect(await write(simpleRows(5), name, { mode: "ignore" })).toMatchObject({ written: 0 });
      expect(await qdrant.points(name)).toEqual(OLD);
    });

    it("overwrites through staging: old points stay until the new are complete, and indexes and aliases survive", async () => {
      const name = await qdrant.create(undefined, OLD);
      await qdrant.official.createPayloadIndex(name, { field_name: "n", field_schema: "integer" });
      await qdrant.official.updateCollectionAliases({
        actions: [{ create_alias: { collection_name: name, alias_name: `live-${name}` } }],
      });

      await expect(write([...simpleRows(200), BAD_ROW], name, { mode: "overwrite" })).rejects.toMatchObject({
        row: 201,
        written: 0,
      });
      expect(await collectionsLike(name)).toEqual([{ name }]);

      async function* rows() {
        yield* simpleRows(200);
        expect(await qdrant.points(name)).toEqual(OLD);
      }
      await write(rows(), name, { mode: "overwrite" });
      expect(await qdrant.points(name)).toHaveLength(200);

      await write([{ id: 9, vector: [1, 2, 3] }], name, { mode: "overwrite" });
      expect(await qdrant.points(`live-${name}`)).toEqual([{ id: 9, vector: [1, 2, 3], payload: {} }]);
      expect(Object.keys((await qdrant.official.getCollection(name)).payload_schema)).toEqual(["n"]);
      expect(await collectionsLike(name)).toHaveLength(1);

      await write([], name, { mode: "overwrite" });
      expect(await qdrant.points(name)).toEqual([]);
    });

    it("does not replace the old points with nothing when its staging collection has vanished", async () => {
      const name = await qdrant.create(undefined, OLD);
      const sink = writer.qdrantSink(target(urlOf(qdrant.server), name, SIMPLE));
      const job = await sink.begin(inferSchema(simpleRows(1)), "overwrite");

      await expect(sink.commit(job, [{ written: 5 }])).rejects.toThrow(/deleted during the job/);
      expect(await qdrant.points(name)).toEqual(OLD);
    });

    it("inserts only new ids, and of two the first", async () => {
      const name = await qdrant.create(undefined, OLD);
      await write(
        [
          { id: 1, vector: [9, 9] },
          { id: 3, vector: [3, 3] },
          { id: 3, vector: [4, 4] },
        ],
        name,
        { operation: "insert_only" },
      );
      expect(await qdrant.points(name)).toEqual([...OLD, { id: 3, vector: [3, 3], payload: {} }]);
    });

    it.each([
      [
        "set_payload",
        [
          { id: 1, vector: [1, 1], payload: { a: 1, b: 5 } },
          { id: 2, vector: [2, 2], payload: { a: 2, b: 5 } },
        ],
      ],
      ["update_vectors", OLD.map((point) => ({ ...point, vector: [7, 7] }))],
      ["delete", []],
    ])("applies %s to the points that exist, and reports the others", async (operation, points) => {
      const name = await qdrant.create(undefined, OLD);
      const rejects = [];
      const rows = [1, 404, 2].map((id) => ({ id, vector: [7, 7], b: 5 }));

      expect(await write(rows, name, { operation, on_reject: (reject) => rejects.push(reject) })).toEqual({
        read: 3,
        written: 2,
        rejected: 1,
        merged: 0,
        notices: [],
      });
      expect(rejects).toMatchObject([{ row: 2, column: "id", reason: expect.stringContaining("404") }]);
      expect(await qdrant.points(name)).toEqual(points);
      expect(await write([rows[1]], name, { operation, unknown_ids: "ignore" })).toEqual({
        read: 1,
        written: 0,
        rejected: 0,
        merged: 0,
        notices: [{ code: "unknown_ids_skipped", count: 1, message: expect.any(String) }],
      });
    });

    it("balances a copy that passes over unknown ids", async () => {
      const name = await qdrant.create(undefined, OLD);
      const options = { id_field: "id", operation: "delete", unknown_ids: "ignore" };
      const to = writer.qdrantSink(target(urlOf(qdrant.server), name, options));

      expect(await copy({ from: memorySource([{ id: 1 }, { id: 404 }]), to })).toMatchObject({
        written: 1,
        rejected: 0,
        notices: [{ code: "unknown_ids_skipped", count: 1 }],
      });
      expect(await qdrant.points(name)).toEqual(OLD.slice(1));
    });

    it("defers indexing and restores it, also after a failure or an abort", async () => {
      const name = await qdrant.create({
        vectors: { size: 2, distance: "Dot" },
        optimizers_config: { indexing_threshold: 1234 },
      });
      const threshold = async (of = name) =>
        (await qdrant.official.getCollection(of)).config.optimizer_config.indexing_threshold;
      const controller = new AbortController();
      const during = [];
      async function* rows(last) {
        yield* simpleRows(2);
        during.push(await threshold());
        yield last();
      }

      for (const last of [() => simpleRows(1)[0], () => BAD_ROW, () => controller.abort()]) {
        await write(rows(last), name, { defer_indexing: true, signal: controller.signal }).catch(() => {});
        expect(await threshold()).toBe(1234);
      }
      expect(during).toEqual([0, 0, 0]);

      const fresh = qdrant.name();
      await write(simpleRows(2), fresh, { defer_indexing: true, create_collection: true });
      expect(await threshold(fresh)).toBe(await threshold(await qdrant.create()));
    });

    it("routes rows by shard_key_field, and writes to every key of a selector", async () => {
      const name = qdrant.name();
      const rows = range(100, (at) => ({ id: at >> 1, vector: [1, 1], tenant: at % 2 ? 7 : "7" }));
      await write(rows, name, { shard_key_field: "tenant", create_collection: true, batch_size: 8 });
      await write([{ id: 99, vector: [1, 1] }], name, {
        shard_key_selector: "7, north",
        create_collection: true,
      });
      await write([{ id: 0, b: 1 }], name, { shard_key_selector: "7", operation: "set_payload" });

      const counts = await Promise.all(
        [7, "7", "north"].map(async (shard_key) => (await qdrant.points(name, { shard_key })).length),
      );
      expect(counts).toEqual([51, 50, 1]);
      expect((await qdrant.points(name, { shard_key: 7 }))[0].payload).toEqual({ tenant: 7, b: 1 });
      await expect(write([{ ...rows[0], tenant: "x" }], name, { shard_key_field: "tenant" })).rejects.toThrow(
        /Row 1, column "tenant": .*no shard key "x"/,
      );
      await expect(write(rows, name, { shard_key_selector: "7, x" })).rejects.toMatchObject({
        code: "invalid_option",
        written: 0,
      });
    });
  });
});
