import { isRecord, type JsonObject } from "@vecferry/core";
import {
  type PointId,
  type QdrantApi,
  requireCompleted,
  type ShardKey,
  type ShardReplica,
  shardKeyLayouts,
} from "@vecferry/core/qdrant";
import type { Channel } from "./channel.ts";
import { invoke } from "./methods.ts";
import type { Rest } from "./rest-to-proto.ts";

export function grpcApi(channel: Channel, signal: AbortSignal | undefined): QdrantApi {
  const call = <T = void>(method: string, request: Rest = {}) =>
    invoke(channel, method, request, { signal }) as Promise<T>;
  const idsOf = ({ result }: { result: { id: PointId }[] }) => result.map(({ id }) => id);
  const onlyIds = { with_payload: false, with_vectors: false };

  async function replicas(collection_name: string): Promise<ShardReplica[]> {
    const { local_shards, remote_shards } = await call<
      Record<"local_shards" | "remote_shards", ShardReplica[]>
    >("Collections/CollectionClusterInfo", { collection_name });
    return [...local_shards, ...remote_shards];
  }

  return {
    version: async () => (await call<{ version: string }>("Qdrant/HealthCheck")).version,

    listCollections: async () =>
      (await call<{ collections: { name: string }[] }>("Collections/List")).collections.map(
        ({ name }) => name,
      ),
    async collectionInfo(collection_name) {
      const { result, undecoded_fields } = await call<{ result: JsonObject; undecoded_fields?: string[] }>(
        "Collections/Get",
        { collection_name },
      );
      const inResult = (undecoded_fields ?? []).flatMap((path) => /^result[. ](.*)/s.exec(path)?.[1] ?? []);
      return inResult.length > 0 ? { ...result, undecoded_fields: inResult } : result;
    },
    createCollection: (collection_name, config) => call("Collections/Create", { ...config, collection_name }),
    updateCollection: (collection_name, patch) => call("Collections/Update", { ...patch, collection_name }),
    deleteCollection: (collection_name) => call("Collections/Delete", { collection_name }),

    shardKeys: async (collection) => (await replicas(collection)).flatMap(({ shard_key }) => shard_key ?? []),
    async listShardKeys(collection_name) {
      const answer = await call<{ shard_keys: { key: ShardKey }[] }>("Collections/ListShardKeys", {
        collection_name,
      });
      return answer.shard_keys.map(({ key }) => key);
    },
    listShards: replicas,
    shardKeyLayouts: async (collection) => shardKeyLayouts(await replicas(collection)),
    createShardKey: (collection_name, shard_key, layout) =>
      call("Collections/CreateShardKey", { collection_name, request: { shard_key, ...layout } }),
    isCluster: async () => undefined,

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
    updateAliases: (actions) => call("Collections/UpdateAliases", { actions }),
    deleteAlias: (alias_name) =>
      call("Collections/UpdateAliases", { actions: [{ delete_alias: { alias_name } }] }),

    async listSnapshots(collection_name) {
      const answer = await call<{ snapshot_descriptions: { name: string }[] }>("Snapshots/List", {
        collection_name,
      });
      return answer.snapshot_descriptions.map(({ name }) => name);
    },

    async deletePoints(collection_name, { ids, shardKey, ordering }) {
      const { result } = await call<{ result?: JsonObject }>("Points/Delete", {
        collection_name,
        wait: true,
        points: { points: { ids } },
        shard_key_selector: shardKey,
        ordering,
      });
      requireCompleted(channel.address, result?.status);
    },

    async count(collection_name, { filter, exact, shardKey, consistency }) {
      const { result } = await call<{ result: { count: number } }>("Points/Count", {
        collection_name,
        filter,
        exact,
        shard_key_selector: shardKey,
        read_consistency: consistency,
      });
      return Number(result.count);
    },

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
