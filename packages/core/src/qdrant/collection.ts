import type { Schema } from "apache-arrow";
import { parseJson } from "../values/parse-json.ts";
import { stringifyJson } from "../values/stringify-json.ts";
import { isRecord, type Json, type JsonObject } from "../values/value.ts";
import { VecferryError } from "../vecferry-error.ts";
import type { QdrantApi } from "./connection.ts";
import type { ShardKey, VectorKind } from "./point.ts";
import type { ShardKeyLayout } from "./shard-layout.ts";

/** All that it takes to create a collection again. Exports store it, so it has a version. */
export type CollectionDescription = {
  version: 1;
  /** The body of Qdrant's "create collection" call, and the `read_fan_out_*` settings that only an update takes. */
  config: JsonObject;
  /** By payload key: an index type, or its parameters. */
  payload_indexes: JsonObject;
  shard_keys: ShardKey[];
  /** For those keys whose numbers of shards or replicas are not the collection's. */
  shard_key_layouts?: ({ shard_key: ShardKey } & Partial<ShardKeyLayout>)[];
  /** The fields of the server's answer that gRPC could not decode. */
  undecoded_fields?: string[];
};

export interface VectorSpec {
  kind: VectorKind;
  /** Its entry in the config. */
  params: JsonObject;
}

const METADATA_KEY = "vecferry:qdrant:collection";

/** The key in a collection's own metadata under which an overwrite lists the aliases that follow its name. */
export const FOLLOWING_ALIASES_KEY = "vecferry_following_aliases";

/** The object at `key`, or an empty one. */
export function section(object: JsonObject | undefined, key: string): JsonObject {
  const value = object?.[key];
  return isRecord(value) ? (value as JsonObject) : {};
}

export async function describeCollection(api: QdrantApi, collection: string): Promise<CollectionDescription> {
  const info = await api.collectionInfo(collection);
  const { params: _params, optimizer_config, metadata: _metadata, ...settings } = section(info, "config");
  const params = section(section(info, "config"), "params");

  const config = withoutNulls({
    ...params,
    ...settings,
    optimizers_config: optimizer_config ?? null,
  }) as JsonObject;
  const { [FOLLOWING_ALIASES_KEY]: _aliases, ...metadata } = section(section(info, "config"), "metadata");
  if (Object.keys(metadata).length > 0) config.metadata = metadata;

  const indexes = Object.entries(section(info, "payload_schema")).map(([key, index]) => {
    const { params, data_type } = index as JsonObject;
    return [key, withoutNulls(params ?? data_type ?? null)];
  });

  const layouts = config.sharding_method === "custom" ? [...(await api.shardKeyLayouts(collection))] : [];
  layouts.sort(([left], [right]) => (`${typeof left}${left}` < `${typeof right}${right}` ? -1 : 1));
  const ownLayouts = layouts
    .map(([shard_key, { shards_number, replication_factor }]) => ({
      shard_key,
      ...(shards_number !== config.shard_number && { shards_number }),
      ...(replication_factor !== config.replication_factor && { replication_factor }),
    }))
    .filter((layout) => Object.keys(layout).length > 1);

  return {
    version: 1,
    config,
    payload_indexes: Object.fromEntries(indexes),
    shard_keys: layouts.map(([key]) => key),
    ...(ownLayouts.length > 0 && { shard_key_layouts: ownLayouts }),
    ...(Array.isArray(info.undecoded_fields) && { undecoded_fields: info.undecoded_fields.map(String) }),
  };
}

/** What a shard key has of its own. For the rest it follows the collection. */
export function layoutOf(
  { shard_key_layouts = [] }: CollectionDescription,
  key: ShardKey,
): Partial<ShardKeyLayout> {
  const { shard_key: _key, ...layout } = shard_key_layouts.find(({ shard_key }) => shard_key === key) ?? {};
  return layout;
}

function withoutNulls(json: Json): Json {
  if (!isRecord(json)) return json;
  const entries = Object.entries(json as JsonObject).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.map(([key, value]) => [key, withoutNulls(value)]));
}

/** The vectors of a config, by name. */
export function vectorSpecs(config: JsonObject): Map<string, VectorSpec> {
  const vectors = section(config, "vectors");
  const unnamed = Object.values(vectors).some((value) => !isRecord(value));
  const dense = Object.entries(unnamed ? { "": vectors } : vectors) as [string, JsonObject][];
  const sparse = Object.entries(section(config, "sparse_vectors")) as [string, JsonObject][];

  const specs: [string, VectorSpec][] = [
    ...dense.map(([name, params]): [string, VectorSpec] => [
      name,
      { kind: params.multivector_config ? "multi" : "dense", params },
    ]),
    ...sparse.map(([name, params]): [string, VectorSpec] => [name, { kind: "sparse", params }]),
  ];
  // gRPC gives the names in any order, and a schema must be the same each time.
  return new Map(specs.sort(([left], [right]) => (left < right ? -1 : 1)));
}

/** The config with exactly these vectors. */
export function withVectors(config: JsonObject, specs: ReadonlyMap<string, VectorSpec>): JsonObject {
  const paramsOf = (sparse: boolean) =>
    [...specs]
      .filter(([, { kind }]) => (kind === "sparse") === sparse)
      .map(([name, { params }]) => [name, params] as const);
  const [dense, sparse] = [paramsOf(false), paramsOf(true)];
  const { sparse_vectors: _replaced, ...others } = config;

  const vectors = dense.length === 1 && dense[0]?.[0] === "" ? dense[0][1] : Object.fromEntries(dense);
  return { ...others, vectors, ...(sparse.length > 0 && { sparse_vectors: Object.fromEntries(sparse) }) };
}

/** The limits of strict mode; none when it is off. */
export function strictLimits({ config }: CollectionDescription): JsonObject {
  const strict = section(config, "strict_mode_config");
  return strict.enabled === true ? strict : {};
}

export function isCustomSharded({ config }: CollectionDescription): boolean {
  return config.sharding_method === "custom";
}

/** Schema metadata that carries a description along with the rows. */
export function descriptionMetadata(description: CollectionDescription): Map<string, string> {
  return new Map([[METADATA_KEY, stringifyJson(description)]]);
}

/** The collection that a schema's rows came from, if they came from one. */
export function describedCollection(schema: Schema): CollectionDescription | undefined {
  const text = schema.metadata.get(METADATA_KEY);
  if (text === undefined) return undefined;

  const description = parseJson(text) as JsonObject;
  if (description.version === 1) return description as CollectionDescription;
  throw new VecferryError(
    "unsupported",
    `The input describes its collection in format version ${description.version}; upgrade vecferry to read it.`,
  );
}
