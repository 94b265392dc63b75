import type { NoticeHandler } from "../../contract/notice.ts";
import { VecferryError } from "../../vecferry-error.ts";
import type { Session } from "../connection.ts";
import { compareIds, type ShardKey } from "../point.ts";
import { ifWithheld } from "../server-error.ts";
import { countPoints } from "./count-points.ts";
import { readNotices } from "./notices.ts";
import { scrollPages } from "./scroll.ts";
import type { Reader } from "./wire.ts";

const ID_PAGE_SIZE = 8192;

/**
 * The shard keys of a collection whose shards we may not list. A read needs them all, because a scroll over several
 * keys gives only one of the points that share an id.
 */
export async function findShardKeys(
  reader: Reader,
  session: Session,
  onNotice: NoticeHandler,
): Promise<ShardKey[]> {
  const listed = await session.api.listShardKeys(reader.options.collection).catch(ifWithheld);
  if (listed) return listed.sort(compareIds);

  const seen = new Set<ShardKey>();
  const ids = { with_payload: false, with_vector: false, page_size: ID_PAGE_SIZE };
  for await (const { points } of scrollPages(reader, session, ids)) {
    for (const { shardKey } of points) if (shardKey !== undefined) seen.add(shardKey);
  }

  const keys = [...seen].sort(compareIds);
  await requireAllKeys(reader, session, keys, onNotice);
  return keys;
}

/** That scroll may have missed a key whose ids all repeat under other keys. Counts include every point, so they tell. */
async function requireAllKeys(reader: Reader, session: Session, keys: ShardKey[], onNotice: NoticeHandler) {
  const cause = `The server does not list the shard keys of "${reader.options.collection}" for this API key`;
  const remedy = "Allow GET /collections/NAME/shards, or use a key with read access to the collection.";

  const before = await countPoints(reader, session);
  let underKeys = 0;
  for (const shardKey of keys) underKeys += (await countPoints(reader, session, { shardKey })) ?? Number.NaN;
  if (before === underKeys) return;

  if (before !== undefined && underKeys < before && before === (await countPoints(reader, session))) {
    const missing = `${before - underKeys} of its ${before} points are under keys that a scroll did not show`;
    throw new VecferryError("permission_denied", `${cause}, and ${missing}. ${remedy}`);
  }
  onNotice(
    readNotices.shard_keys_unlisted(
      `${cause}, so a key whose ids all repeat under other keys may be missed. ${remedy}`,
    ),
  );
}
