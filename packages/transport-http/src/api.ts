import { isRecord, type Json, type JsonObject, optionError, type Value } from "@vecferry/core";
import { malformedAnswer, type PointId, type QdrantApi, type ShardKey } from "@vecferry/core/qdrant";
import type { HttpConnection, HttpRequest } from "./connection.ts";

export function collectionPath(collection: string): string {
  // Servers and proxies resolve these as steps in the path, however they are encoded.
  if (collection === "." || collection === "..")
    throw optionError(`"${collection}" cannot be a collection's name.`);
  return `/collections/${encodeURIComponent(collection.toWellFormed())}`;
}

type Members<T> = Record<string, T[] | undefined>;

export function httpApi(connection: HttpConnection, signal: AbortSignal | undefined): QdrantApi {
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

    async shardKeys(collection) {
      const { local_shards = [], remote_shards = [] } = await on<Members<{ shard_key?: ShardKey }>>(
        "GET",
        collection,
        "/cluster",
      );
      return [...local_shards, ...remote_shards].flatMap(({ shard_key }) => shard_key ?? []);
    },
    createShardKey: (collection, shard_key) => on("PUT", collection, "/shards", { shard_key }),
    createPayloadIndex: (collection, field_name, field_schema) =>
      on("PUT", collection, "/index?wait=true", { field_name, field_schema }),

    listAliases: async () =>
      (await call<Members<{ alias_name: string; collection_name: string }>>("GET", "/aliases")).aliases ?? [],
    setAlias: (alias_name, collection_name) =>
      call("POST", "/collections/aliases", { actions: [{ create_alias: { alias_name, collection_name } }] }),

    count: async (collection, request) =>
      Number((await on<JsonObject>("POST", collection, "/points/count", request)).count),

    async sampleIds(collection, { filter, shardKey: shard_key, limit }) {
      const request = { query: { sample: "random" }, filter, shard_key, limit, ...onlyIds };
      return idsOf((await on<JsonObject>("POST", collection, "/points/query", request)).points);
    },
    findIds: async (collection, { ids, shardKeys: shard_key }) =>
      idsOf(await on<Json>("POST", collection, "/points", { ids, shard_key, ...onlyIds })),
  };
}
