import type { JsonObject } from "../../values/value.ts";
import { type CollectionDescription, describeCollection, section } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { tolerate } from "../server-error.ts";

/** Qdrant's own default, for when a job cannot know the server's. */
export const DEFAULT_INDEXING_THRESHOLD = 10_000;

export function findCollection(
  api: QdrantApi,
  collection: string,
): Promise<CollectionDescription | undefined> {
  return describeCollection(api, collection).catch(tolerate("not_found"));
}

/**
 * Creates a collection with its shard keys and indexes. Tasks race to do so and requests are retried, so what
 * exists already is no error. Strict mode waits for `finishCollection`: its limits would throttle the load.
 */
export async function createCollection(
  api: QdrantApi,
  collection: string,
  description: CollectionDescription,
): Promise<void> {
  const { strict_mode_config: _later, ...config } = description.config;
  await api.createCollection(collection, config).catch(tolerate("already_exists"));

  for (const key of description.shard_keys)
    await api.createShardKey(collection, key).catch(tolerate("already_exists"));
  await createIndexes(api, collection, description.payload_indexes);
}

async function createIndexes(api: QdrantApi, collection: string, indexes: JsonObject): Promise<void> {
  for (const [field, schema] of Object.entries(indexes))
    await api.createPayloadIndex(collection, field, schema);
}

/** Gives a created collection what it still lacks: strict mode, and any index that a killed job left undone. */
export async function finishCollection(
  api: QdrantApi,
  collection: string,
  wanted: CollectionDescription,
  actual: CollectionDescription,
): Promise<void> {
  const missing = Object.entries(wanted.payload_indexes).filter(
    ([field]) => !Object.hasOwn(actual.payload_indexes, field),
  );
  await createIndexes(api, collection, Object.fromEntries(missing));

  const { strict_mode_config } = wanted.config;
  if (strict_mode_config) await api.updateCollection(collection, { strict_mode_config });
}

export function indexingThreshold({ config }: CollectionDescription): number | undefined {
  const threshold = section(config, "optimizers_config").indexing_threshold;
  return threshold === undefined ? undefined : Number(threshold);
}

/** Zero switches index building off. */
export function setIndexingThreshold(api: QdrantApi, collection: string, threshold: number): Promise<void> {
  return api.updateCollection(collection, { optimizers_config: { indexing_threshold: threshold } });
}
