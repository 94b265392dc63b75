// Qdrant gives a collection no identity: one that was deleted and created again looks like one that was written to.
// So a checkpoint holds digests of a few points. Writes leave most of them as they were, and a replacement does not.
import { createHash } from "node:crypto";
import type { NoticeHandler } from "../../contract/notice.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { isRecord, type Json } from "../../values/value.ts";
import { VecferryError } from "../../vecferry-error.ts";
import type { Session } from "../connection.ts";
import type { PointId, ShardKey } from "../point.ts";
import { readerOf, resolveAlias } from "./find-collection.ts";
import { readNotices } from "./notices.ts";
import { sampleIds } from "./plan-ranges.ts";
import { scrollPoints } from "./scroll.ts";
import type { Reader, StoredPoint } from "./wire.ts";

const SAMPLED_POINTS = 24;
/** With a smaller share of the sampled points unchanged, the rows that were already copied are mostly out of date. */
const LEAST_UNCHANGED_SHARE = 0.25;

/** A point as a checkpoint remembers it. */
export type PointDigest = { id: PointId; shard_key?: ShardKey; digest: string };

const WHOLE_POINTS = { with_payload: true, with_vector: true, page_size: SAMPLED_POINTS };

/** Digests of some random points, or of the first ones if the server gives no sample. */
export async function digestSample(reader: Reader, session: Session): Promise<PointDigest[]> {
  const ids = await sampleIds(session.api, reader.options.collection, { limit: SAMPLED_POINTS });
  const points =
    ids.length > 0
      ? await pointsWithIds(reader, session, ids)
      : await scrollPoints(reader, session, { ...WHOLE_POINTS, limit: SAMPLED_POINTS });
  return points.map((point) => ({ id: point.id, shard_key: point.shardKey, digest: digestOf(point) }));
}

/** One request for each id, because strict mode may limit the size of a filter and a gateway may allow only scrolls. */
async function pointsWithIds(reader: Reader, session: Session, ids: readonly PointId[], shardKey?: ShardKey) {
  const shard_keys = shardKey === undefined ? undefined : [shardKey];
  const found = await Promise.all(
    ids.map(async (id) => {
      const points = await scrollPoints(reader, session, { ...WHOLE_POINTS, from: id, limit: 1, shard_keys });
      return points.filter((point) => point.id === id);
    }),
  );
  return found.flat();
}

function digestOf({ payload, vectors }: StoredPoint): string {
  const hash = createHash("sha256").update(stringifyJson(withSortedKeys(payload)));
  for (const [name, vector] of vectors.toSorted(([left], [right]) => (left < right ? -1 : 1))) {
    hash.update(name);
    for (const numbers of "indices" in vector ? [vector.indices, vector.values] : [vector].flat())
      hash.update(numbers);
  }
  return hash.digest("hex").slice(0, 16);
}

/** gRPC gives a payload's keys in any order. */
function withSortedKeys(json: Json): Json {
  if (Array.isArray(json)) return json.map(withSortedKeys);
  if (!isRecord(json)) return json;

  const entries = Object.entries(json).sort(([left], [right]) => (left < right ? -1 : 1));
  return Object.fromEntries(entries.map(([key, value]) => [key, withSortedKeys(value as Json)]));
}

export interface EarlierRun {
  /** The collection's real name then. Like `digests`, it is undefined in a checkpoint of the first release. */
  collection: string | undefined;
  digests: PointDigest[] | undefined;
  countChanged: boolean;
}

/** Throws if the collection was replaced since the earlier run, and gives a notice if it was only written to. */
export async function checkResume(
  reader: Reader,
  session: Session,
  { collection, digests, countChanged }: EarlierRun,
  onNotice: NoticeHandler,
): Promise<void> {
  const given = reader.options.collection;
  const refusal = (reason: string) =>
    new VecferryError(
      "mismatch",
      `The source has changed since the checkpoint was written: ${reason}. Delete the checkpoint to start again.`,
    );

  const current = await resolveAlias(session.api, given);
  if (collection !== undefined && collection !== given && collection !== current) {
    throw refusal(`"${given}" named the collection "${collection}" then, and names "${current}" now`);
  }
  if (digests === undefined) {
    if (!countChanged) return;
    throw refusal(
      `"${given}" has another number of points, and this checkpoint cannot tell whether it was replaced`,
    );
  }

  const unchanged = await countUnchanged(readerOf(reader, collection ?? given), session, digests);
  if (unchanged < digests.length * LEAST_UNCHANGED_SHARE) {
    const changed = digests.length - unchanged;
    throw refusal(
      `"${given}" was replaced or rewritten, for ${changed} of ${digests.length} sampled points are gone or differ`,
    );
  }
  if (countChanged || unchanged < digests.length) {
    const message = `The collection "${given}" was written to after the checkpoint's job began. The job goes on from its cursor, so it misses the changes behind that; sync brings them over.`;
    onNotice(readNotices.collection_changed(message));
  }
}

async function countUnchanged(
  reader: Reader,
  session: Session,
  digests: readonly PointDigest[],
): Promise<number> {
  const matches = await Promise.all(
    digests.map(async ({ id, shard_key, digest }) => {
      const [point] = await pointsWithIds(reader, session, [id], shard_key).catch((error: unknown) => {
        if (/shard key/i.test((error as Error).message)) return [];
        throw error;
      });
      return point !== undefined && digestOf(point) === digest;
    }),
  );
  return matches.filter(Boolean).length;
}
