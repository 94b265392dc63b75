import { setTimeout as sleep } from "node:timers/promises";
import type { JobLeftover } from "../../../connector/server.ts";
import { throwIfAborted, VecferryError } from "../../../vecferry-error.ts";
import type { QdrantApi, Session } from "../../connection.ts";
import { tolerate } from "../../server-error.ts";
import { aliasesOf, hasMarker, isMadeFor, isMarkerAlias, stemOf, userAliasesOf } from "../staging-names.ts";
import { HEARTBEAT_MS } from "./heartbeat.ts";

/** A live job changes its collection's points or its marker within two heartbeats. */
const WATCH_MS = 2.5 * HEARTBEAT_MS;

const IN_USE = "a job is still using it";

/** A collection that an overwrite made and that no name leads to. */
export interface Leftover extends JobLeftover {
  /** It changes while a job uses the collection. */
  activity: string;
}

/** Lists what overwrites left on a server. If anything could be removed, it first watches that for a few seconds. */
export async function listLeftovers({ api, signal }: Session): Promise<Leftover[]> {
  const before = await survey(api);
  if (before.every(({ keptBecause }) => keptBecause)) return before;

  await sleep(WATCH_MS, undefined, { signal }).catch(() => throwIfAborted(signal));
  const activities = new Map(before.map(({ name, activity }) => [name, activity]));
  return (await survey(api)).map((leftover) =>
    activities.get(leftover.name) === leftover.activity ? leftover : { ...leftover, keptBecause: IN_USE },
  );
}

/** Removes an entry of `listLeftovers`, unless anything about it has changed since. One that is gone is no error. */
export async function removeLeftover(
  { api }: Session,
  listed: JobLeftover & Partial<Leftover>,
): Promise<void> {
  const [now] = await survey(api, listed.name);
  if (!now && !(await api.listCollections()).includes(listed.name)) return;

  const reason =
    listed.keptBecause ?? now?.keptBecause ?? (now && now.activity === listed.activity ? undefined : IN_USE);
  if (reason)
    throw new VecferryError("refused", `The collection "${listed.name}" was not removed, because ${reason}.`);
  await api.deleteCollection(listed.name).catch(tolerate("not_found"));
}

async function survey(api: QdrantApi, only?: string): Promise<Leftover[]> {
  // In this order, a switch between the two calls can only make a collection look needed.
  const collections = await api.listCollections();
  const aliases = await api.listAliases();
  const names = [
    ...collections,
    ...aliases.map(({ alias_name }) => alias_name).filter((name) => !isMarkerAlias(name)),
  ];
  const leftovers: Leftover[] = [];

  for (const name of collections.toSorted()) {
    const target = stemOf(name);
    if (target === undefined || (only ?? name) !== name || userAliasesOf(name, aliases).length > 0) continue;

    const info = await api.collectionInfo(name).catch(tolerate("not_found"));
    if (!info) continue;

    const kept = hasMarker(name, "kept", aliases);
    const ready = hasMarker(name, "ready", aliases);
    const targetExists = names.some((other) => other !== name && isMadeFor(name, other));
    const onlyCopy = !targetExists && (ready || !hasMarker(name, "first", aliases));

    const keptBecause = kept
      ? "keep_previous kept it; delete it yourself when you need no way back"
      : onlyCopy
        ? `"${target}" does not exist, so it may be the only copy; ${ready ? "run the job again to finish its switch" : "delete it yourself if it is not"}`
        : undefined;
    leftovers.push({
      name,
      description: `${kept ? "previous collection" : "collection of an overwrite"} of ${target}`,
      rows: Number(info.points_count ?? 0),
      ...(keptBecause && { keptBecause }),
      activity: JSON.stringify([String(info.points_count), aliasesOf(name, aliases).sort()]),
    });
  }
  return leftovers;
}
