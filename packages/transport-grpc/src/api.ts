import { isRecord, type JsonObject } from "@vecferry/core";
import type { PointId, QdrantApi, ShardKey } from "@vecferry/core/qdrant";
import type { Channel } from "./channel.ts";
import { invoke } from "./methods.ts";
import type { Rest } from "./rest-to-proto.ts";

export function grpcApi(channel: Channel, signal: AbortSignal | undefined): QdrantApi {
  const call = <T = void>(method: string, request: Rest = {}) =>
    invoke(channel, method, request, { signal }) as Promise<T>;
  const idsOf = ({ result }: { result: { id: PointId }[] }) => result.map(({ id }) => id);
  const onlyIds = { with_payload: false, with_vectors: false };
  type Shards = { shard_key?: ShardKey }[];

  return {
    version: async () => (await call<{ version: string }>("Qdrant/HealthCheck")).version,

    listCollections: async () =>
      (await call<{ collections: { name: string }[] }>("Collections/List")).collections.map(
        ({ name }) => name,
      ),
    collectionInfo: async (collection_name) =>
      (await call<{ result: JsonObject }>("Collections/Get", { collection_name })).result,
    createCollection: (collection_name, config) => call("Collections/Create", { ...config, collection_name }),
    updateCollection: (collection_name, patch) => call("Collections/Update", { ...patch, collection_name }),
    deleteCollection: (collection_name) => call("Collections/Delete", { collection_name }),

    async shardKeys(collection_name) {
      const { local_shards, remote_shards } = await call<{ local_shards: Shards; remote_shards: Shards }>(
        "Collections/CollectionClusterInfo",
        { collection_name },
      );
      return [...local_shards, ...remote_shards].flatMap(({ shard_key }) => shard_key ?? []);
    },
    createShardKey: (collection_name, shard_key) =>
      call("Collections/CreateShardKey", { collection_name, request: { shard_key } }),

    createPayloadIndex(collection_name, field_name, schema) {
      const index = isRecord(schema)
        ? { field_type: (schema as JsonObject).type, field_index_params: schema }
        : { field_type: schema };
      return call("Points/CreateFieldIndex", { collection_name, field_name, wait: true, ...index });
    },

    listAliases: async () =>
      (await call<{ aliases: { alias_name: string; collection_name: string }[] }>("Collections/ListAliases"))
        .aliases,
    setAlias: (alias_name, collection_name) =>
      call("Collections/UpdateAliases", { actions: [{ create_alias: { alias_name, collection_name } }] }),

    count: async (collection_name, request) =>
      Number(
        (await call<{ result: { count: number } }>("Points/Count", { collection_name, ...request })).result
          .count,
      ),

    sampleIds: async (collection_name, { filter, shardKey, limit }) =>
      idsOf(
        await call("Points/Query", {
          collection_name,
          query: { sample: "random" },
          filter,
          shard_key_selector: shardKey,
          limit,
          ...onlyIds,
        }),
      ),
    findIds: async (collection_name, { ids, shardKeys }) =>
      idsOf(await call("Points/Get", { collection_name, ids, shard_key_selector: shardKeys, ...onlyIds })),
  };
}
