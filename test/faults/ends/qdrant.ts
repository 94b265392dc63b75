import { setTimeout as sleep } from "node:timers/promises";
import { QdrantClient } from "@qdrant/js-client-rest";
import { type QdrantServer, startQdrant, startQdrantCluster } from "@vecferry/testkit";
import { expect } from "vitest";
import { DIMENSIONS, normalise, OLD_ROWS, ROWS, type Row } from "../rows.ts";
import type { Schedule, Side } from "../schedule/schedule.ts";
import { borrow } from "./server-pool.ts";
import type { Defer, Target, TestStore } from "./test-store.ts";

/** Small collections are quick to create, and a cluster notices a dead node sooner. */
const SETTINGS = {
  QDRANT__STORAGE__WAL__WAL_CAPACITY_MB: "1",
  QDRANT__STORAGE__OPTIMIZERS__DEFAULT_SEGMENT_NUMBER: "1",
  QDRANT__CLUSTER__CONSENSUS__TICK_PERIOD_MS: "50",
};

const REPLICATED = { shard_number: 2, replication_factor: 3 };
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

function clientOf({ httpUrl }: QdrantServer): QdrantClient {
  return new QdrantClient({ url: httpUrl, checkCompatibility: false, headers: { connection: "close" } });
}

async function borrowNodes({ fault, side, qdrantVersion: version }: Schedule, own: Side, defer: Defer) {
  const options = { version, env: SETTINGS };
  if (fault === "node killed" && side === own) {
    return (await borrow(`cluster ${version}`, () => startQdrantCluster(options), defer)).nodes;
  }
  return [await borrow(`Qdrant ${version}`, () => startQdrant(options), defer)];
}

async function open(schedule: Schedule, side: Side, collection: string, defer: Defer) {
  const nodes = await borrowNodes(schedule, side, defer);
  const [entry, victim] = [nodes[0], nodes[schedule.variant % nodes.length]] as [QdrantServer, QdrantServer];
  const client = clientOf(entry);
  const sharding = nodes.length > 1 ? REPLICATED : {};

  const end: Omit<TestStore, "options"> = {
    locator: (host) => `${schedule[side]}://${host}/${collection}`,
    server: {
      url: schedule[side] === "qdrant+grpc" ? entry.grpcUrl : entry.httpUrl,
      carriesRows: ({ path }) => (side === "from" ? /\/scroll/i : /\/Upsert|\/points\?/).test(path),
      victim: { kill: victim.kill, restart: () => victim.restart().then(() => recovery(nodes)) },
    },
  };

  async function create(rows: readonly Row[]): Promise<void> {
    await client.createCollection(collection, {
      vectors: { size: DIMENSIONS, distance: "Dot" },
      ...sharding,
    });
    const points = rows.map(({ id, vector, ...payload }) => ({ id: id as number, vector, payload }));
    await client.upsert(collection, { points, wait: true });
  }
  return { end, nodes, client, sharding, create };
}

/** Waits until every node has caught up with the others, and every replica is in use again. */
async function recovery(nodes: readonly QdrantServer[]): Promise<void> {
  const settled = async (node: QdrantServer) => {
    const client = clientOf(node);
    for (const { name } of (await client.getCollections()).collections) {
      const { local_shards, remote_shards } = await client.collectionClusterInfo(name);
      if ([...local_shards, ...remote_shards].some(({ state }) => state !== "Active")) return false;
    }
    return true;
  };

  for (let attempt = 0; nodes.length > 1; attempt++) {
    if ((await Promise.all(nodes.map((node) => settled(node).catch(() => false)))).every(Boolean)) return;
    if (attempt === 600) throw new Error("The cluster did not recover.");
    await sleep(200);
  }
}

export async function qdrantSource(schedule: Schedule, defer: Defer): Promise<TestStore> {
  const { end, client, create } = await open(schedule, "from", "source", defer);
  if (!(await client.collectionExists("source")).exists) await create(ROWS);

  const asPoints = schedule.to.startsWith("qdrant") && !schedule.generatedIds;
  const options = { page_size: 40, partitions: schedule.split ? 3 : 1 };
  return { ...end, options: asPoints ? options : { ...options, payload_as: "columns" } };
}

export async function qdrantTarget(schedule: Schedule, defer: Defer): Promise<Target> {
  const name = `target_${schedule.seed}`;
  const { end, nodes, client, sharding, create } = await open(schedule, "to", name, defer);
  if (schedule.existing) await create(OLD_ROWS);

  const collections = async () =>
    (await client.getCollections()).collections
      .map((each) => each.name)
      .filter((each) => each.startsWith(name));
  defer(async () => {
    for (const collection of await collections()) await client.deleteCollection(collection);
  });

  async function readFrom(node: QdrantServer): Promise<Row[]> {
    if (!(await clientOf(node).collectionExists(name)).exists) return [];
    const { points } = await clientOf(node).scroll(name, { limit: 10_000, with_vector: true });

    // A generated id leaves the source's own in the payload.
    const rows = points.map(({ id, vector, payload }) => {
      const generated = schedule.generatedIds && !OLD_ROWS.some((old) => old.id === id);
      if (generated) expect(id).toMatch(UUID);
      return { ...payload, ...(!generated && { id }), vector };
    });
    return normalise(rows);
  }

  return {
    ...end,
    options: {
      batch_size: 40,
      concurrency: 2,
      distance: "Dot",
      ...(nodes.length > 1 && { collection_config: JSON.stringify(sharding) }),
      ...(schedule.generatedIds && { id_field: "" }),
    },

    async read() {
      await recovery(nodes);
      return readFrom(nodes[schedule.variant % nodes.length] as QdrantServer);
    },

    async removeNewRows() {
      if (!(await client.collectionExists(name)).exists) return;
      await client.delete(name, {
        filter: { must: [{ key: "n", range: { lte: ROWS.length } }] },
        wait: true,
      });
    },

    async leftovers() {
      const { aliases } = await client.getAliases();
      const inUse = aliases.find(({ alias_name }) => alias_name === name)?.collection_name ?? name;
      return (await collections()).filter((each) => each !== inUse);
    },
  };
}
