import { stringifyJson } from "../../../values/stringify-json.ts";
import { isRecord, type Json, type JsonObject, WholeFloat } from "../../../values/value.ts";
import { type CollectionDescription, layoutOf } from "../../collection.ts";

/** Settings by their dotted paths, such as `hnsw_config.m`. Equal settings have equal text, on either transport. */
export type FlatSettings = Map<string, string>;

const ON_BY_DEFAULT = /^on_disk_payload$|^payload_indexes\..*\.(lookup|range|lowercase|enable_hnsw)$/;

export function flatten(settings: JsonObject, prefix = "", flat: FlatSettings = new Map()): FlatSettings {
  for (const [key, value] of Object.entries(settings)) {
    if (isRecord(value)) flatten(value as JsonObject, `${prefix}${key}.`, flat);
    else flat.set(prefix + key, settingText(value));
  }
  return flat;
}

function settingText(value: Json): string {
  if (Array.isArray(value))
    return stringifyJson(value.every((item) => typeof item === "string") ? value.toSorted() : value);
  if (typeof value === "string") return value;

  // Some fractions are a float32 on one transport and a double on the other.
  const number = value instanceof WholeFloat ? value.value : value;
  return String(
    typeof number === "number" && !Number.isInteger(number) ? Number(number.toPrecision(6)) : number,
  );
}

/** Qdrant takes an index's type alone, and one language alone for its stop words. */
function fullIndex(index: Json): JsonObject {
  if (!isRecord(index)) return { type: index };

  const { stopwords } = index as JsonObject;
  return {
    ...(index as JsonObject),
    ...(typeof stopwords === "string" && { stopwords: { languages: [stopwords] } }),
  };
}

export function flatIndex(index: Json): FlatSettings {
  return flatten(fullIndex(index));
}

/** Every setting of a collection, with its payload indexes and the layout of each shard key. */
export function flatSettings(description: CollectionDescription): FlatSettings {
  const { config, payload_indexes, shard_keys } = description;
  const flat = flatten(config);

  for (const [field, index] of Object.entries(payload_indexes))
    flatten(fullIndex(index), `payload_indexes.${field}.`, flat);
  for (const key of shard_keys) {
    const usual = { shards_number: config.shard_number, replication_factor: config.replication_factor };
    const layout = Object.entries({ ...usual, ...layoutOf(description, key) }).filter(
      ([, value]) => value !== undefined,
    );
    flatten(Object.fromEntries(layout) as JsonObject, `shard_keys.${stringifyJson(key)}.`, flat);
  }

  return new Map([...flat].filter(([path, text]) => !isRedundant(path, text)));
}

/** Whether a setting means the same as none. One transport or version spells it out where another does not. */
function isRedundant(path: string, text: string): boolean {
  if (path.startsWith("metadata.")) return false;
  // gRPC gives a renamed field under its old name too.
  if (path.includes(".deprecated_")) return true;

  if (text === "false") return !ON_BY_DEFAULT.test(path);
  return text === "auto" || text === "[]" || /\.(datatype=float32|modifier=none)$/.test(`${path}=${text}`);
}
