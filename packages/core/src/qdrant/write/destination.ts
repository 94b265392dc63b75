import { optionError } from "../../options/parse-options.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { valueError } from "../../values/value-error.ts";
import {
  type CollectionDescription,
  describeCollection,
  isCustomSharded,
  strictLimits,
  vectorSpecs,
} from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { type Point, type ShardKey, sumOfSquares } from "../point.ts";
import { tolerate } from "../server-error.ts";
import { blueprint } from "./blueprint.ts";
import type { JobState } from "./job-state.ts";
import type { Mapping } from "./mapping.ts";
import { createPointRules } from "./point-rules.ts";
import type { PointRules } from "./row-to-point.ts";
import { createCollection, indexingThreshold, setIndexingThreshold } from "./target.ts";
import type { Writer } from "./wire.ts";

/** The collection that a task writes to, as it really is. */
export interface Destination {
  rules: PointRules;
  /** The most points that strict mode lets one request have. */
  maxPoints: number;
  /** The shard keys that a point goes to. Throws a value error if it has no place. */
  route(point: Point): ShardKey[] | undefined;
  /** Creates those of the keys that the collection lacks. */
  ensureKeys(keys: readonly ShardKey[] | undefined): Promise<unknown>;
}

export function createDestination(
  writer: Writer,
  api: QdrantApi,
  state: JobState,
  description: CollectionDescription,
): Destination {
  const { shard_key_selector: selector, shard_key_field, create_collection } = writer.options;
  const custom = isCustomSharded(description);
  const keys = new Map(
    description.shard_keys.map((key): [ShardKey, Promise<unknown>] => [key, Promise.resolve()]),
  );
  const column = shard_key_field ?? "shard_key";

  const refusal = (key: ShardKey) => {
    if (keys.has(key) || state.create || create_collection) return undefined;
    return `the collection has no shard key ${stringifyJson(key)} (it has ${stringifyJson([...keys.keys()].slice(0, 20))}); create it, or set create_collection`;
  };

  // Qdrant would write to the known keys of a selector and then fail.
  const problem = selector?.map(refusal).find((reason) => reason !== undefined);
  if (problem) throw optionError(`Option "shard_key_selector": ${problem}.`);

  const { upsert_max_batchsize, write_rate_limit } = strictLimits(description);
  return {
    rules: createPointRules(description),
    maxPoints: Math.min(Number(upsert_max_batchsize ?? Infinity), Number(write_rate_limit ?? Infinity)),

    route({ shardKey }) {
      if (selector || (!custom && shardKey === undefined)) return selector;
      if (shardKey === undefined) {
        throw valueError(
          "the collection has custom sharding, and the row has no shard key; set shard_key_field or shard_key_selector",
          column,
        );
      }

      const reason = custom
        ? refusal(shardKey)
        : "the collection has no custom sharding; to drop the keys, and merge points that share an id, set an empty shard_key_field";
      if (reason) throw valueError(reason, column);
      return [shardKey];
    },

    async ensureKeys(wanted = []) {
      for (const key of wanted) {
        if (!keys.has(key))
          keys.set(key, api.createShardKey(state.collection, key).catch(tolerate("already_exists")));
        await keys.get(key);
      }
    },
  };
}

export interface Created {
  description: CollectionDescription;
  /** The indexing threshold that it had before `defer_indexing`. */
  threshold?: number;
  warning?: string;
}

/** Creates the job's collection to fit the first points, unless another task has just done so. */
export async function createFromSample(
  writer: Writer,
  api: QdrantApi,
  state: JobState,
  mapping: Mapping,
  sample: readonly Point[],
): Promise<Created> {
  const { options } = writer;
  await createCollection(api, state.collection, blueprint(state.model, sample, mapping, options));

  const description = await describeCollection(api, state.collection);
  if (options.defer_indexing) await setIndexingThreshold(api, state.collection, 0);

  const specs = vectorSpecs(description.config);
  const defaulted =
    mapping.pointShape && !state.model && !options.distance && !options.collection_config?.vectors;
  const scaled = sample.some(({ vectors }) =>
    vectors.some(
      ([name, vector]) =>
        specs.get(name)?.params.distance === "Cosine" &&
        vector instanceof Float32Array &&
        Math.abs(sumOfSquares(vector) - 1) > 1e-3,
    ),
  );
  const warning = `"${writer.collection}" is created with the distance Cosine, which scales these vectors to length 1. To keep them as they are, set distance to Dot or Euclid.`;

  return {
    description,
    threshold: indexingThreshold(description) || undefined,
    warning: defaulted && scaled ? warning : undefined,
  };
}
