import { equal } from "node:assert/strict";
import { scan } from "@vecferry/core";
import { qdrantSource } from "@vecferry/reader-grpc";
import { grpcLocator, vecferry } from "../command.ts";
import { type Collection, checkPoints, fill, startCollection, writing } from "../qdrant.ts";
import type { Contender, Scenario, Target } from "../scenario.ts";
import { USUAL } from "../workloads.ts";

/** Reads a collection as `sync` does, with the command's pages, and throws the batches away. */
async function read({ grpcUrl, name }: Collection): Promise<number> {
  const pages = { page_size: 1024, page_bytes: 1024 * 1024 };
  const source = qdrantSource({ endpoint: grpcUrl, collection: name, with_vectors: true, ...pages });

  let rows = 0;
  for await (const batch of scan(source, { shape: "lossless", forCopy: true })) rows += batch.numRows;
  return rows;
}

/** Makes 1% of the target's points differ: a third of them are missing, a third changed, and a third extra. */
async function drift({ admin, name, workload }: Collection, count: number): Promise<void> {
  const ids = Array.from({ length: Math.floor(count / 300) }, (_, index) => index * 300);
  await admin.delete(name, { points: ids, wait: true });
  await admin.setPayload(name, { points: ids.map((id) => id + 150), payload: { stale: true }, wait: true });

  for (let start = 0; start < ids.length; start += 500) {
    const points = ids.slice(start, start + 500).map((id) => workload.point(count + id));
    await admin.upsert(name, { points, wait: true });
  }
}

export const sync: Scenario = {
  name: "sync",
  title: "A pass of sync in which 1% of the points differ, which is the pause in writes of a migration",
  async setUp(bench) {
    const count = Math.round(100_000 * bench.scale);
    const [source, target] = [await startCollection(bench, USUAL), await startCollection(bench, USUAL)];
    await Promise.all([fill(source, count), fill(target, count)]);
    const server = (collection: Collection) => grpcLocator({ ...collection, name: "" });

    const pass: Contender = {
      name: "vecferry sync --all --delete",
      role: "ours",
      points: count,
      before: () => drift(target, count),
      run: async () => (await vecferry("sync", server(source), server(target), "--all", "--delete")).usage,
      async check() {
        await checkPoints(target, count);
        const filter = { must: [{ key: "stale", match: { value: true } }] };
        equal((await target.admin.count(target.name, { filter, exact: true })).count, 0);
      },
    };

    const reading = (name: string, readBoth: () => Promise<number[]>): Contender => ({
      name,
      role: "ceiling",
      points: count,
      async run() {
        for (const rows of await readBoth()) equal(rows, count);
      },
      check: async () => {},
    });
    const readers = [
      reading("reading both sides at once", () => Promise.all([read(source), read(target)])),
      reading("reading one side after the other", async () => [await read(source), await read(target)]),
    ];

    const empty = { ...target, name: "copy" };
    const copy = writing(empty, "vecferry copy, the pause without sync", "ours", count, () =>
      vecferry("copy", grpcLocator(source), grpcLocator(empty)),
    );

    const against = ({ name }: Contender): Target => ({
      label: `time of a pass, against ${name}`,
      unit: "x",
      atMost: 1.2,
      value: (result) => result(name).pointsPerSecond / result(pass.name).pointsPerSecond,
    });
    return { contenders: [pass, ...readers, copy], targets: readers.map(against) };
  },
};
