import type { ShardKey } from "./point.ts";

/** How a shard key is laid out, in the words of Qdrant's "create shard key" call. */
export type ShardKeyLayout = { shards_number: number; replication_factor: number };

/** One copy of a shard, as the collection's cluster info lists it. */
export interface ShardReplica {
  shard_id: number;
  shard_key?: ShardKey | null;
}

/** Qdrant does not say what a shard key was created with, so this counts its shards and their replicas. */
export function shardKeyLayouts(replicas: readonly ShardReplica[]): Map<ShardKey, ShardKeyLayout> {
  const replicaCounts = new Map<ShardKey, Map<number, number>>();
  for (const { shard_id, shard_key } of replicas) {
    if (shard_key === undefined || shard_key === null) continue;

    const byShard = replicaCounts.get(shard_key) ?? new Map<number, number>();
    replicaCounts.set(shard_key, byShard.set(shard_id, (byShard.get(shard_id) ?? 0) + 1));
  }

  // A shard that is being moved has one replica more for a while, so the least count is the lasting one.
  return new Map(
    [...replicaCounts].map(([key, byShard]) => [
      key,
      { shards_number: byShard.size, replication_factor: Math.min(...byShard.values()) },
    ]),
  );
}
