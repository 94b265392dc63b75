import { isRecord, type Json, type JsonObject } from "../../../values/value.ts";
import {
  type CollectionDescription,
  section,
  type VectorSpec,
  vectorSpecs,
  withVectors,
} from "../../collection.ts";
import { type Point, type Vector, vectorKind } from "../../point.ts";
import { type Mapping, storedName } from "../mapping/mapping.ts";
import type { WriteOptions } from "../options.ts";

/** What a collection that a job creates is modelled on. */
export type Model = {
  description: CollectionDescription;
  /** The rows came from it, so its vectors are theirs. Otherwise it is the collection being replaced. */
  isSource: boolean;
  /** Its shard keys are those of the collection being replaced, which stay however the rows are routed. */
  keepsShardKeys?: boolean;
};

const EMPTY: CollectionDescription = { version: 1, config: {}, payload_indexes: {}, shard_keys: [] };

/** The collection to create: the model, fitted to the first points, with the options on top. */
export function blueprint(
  model: Model | undefined,
  sample: readonly Point[],
  mapping: Mapping,
  options: WriteOptions,
): CollectionDescription {
  const base = model?.description ?? EMPTY;
  const { payload_indexes, ...overrides } = options.collection_config ?? {};
  const rename = (name: string) => storedName(options, name);
  const sourceName = (name: string) => rename(name === "" ? (options.vector_name ?? "") : name);

  const modelled = new Map(
    [...vectorSpecs(base.config)].map(([name, spec]) => [model?.isSource ? sourceName(name) : name, spec]),
  );
  const seen = observedVectors(sample);
  const fits = [...seen].every(
    ([name, { kind, params }]) =>
      modelled.get(name)?.kind === kind && modelled.get(name)?.params.size === params.size,
  );

  const specs = new Map<string, VectorSpec>(fits ? modelled : []);
  for (const [name, spec] of seen) {
    const known = modelled.get(name);
    specs.set(
      name,
      known?.kind === spec.kind ? { kind: spec.kind, params: { ...known.params, ...spec.params } } : spec,
    );
  }
  for (const { name, kind } of mapping.vectors) {
    if (kind === "sparse" && !specs.has(rename(name))) specs.set(rename(name), { kind, params: {} });
  }
  for (const [name, { kind, params }] of vectorSpecs(overrides)) {
    specs.set(name, {
      kind: specs.get(name)?.kind ?? kind,
      params: merge(specs.get(name)?.params, params) as JsonObject,
    });
  }

  const explicit = vectorSpecs(overrides);
  for (const [name, { kind, params }] of specs) {
    const distance = explicit.get(name)?.params.distance ?? options.distance ?? params.distance ?? "Cosine";
    if (kind !== "sparse") specs.set(name, { kind, params: { ...params, distance } });
  }

  const keyed =
    options.shard_key_selector !== undefined || sample.some(({ shardKey }) => shardKey !== undefined);
  const dropsKeys = options.shard_key_field === null && !keyed;
  const sharding: JsonObject = keyed
    ? { sharding_method: "custom" }
    : dropsKeys
      ? { sharding_method: "auto" }
      : {};
  const config = withVectors(merge({ ...base.config, ...sharding }, overrides) as JsonObject, specs);
  const routesAnew = Boolean(options.shard_key_selector || options.shard_key_field);
  const keepsKeys = config.sharding_method === "custom" && (model?.keepsShardKeys || !routesAnew);

  return {
    version: 1,
    config,
    payload_indexes:
      payload_indexes === null
        ? {}
        : (merge(base.payload_indexes, section(options.collection_config, "payload_indexes")) as JsonObject),
    shard_keys: keepsKeys ? base.shard_keys : [],
    // An option for the whole collection also holds for each of its keys.
    shard_key_layouts: (base.shard_key_layouts ?? []).map(
      ({ shard_key, shards_number, replication_factor }) => ({
        shard_key,
        ...(shards_number && overrides.shard_number === undefined && { shards_number }),
        ...(replication_factor && overrides.replication_factor === undefined && { replication_factor }),
      }),
    ),
  };
}

/** Overrides go key by key into objects; null removes a key. Kinds of quantization exclude each other. */
function merge(base: Json | undefined, overrides: Json): Json {
  if (!isRecord(overrides)) return overrides;

  const merged = new Map(isRecord(base) ? Object.entries(base as JsonObject) : []);
  for (const [key, value] of Object.entries(overrides as JsonObject)) {
    if (value === null) merged.delete(key);
    else merged.set(key, merge(key === "quantization_config" ? undefined : merged.get(key), value));
  }
  return Object.fromEntries(merged);
}

function specOf(vector: Vector): VectorSpec | undefined {
  const kind = vectorKind(vector);
  if ("indices" in vector) return { kind, params: {} };

  const size = Array.isArray(vector) ? vector[0]?.length : vector.length;
  if (!size) return undefined;
  return {
    kind,
    params: kind === "dense" ? { size } : { size, multivector_config: { comparator: "max_sim" } },
  };
}

/** For each name, the commonest kind and size, and the earliest among equals: one bad row must not decide. */
function observedVectors(sample: readonly Point[]): Map<string, VectorSpec> {
  const tallies = new Map<string, { name: string; spec: VectorSpec; count: number }>();

  for (const [name, vector] of sample.flatMap((point) => point.vectors)) {
    const spec = specOf(vector);
    if (!spec) continue;

    const key = `${spec.kind} ${spec.params.size} ${name}`;
    tallies.set(key, { name, spec, count: (tallies.get(key)?.count ?? 0) + 1 });
  }

  const commonestLast = [...tallies.values()].sort((left, right) => right.count - left.count).reverse();
  return new Map(commonestLast.map(({ name, spec }) => [name, spec]));
}
