import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { LOOPBACK } from "../servers/ports.ts";
import type { ClickHouseVersion } from "./older-versions.ts";
import { type ClickHouseOptions, type ClickHouseServer, startOwnServer } from "./start-clickhouse.ts";
import { startZooKeeper } from "./zookeeper.ts";

export interface ClickHouseClusterOptions extends ClickHouseOptions {
  version: ClickHouseVersion;
  /** 1 by default. */
  shards?: number;
  /** Of each shard; 2 by default. */
  replicas?: number;
}

export interface ClickHouseCluster {
  /** The name for `ON CLUSTER` and `Distributed`. The cluster `first_shard` has the first shard alone. */
  name: string;
  /** The replicas of the first shard, then those of the second. Each has the macros `shard` and `replica`. */
  nodes: ClickHouseServer[];
  stop(): Promise<void>;
}

const NAME = "test_cluster";

/** Starts ZooKeeper and real ClickHouse servers that know each other, all on 127.0.0.1. */
export async function startClickHouseCluster(options: ClickHouseClusterOptions): Promise<ClickHouseCluster> {
  const { shards = 1, replicas = 2, config = "" } = options;
  const zookeeper = await startZooKeeper();

  const starts = Array.from({ length: shards * replicas }, (_, index) =>
    startOwnServer({
      ...options,
      config: `${config}
        <zookeeper><node><host>${LOOPBACK}</host><port>${zookeeper.ports.client}</port></node></zookeeper>
        <distributed_ddl><path>/clickhouse/task_queue/ddl</path></distributed_ddl>
        <macros><shard>${Math.floor(index / replicas) + 1}</shard><replica>node${index + 1}</replica></macros>`,
    }),
  );

  async function stop(): Promise<void> {
    await Promise.allSettled(starts.map(async (start) => (await start).stop()));
    await zookeeper.stop();
  }

  try {
    const nodes = await Promise.all(starts);

    // The ports are known only now, so the servers learn of each other from a file that is added afterwards.
    const members = nodes.map(
      ({ ports }) => `<replica><host>${LOOPBACK}</host><port>${ports.tcp}</port></replica>`,
    );
    const shardList = Array.from({ length: shards }, (_, shard) => {
      const own = members.slice(shard * replicas, (shard + 1) * replicas);
      return `<shard><internal_replication>true</internal_replication>${own.join("")}</shard>`;
    });
    const clusters = `<${NAME}>${shardList.join("")}</${NAME}><first_shard>${shardList[0]}</first_shard>`;

    for (const { folder, sql } of nodes) {
      await mkdir(join(folder, "config.d"));
      await writeFile(
        join(folder, "config.d", "clusters.xml"),
        `<clickhouse><remote_servers>${clusters}</remote_servers></clickhouse>`,
      );
      await sql("SYSTEM RELOAD CONFIG");
    }
    return { name: NAME, nodes, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
