import type { JsonObject } from "../../values/value.ts";
import { type CollectionDescription, strictLimits } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { compareIds, type PointId, type ShardKey } from "../point.ts";
import { hasCode, ifWithheld } from "../server-error.ts";
import type { Range } from "./scroll-position.ts";

const SAMPLES_PER_RANGE = 64;
const MAX_SAMPLES = 20_000;

export interface RangeRequest {
  collection: string;
  /** Undefined when the key may read points but not the collection's config. */
  description: CollectionDescription | undefined;
  /** Undefined without custom sharding. */
  shardKeys: ShardKey[] | undefined;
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
  const { shardKeys: keys, partitions, from, to } = request;
  if (partitions === 1 || keys?.length === 0) return [{ shard_keys: keys, from, to }];
  if (!keys) return cutRange(api, request, partitions, undefined);

  const ranges: Range[] = [];
  for (const [index, key] of keys.entries()) {
    const share = Math.max(1, Math.floor((partitions + index) / keys.length));
    ranges.push(...(await cutRange(api, request, share, key)));
  }
  return ranges;
}

/** Random ids. There are none if the server is too old for that, or if strict mode or a gateway refuses it. */
export async function sampleIds(
  api: QdrantApi,
  collection: string,
  request: Parameters<QdrantApi["sampleIds"]>[1],
): Promise<PointId[]> {
  const ids = await api
    .sampleIds(collection, request)
    .catch((error: unknown) => (hasCode(error, "refused", "too_large") ? undefined : ifWithheld(error)));
  return ids ?? [];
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

  const sample = count > 1 ? await sampleIds(api, collection, { filter, shardKey, limit }) : [];
  const inside = (id: PointId) =>
    (from === undefined || compareIds(id, from) >= 0) && (to === undefined || compareIds(id, to) < 0);
  const ids = [...new Set(sample)].filter(inside).sort(compareIds);

  const quantiles = Array.from({ length: count }, (_, index) => Math.floor((index * ids.length) / count));
  const cuts = [...new Set(quantiles)].slice(1).map((at) => ids[at]);
  const shard_keys = shardKey === undefined ? undefined : [shardKey];
  return [from, ...cuts].map((start, index) => ({ shard_keys, from: start, to: cuts[index] ?? to }));
}
