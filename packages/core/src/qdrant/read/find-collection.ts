import type { NoticeHandler } from "../../contract/notice.ts";
import type { JsonObject } from "../../values/value.ts";
import { type CollectionDescription, describeCollection, isCustomSharded } from "../collection.ts";
import type { QdrantApi, Session } from "../connection.ts";
import { compareIds, type ShardKey } from "../point.ts";
import { hasCode, ifWithheld, isMissingCollection } from "../server-error.ts";
import { findShardKeys } from "./find-shard-keys.ts";
import { readNotices } from "./notices.ts";
import { FIRST_ID, scrollPoints } from "./scroll.ts";
import type { Reader } from "./wire.ts";

/** The collection behind a name, as it is when a read begins. */
export interface FoundCollection {
  /** Its `collection` option is the real name, so an alias that is switched later cannot mix two collections. */
  reader: Reader;
  /** Undefined when the API key, or a gateway, allows scrolling and nothing else. */
  info: JsonObject | undefined;
}

export interface CollectionFacts {
  /** Undefined when there is no `info`. */
  description: CollectionDescription | undefined;
  /** In the order of `compareIds`. Undefined without custom sharding. */
  shardKeys: ShardKey[] | undefined;
}

export function readerOf(reader: Reader, collection: string): Reader {
  return { ...reader, options: { ...reader.options, collection } };
}

/** The collection that an alias leads to. Any other name, or an alias that the API key may not list, stays as it is. */
export async function resolveAlias(api: QdrantApi, name: string): Promise<string> {
  const aliases = await api.listAliases().catch(ifWithheld);
  return aliases?.find(({ alias_name }) => alias_name === name)?.collection_name ?? name;
}

/** `resolved` is the real name, if an earlier step of the same job has found it. */
export async function findCollection(
  reader: Reader,
  session: Session,
  resolved?: string,
): Promise<FoundCollection> {
  const given = reader.options.collection;
  const name = resolved ?? (await resolveAlias(session.api, given));
  const infoOf = (collection: string) => session.api.collectionInfo(collection).catch(ifWithheld);

  const info = await infoOf(name);
  if (info || name === given || (await canScroll(readerOf(reader, name), session))) {
    return { reader: readerOf(reader, name), info };
  }
  // A gateway may let requests through under the alias alone.
  return { reader, info: await infoOf(given) };
}

async function canScroll(reader: Reader, session: Session): Promise<boolean> {
  return (await scrollPoints(reader, session, FIRST_ID).catch(ifWithheld)) !== undefined;
}

/** The collection's settings and shard keys, as far as the API key may know them. */
export async function collectionFacts(
  { reader, info }: FoundCollection,
  session: Session,
  onNotice: NoticeHandler,
): Promise<CollectionFacts> {
  const { collection } = reader.options;
  if (!info) {
    const [first] = await scrollPoints(reader, session, FIRST_ID);
    const shardKeys =
      first?.shardKey === undefined ? undefined : await findShardKeys(reader, session, onNotice);
    return { description: undefined, shardKeys: shardKeys?.sort(compareIds) };
  }

  const api = { ...session.api, collectionInfo: async () => info };
  const description = await describeCollection(api, collection).catch(async (error: unknown) => {
    if (isMissingCollection(error) || !hasCode(error, "permission_denied", "not_found", "unsupported"))
      throw error;

    // A key with points-only rights may read the config, but not the list of shards.
    const withoutShards = await describeCollection(
      { ...api, shardKeyLayouts: async () => new Map() },
      collection,
    );
    onNotice(
      readNotices.shard_layout_unknown(
        `The API key may not see how many shards and replicas each shard key of "${collection}" has. A copy gives each key the collection's defaults.`,
      ),
    );
    return { ...withoutShards, shard_keys: await findShardKeys(reader, session, onNotice) };
  });

  const shardKeys = isCustomSharded(description) ? description.shard_keys.toSorted(compareIds) : undefined;
  return { description, shardKeys };
}
