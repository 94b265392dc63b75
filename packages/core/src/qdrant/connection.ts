import { linkedController } from "../linked-controller.ts";
import type { ProxySetting } from "../proxy-option.ts";
import { type RetryPolicy, withRetry } from "../retry.ts";
import type { Json, JsonObject } from "../values/value.ts";
import type { VecferryError } from "../vecferry-error.ts";
import type { PointId, ShardKey } from "./point.ts";
import type { ShardKeyLayout, ShardReplica } from "./shard-layout.ts";

export interface ConnectionSettings {
  url: URL;
  apiKey?: string;
  headers?: Record<string, string>;
  /** Seconds for one request. */
  timeout: number;
  /** PEM text of the authorities to trust instead of the system's. */
  caCert?: string;
  proxy?: ProxySetting;
}

/** How many replicas must agree on a read: a number of them, or one of Qdrant's words. */
export type ReadConsistency = number | "majority" | "quorum" | "all";

export type AliasAction =
  | { create_alias: { alias_name: string; collection_name: string } }
  | { delete_alias: { alias_name: string } };

/** The calls besides bulk reading and writing. On either transport they speak the JSON of Qdrant's REST API. */
export interface QdrantApi {
  version(): Promise<string>;
  listCollections(): Promise<string[]>;
  /**
   * A newer server may send fields over gRPC that our descriptors lack. The answer then has `undecoded_fields`,
   * a list that names each, such as `config.hnsw_config (field 9)`.
   */
  collectionInfo(collection: string): Promise<JsonObject>;
  /** Here, in `updateCollection` and in `createPayloadIndex`, a setting that the server does not know is ignored. */
  createCollection(collection: string, config: JsonObject): Promise<void>;
  updateCollection(collection: string, patch: JsonObject): Promise<void>;
  deleteCollection(collection: string): Promise<void>;
  /** The key of each shard, so a key may come more than once. */
  shardKeys(collection: string): Promise<ShardKey[]>;
  /** Each key once. It needs fewer rights than `shardKeys`, and a newer server. */
  listShardKeys(collection: string): Promise<ShardKey[]>;
  /** One entry for each replica of each shard. */
  listShards(collection: string): Promise<ShardReplica[]>;
  shardKeyLayouts(collection: string): Promise<Map<ShardKey, ShardKeyLayout>>;
  /** What `layout` leaves out is taken from the collection's config. */
  createShardKey(collection: string, key: ShardKey, layout?: Partial<ShardKeyLayout>): Promise<void>;
  /** Whether the server runs in cluster mode, which shard keys need. It is undefined if the transport cannot ask. */
  isCluster(): Promise<boolean | undefined>;
  createPayloadIndex(collection: string, field: string, schema: Json): Promise<void>;
  listAliases(): Promise<{ alias_name: string; collection_name: string }[]>;
  /** Creates the alias, or repoints it in one step. */
  setAlias(alias: string, collection: string): Promise<void>;
  /** An alias that does not exist is a `not_found` error. */
  deleteAlias(alias: string): Promise<void>;
  /** Several changes in one call. Qdrant does not undo the earlier ones if a later one fails. */
  updateAliases(actions: AliasAction[]): Promise<void>;
  /** The names of the collection's snapshots. */
  listSnapshots(collection: string): Promise<string[]>;
  /** Resolves when the server has applied it. An id that does not exist is no error. */
  deletePoints(
    collection: string,
    request: { ids: PointId[]; shardKey?: ShardKey; ordering?: string },
  ): Promise<void>;
  count(
    collection: string,
    request: { filter?: JsonObject; exact: boolean; shardKey?: ShardKey; consistency?: ReadConsistency },
  ): Promise<number>;
  sampleIds(
    collection: string,
    request: { filter?: JsonObject; shardKey?: ShardKey; limit: number },
  ): Promise<PointId[]>;
  /** Those of the ids that exist. */
  findIds(collection: string, request: { ids: PointId[]; shardKeys?: ShardKey[] }): Promise<PointId[]>;
}

/** A transport's connection. It opens its socket at the first call, also after `close`, and retries nothing. */
export interface QdrantConnection {
  /** The server's address, without secrets. */
  readonly address: string;
  api(signal?: AbortSignal): QdrantApi;
  close(): void;
}

export interface Session {
  /** Its calls are retried. */
  api: QdrantApi;
  policy: RetryPolicy;
  /** Ends the session's calls. The last session to end closes the socket. */
  end(): void;
  /** Aborts when the session ends, or when the signal that it was opened with does. */
  signal: AbortSignal;
}

export interface Client {
  readonly address: string;
  open(signal?: AbortSignal): Session;
  use<T>(signal: AbortSignal | undefined, work: (session: Session) => Promise<T>): Promise<T>;
  /** `use`, for work that must run even after the connector's own signal has aborted. */
  cleanUp(work: (session: Session) => Promise<void>): Promise<void>;
}

export interface ClientSettings {
  retries: number;
  backoff: number;
  signal?: AbortSignal;
}

/** Shares one connection among all that a source or sink does at a time, and leaves no socket when idle. */
export function createClient(connection: QdrantConnection, settings: ClientSettings): Client {
  let sessions = 0;

  function open(...signals: (AbortSignal | undefined)[]): Session {
    const controller = linkedController(signals);
    const { signal } = controller;
    const policy: RetryPolicy = { ...settings, signal, isPacing };
    let ended = false;
    sessions++;

    const end = () => {
      if (ended) return;
      ended = true;
      controller.abort();
      if (--sessions === 0) connection.close();
    };
    return { api: retrying(connection.api(signal), policy), policy, signal, end };
  }

  async function within<T>(session: Session, work: (session: Session) => Promise<T>): Promise<T> {
    try {
      return await work(session);
    } finally {
      session.end();
    }
  }

  return {
    address: connection.address,
    open: (signal) => open(signal, settings.signal),
    use: (signal, work) => within(open(signal, settings.signal), work),
    cleanUp: (work) => within(open(), work),
  };
}

/** Qdrant's own rate limiter, as opposed to a gateway's 429, is sure to let us through in the end. */
function isPacing({ code, message, retryAfter }: VecferryError): boolean {
  return (
    code === "rate_limited" && retryAfter !== undefined && /rate limit exceeded: Operation/.test(message)
  );
}

function retrying(api: QdrantApi, policy: RetryPolicy): QdrantApi {
  const calls = Object.entries(api).map(([name, call]) => [
    name,
    (...args: unknown[]) => withRetry(() => call(...args), policy),
  ]);
  return Object.fromEntries(calls);
}
