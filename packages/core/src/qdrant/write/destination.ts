import { optionError } from "../../options/parse-options.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { valueError } from "../../values/value-error.ts";
import { type CollectionDescription, isCustomSharded, strictLimits } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import type { Point, ShardKey } from "../point.ts";
import type { JobState } from "./job-state.ts";
import { resolveMapping } from "./mapping/mapping.ts";
import type { PointRules } from "./mapping/row-to-vectors.ts";
import { createPointRules } from "./point-rules.ts";
import { blueprint } from "./settings/blueprint.ts";
import { createShardKey } from "./settings/create-collection.ts";
import type { Writer } from "./writer.ts";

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
  const planned = blueprint(state.model, [], resolveMapping(writer), writer.options);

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
        const without = state.create
          ? ", or an empty shard_key_field for a collection without shard keys"
          : "";
        throw valueError(
          `the collection has custom sharding, and the row has no shard key; set shard_key_field or shard_key_selector${without}`,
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
        if (!keys.has(key)) keys.set(key, createShardKey(api, state.collection, key, planned));
        await keys.get(key);
      }
    },
  };
}
