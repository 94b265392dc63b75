import { isRecord, type Json, type JsonObject, optionError, type Value } from "@vecferry/core";
import {
  malformedAnswer,
  type PointId,
  type QdrantApi,
  type ReadConsistency,
  requireCompleted,
  type ShardKey,
  type ShardReplica,
  shardKeyLayouts,
} from "@vecferry/core/qdrant";
import type { HttpRequest, Requester } from "./requester.ts";

export function collectionPath(collection: string): string {
  // Servers and proxies resolve these as steps in the path, however they are encoded.
  if (collection === "." || collection === "..")
    throw optionError(`"${collection}" cannot be a collection's name.`);
  return `/collections/${encodeURIComponent(collection.toWellFormed())}`;
}

/** The query string that asks for a read consistency, or nothing. */
export function consistencyQuery(consistency: ReadConsistency | undefined): string {
  return consistency === undefined ? "" : `?consistency=${consistency}`;
}

type Members<T> = Record<string, T[] | undefined>;

export function httpApi(connection: Requester, signal: AbortSignal | undefined): QdrantApi {
  async function call<T>(
    method: HttpRequest["method"],
    path: string,
    json?: Record<string, Value | undefined>,
  ): Promise<T> {
    const { result } = await connection.json({ method, path, json: json as Value, signal });
    if (result === undefined || result === null)
      throw malformedAnswer(connection.address, "it has no result");
    return result as T;
  }

  const on = <T = void>(
    method: HttpRequest["method"],
    collection: string,
    route: string,
    json?: Record<string, Value | undefined>,
  ) => call<T>(method, collectionPath(collection) + route, json);
  const idsOf = (points: Json | undefined) =>
    Array.isArray(points) ? points.map((point) => (isRecord(point) ? point.id : null) as PointId) : [];
  const onlyIds = { with_payload: false, with_vector: false };

  async function replicas(collection: string): Promise<ShardReplica[]> {
    const { local_shards = [], remote_shards = [] } = await on<Members<ShardReplica>>(
      "GET",
      collection,
      "/cluster",
    );
    return [...local_shards, ...remote_shards];
  }

  return {
    version: async () => String((await connection.json({ method: "GET", path: "/", signal })).version),

    async listCollections() {
      const { collections = [] } = await call<Members<{ name: string }>>("GET", "/collections");
      return collections.map(({ name }) => name);
    },
    collectionInfo: (collection) => on("GET", collection, ""),
    createCollection: (collection, config) => on("PUT", collection, "", config),
    updateCollection: (collection, patch) => on("PATCH", collection, "", patch),
    deleteCollection: (collection) => on("DELETE", collection, ""),

    shardKeys: async (collection) => (await replicas(collection)).flatMap(({ shard_key }) => shard_key ?? []),
    async listShardKeys(collection) {
      const { shard_keys } = await on<Members<{ key: ShardKey }>>("GET", collection, "/shards");
      return (shard_keys ?? []).map(({ key }) => key);
    },
    listShards: replicas,
    shardKeyLayouts: async (collection) => shardKeyLayouts(await replicas(collection)),
    createShardKey: (collection, shard_key, layout) =>
      on("PUT", collection, "/shards", { shard_key, ...layout }),
    isCluster: async () => (await call<JsonObject>("GET", "/cluster")).status === "enabled",

    createPayloadIndex: (collection, field_name, field_schema) =>
      on("PUT", collection, "/index?wait=true", { field_name, field_schema }),

    listAliases: async () =>
      (await call<Members<{ alias_name: string; collection_name: string }>>("GET", "/aliases")).aliases ?? [],
    setAlias: (alias_name, collection_name) =>
      call("POST", "/collections/aliases", { actions: [{ create_alias: { alias_name, collection_name } }] }),
    updateAliases: (actions) => call("POST", "/collections/aliases", { actions }),
    deleteAlias: (alias_name) =>
      call("POST", "/collections/aliases", { actions: [{ delete_alias: { alias_name } }] }),

    listSnapshots: async (collection) =>
      (await on<{ name: string }[]>("GET", collection, "/snapshots")).map(({ name }) => name),

    async deletePoints(collection, { ids: points, shardKey: shard_key, ordering }) {
      const route = `/points/delete?wait=true${ordering ? `&ordering=${encodeURIComponent(ordering)}` : ""}`;
      const { status } = await on<JsonObject>("POST", collection, route, { points, shard_key });
      requireCompleted(connection.address, status);
    },

    async count(collection, { filter, exact, shardKey: shard_key, consistency }) {
      const route = `/points/count${consistencyQuery(consistency)}`;
      return Number((await on<JsonObject>("POST", collection, route, { filter, exact, shard_key })).count);
    },

    async sampleIds(collection, { filter, shardKey: shard_key, limit }) {
      const request = { query: { sample: "random" }, filter, shard_key, limit, ...onlyIds };
      return idsOf((await on<JsonObject>("POST", collection, "/points/query", request)).points);
    },
    findIds: async (collection, { ids, shardKeys: shard_key }) =>
      idsOf(await on<Json>("POST", collection, "/points", { ids, shard_key, ...onlyIds })),
  };
}
