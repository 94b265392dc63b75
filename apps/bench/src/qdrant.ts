import { deepStrictEqual, equal } from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import type { QdrantClient } from "@qdrant/js-client-rest";
import { startQdrant } from "@vecferry/testkit";
import { writeQdrant } from "@vecferry/writer-grpc";
import { restClient } from "./official.ts";
import { overSlowLink } from "./over-slow-link.ts";
import type { Bench, Contender, Usage } from "./scenario.ts";
import { points, type Workload } from "./workloads.ts";

export interface Collection {
  name: string;
  workload: Workload;
  /** The addresses that contenders use. */
  httpUrl: string;
  grpcUrl: string;
  /** A direct connection, for setting up and checking. */
  admin: QdrantClient;
  /** The server's process. */
  pid?: number;
}

/** Starts a server, behind a link with that round trip if `delayMs` is given, and names a collection on it. */
export async function startCollection(
  bench: Bench,
  workload: Workload,
  delayMs?: number,
): Promise<Collection> {
  const server = await startQdrant({ version: "1.16.3" });
  bench.defer(() => server.stop());

  const reach = (url: string) => (delayMs ? overSlowLink(bench, url, delayMs) : url);
  return {
    name: "bench",
    workload,
    httpUrl: await reach(server.httpUrl),
    grpcUrl: await reach(server.grpcUrl),
    admin: restClient(server.httpUrl),
    pid: server.pid,
  };
}

export async function recreate({ admin, name, workload }: Collection): Promise<void> {
  await admin.deleteCollection(name);
  await admin.createCollection(name, workload.config);
}

export async function fill(collection: Collection, count: number): Promise<void> {
  await recreate(collection);
  await writeQdrant(points(collection.workload, count), {
    qdrant_url: collection.grpcUrl,
    collection_name: collection.name,
    batch_size: 256,
  });
  // The server flushes to disk every five seconds.
  await delay(6000);
}

/** A contender that fills the empty collection with the workload's first `count` points. */
export function writing(
  target: Collection,
  name: string,
  role: Contender["role"],
  count: number,
  write: () => Promise<unknown>,
): Contender {
  return {
    name,
    role,
    points: count,
    before: () => recreate(target),
    run: async () => ((await write()) as { usage?: Usage } | undefined)?.usage,
    async check() {
      await checkPoints(target, count);
      await target.admin.deleteCollection(target.name);
    },
  };
}

/** Checks the count, and every value of a hundred points spread over the ids. */
export async function checkPoints({ admin, name, workload }: Collection, count: number): Promise<void> {
  equal((await admin.count(name, { exact: true })).count, count);

  const ids = Array.from({ length: 100 }, (_, index) => Math.floor((index * (count - 1)) / 99));
  for (const { id, vector, payload } of await admin.retrieve(name, { ids, with_vector: true })) {
    const stored = JSON.parse(JSON.stringify(vector), (_, value) =>
      typeof value === "number" ? Math.fround(value) : value,
    );
    deepStrictEqual({ id, vector: stored, payload }, workload.point(Number(id)));
  }
}
