import type { JsonObject } from "../../values/value.ts";
import { type CollectionDescription, isCustomSharded, strictLimits } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { compareIds, type PointId, type ShardKey } from "../point.ts";
import type { Range } from "./scroll.ts";

const SAMPLES_PER_RANGE = 64;
const MAX_SAMPLES = 20_000;

export interface RangeRequest {
  collection: string;
  /** Undefined when the key may read points but not the collection's config. */
  description: CollectionDescription | undefined;
  partitions: number;
  filter?: JsonObject;
  from?: PointId;
  to?: PointId;
}

/**
 * Cuts the ids into ranges of about equal size, at the quantiles of a random sample. The outer ranges are open,
 * so together they cover every point whatever the sample was. One id may exist under two shard keys, and a
 * scroll over both returns only one, so each key is scrolled by itself.
 */
export async function planRanges(api: QdrantApi, request: RangeRequest): Promise<Range[]> {
  const { description, partitions, from, to } = request;
  const keys = description && isCustomSharded(description) ? description.shard_keys : undefined;
  if (partitions === 1 || keys?.length === 0) return [{ shard_keys: keys, from, to }];
  if (!keys) return cutRange(api, request, partitions, undefined);

  const ranges: Range[] = [];
  for (const [index, key] of keys.entries()) {
    const share = Math.max(1, Math.floor((partitions + index) / keys.length));
    ranges.push(...(await cutRange(api, request, share, key)));
  }
  return ranges;
}

async function cutRange(
  api: QdrantApi,
  request: RangeRequest,
  count: number,
  shardKey: ShardKey | undefined,
): Promise<Range[]> {
  const { collection, description, filter, from, to } = request;
  const allowed = Number((description && strictLimits(description).max_query_limit) ?? MAX_SAMPLES);
  const limit = Math.min(count * SAMPLES_PER_RANGE, MAX_SAMPLES, allowed);

  const sample = count > 1 ? await api.sampleIds(collection, { filter, shardKey, limit }) : [];
  const inside = (id: PointId) =>
    (from === undefined || compareIds(id, from) >= 0) && (to === undefined || compareIds(id, to) < 0);
  const ids = [...new Set(sample)].filter(inside).sort(compareIds);

  const quantiles = Array.from({ length: count }, (_, index) => Math.floor((index * ids.length) / count));
  const cuts = [...new Set(quantiles)].slice(1).map((at) => ids[at]);
  const shard_keys = shardKey === undefined ? undefined : [shardKey];
  return [from, ...cuts].map((start, index) => ({ shard_keys, from: start, to: cuts[index] ?? to }));
}
