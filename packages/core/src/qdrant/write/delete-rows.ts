import type { Row } from "../../values/value.ts";
import { describeCollection, strictLimits } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import type { PointId, ShardKey } from "../point.ts";
import { toId, toShardKey } from "./mapping/to-id.ts";
import type { Writer } from "./writer.ts";

const IDS_PER_REQUEST = 1000;

/** Deletes points that were read from the collection, each under its own shard key only. */
export async function deleteRows(
  { collection, options }: Writer,
  api: QdrantApi,
  stored: readonly Row[],
): Promise<void> {
  const idsByKey = new Map<ShardKey | undefined, PointId[]>();
  for (const { id, shard_key = null } of stored) {
    const key = shard_key === null ? undefined : toShardKey(shard_key);
    // The points of other shard keys are not this writer's, so no row of its source stands for them.
    if (key !== undefined && options.shard_key_selector?.includes(key) === false) continue;

    const ids = idsByKey.get(key) ?? [];
    ids.push(toId(id, "parse"));
    idsByKey.set(key, ids);
  }
  if (idsByKey.size === 0) return;

  const { write_rate_limit = Infinity } = strictLimits(await describeCollection(api, collection));
  const size = Math.min(IDS_PER_REQUEST, Number(write_rate_limit));

  for (const [shardKey, ids] of idsByKey) {
    for (let start = 0; start < ids.length; start += size)
      await api.deletePoints(collection, {
        ids: ids.slice(start, start + size),
        shardKey,
        ordering: options.ordering,
      });
  }
}
