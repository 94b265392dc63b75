import type { JsonObject } from "../../../values/value.ts";
import { VecferryError } from "../../../vecferry-error.ts";
import { type CollectionDescription, describeCollection, layoutOf, section } from "../../collection.ts";
import type { QdrantApi } from "../../connection.ts";
import type { ShardKey } from "../../point.ts";
import { tolerate } from "../../server-error.ts";
import type { JobState } from "../job-state.ts";
import type { Mapping } from "../mapping/mapping.ts";
import { markerAlias } from "../staging-names.ts";
import type { Writer } from "../writer.ts";
import { blueprint } from "./blueprint.ts";
import { indexingThreshold, setIndexingThreshold } from "./indexing.ts";

const FAN_OUT_SETTINGS = ["read_fan_out_factor", "read_fan_out_delay_ms"];

export function findCollection(
  api: QdrantApi,
  collection: string,
): Promise<CollectionDescription | undefined> {
  return describeCollection(api, collection).catch(tolerate("not_found"));
}

function needsCluster(address: string): VecferryError {
  return new VecferryError(
    "unsupported",
    `Qdrant at ${address} runs without cluster mode, so it cannot have shard keys. Start it with cluster mode enabled (one node is enough), or drop the keys with an empty shard_key_field (--to shard_key_field=) and no shard_key_selector; points that share an id then become one.`,
  );
}

/** Refuses shard keys on a single node before anything is created, where the transport can ask. */
export async function requireCluster(
  writer: Writer,
  api: QdrantApi,
  state: JobState,
  mapping: Mapping,
): Promise<void> {
  const { config } = blueprint(state.model, [], mapping, writer.options);
  if (config.sharding_method !== "custom" && !writer.options.shard_key_field) return;

  const isCluster = await api.isCluster().catch(tolerate("permission_denied", "not_found", "unsupported"));
  if (isCluster === false) throw needsCluster(writer.client.address);
}

/**
 * Creates the job's collection with its shard keys and indexes. Tasks race to do so and requests are retried, so
 * what exists already is no error. `threshold` is the indexing threshold that it had before `defer_indexing`.
 */
export async function createJobCollection(
  { collection: target, options }: Writer,
  api: QdrantApi,
  { collection, existed, replaced }: JobState,
  wanted: CollectionDescription,
): Promise<{ description: CollectionDescription; threshold?: number }> {
  const config = Object.fromEntries(
    Object.entries(wanted.config).filter(([key]) => !FAN_OUT_SETTINGS.includes(key)),
  );
  // Strict mode would throttle the load. Its limits are there from the start, which tells a rerun to switch it on.
  if (config.strict_mode_config)
    config.strict_mode_config = { ...section(config, "strict_mode_config"), enabled: false };
  await api.createCollection(collection, config).catch(tolerate("already_exists"));

  if (collection !== target && !existed && !replaced) {
    // Without the marker, `clean` only takes more care than it needs to.
    await api.setAlias(markerAlias(collection, "first"), collection).catch(() => {});
  }
  await addMissingParts(api, collection, wanted);

  const description = await describeCollection(api, collection);
  if (options.defer_indexing) await setIndexingThreshold(api, collection, 0);
  return { description, threshold: indexingThreshold(description) || undefined };
}

/** Creates a shard key as `planned` lays it out. A single node refuses it, and then the useless collection is dropped. */
export async function createShardKey(
  api: QdrantApi,
  collection: string,
  key: ShardKey,
  planned: CollectionDescription,
): Promise<void> {
  try {
    await api.createShardKey(collection, key, layoutOf(planned, key)).catch(tolerate("already_exists"));
  } catch (error) {
    const address = /Qdrant at (\S+) answered .*Distributed mode disabled/s.exec(
      (error as Error).message,
    )?.[1];
    if (address === undefined) throw error;

    // It has no shard and can never get one, and a rerun that drops the keys would be refused by it.
    if ((await api.listShards(collection)).length === 0) await api.deleteCollection(collection);
    throw needsCluster(address);
  }
}

/** Adds what the create call does not take, as far as `actual` lacks it. Indexes come last, and points after them. */
export async function addMissingParts(
  api: QdrantApi,
  collection: string,
  wanted: CollectionDescription,
  actual?: CollectionDescription,
): Promise<void> {
  for (const key of wanted.shard_keys) {
    if (!actual?.shard_keys.includes(key)) await createShardKey(api, collection, key, wanted);
  }

  const fanOut = Object.entries(wanted.config).filter(
    ([key]) => FAN_OUT_SETTINGS.includes(key) && actual?.config[key] === undefined,
  );
  if (fanOut.length > 0) await api.updateCollection(collection, { params: Object.fromEntries(fanOut) });

  for (const [field, schema] of Object.entries(missingIndexes(wanted, actual)))
    await api.createPayloadIndex(collection, field, schema);
}

export function missingIndexes(wanted: CollectionDescription, actual?: CollectionDescription): JsonObject {
  const isMissing = ([field]: [string, unknown]) => !actual || !Object.hasOwn(actual.payload_indexes, field);
  return Object.fromEntries(Object.entries(wanted.payload_indexes).filter(isMissing));
}

/** Gives a created collection what it still lacks: strict mode, and whatever a killed run left undone. */
export async function finishCollection(
  api: QdrantApi,
  collection: string,
  wanted: CollectionDescription,
  actual: CollectionDescription,
): Promise<void> {
  await addMissingParts(api, collection, wanted, actual);

  const { strict_mode_config } = wanted.config;
  if (strict_mode_config) await api.updateCollection(collection, { strict_mode_config });
}
