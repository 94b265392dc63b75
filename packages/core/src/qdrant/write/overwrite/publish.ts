import type { NoticeHandler } from "../../../contract/notice.ts";
import { VecferryError } from "../../../vecferry-error.ts";
import { FOLLOWING_ALIASES_KEY, section } from "../../collection.ts";
import type { QdrantApi } from "../../connection.ts";
import { tolerate } from "../../server-error.ts";
import type { JobState } from "../job-state.ts";
import { writeNotices } from "../notices.ts";
import {
  type Alias,
  aliasesOf,
  collectionBehind,
  hasMarker,
  isMadeFor,
  isMarkerAlias,
  markerAlias,
  stemOf,
  userAliasesOf,
} from "../staging-names.ts";
import type { Writer } from "../writer.ts";

export async function isPublished(api: QdrantApi, target: string, staging: string): Promise<boolean> {
  return collectionBehind(target, await api.listAliases()) === staging;
}

/** The complete collections to which an overwrite of `target` has begun to switch. */
export function readyCollections(target: string, aliases: readonly Alias[]): string[] {
  return aliases
    .filter(({ alias_name, collection_name }) => alias_name === markerAlias(collection_name, "ready", target))
    .map(({ collection_name }) => collection_name);
}

/** Makes the target an alias of the complete staging collection. It is safe to run again from any point. */
export async function publish(
  writer: Writer,
  api: QdrantApi,
  { collection: staging, previous: previousAtBegin }: Pick<JobState, "collection" | "previous">,
  notify: NoticeHandler,
): Promise<void> {
  const { collection: target } = writer;
  const aliases = await api.listAliases();
  const current = collectionBehind(target, aliases);

  if (current !== staging) {
    await switchTo(writer, api, { staging, current, aliases }, notify).catch((cause) => {
      const error = VecferryError.from(cause);
      const remedy = `If "${target}" is gone, all its new points are in "${staging}", and running the job again finishes the switch.`;
      throw error.amend(`${error.message} ${remedy}`);
    });
  }
  await tidyUp(
    writer,
    api,
    { staging, previous: current === staging ? previousAtBegin : current },
    notify,
  ).catch((cause) => {
    const error = VecferryError.from(cause);
    throw error.amend(
      `${error.message} "${target}" has its new points; vecferry clean removes what is left of the old.`,
    );
  });
}

interface Switch {
  staging: string;
  /** The collection that the target is an alias of. It is undefined if the target is a collection, or missing. */
  current: string | undefined;
  aliases: readonly Alias[];
}

async function switchTo(
  { collection: target, options }: Writer,
  api: QdrantApi,
  { staging, current, aliases }: Switch,
  notify: NoticeHandler,
): Promise<void> {
  const isCollection = current === undefined && (await exists(api, target));
  const followers = await followingAliases(api, target, current, aliases);

  if (followers.length > 0) {
    // A server that keeps no metadata leaves these aliases behind at the next overwrite, which then says so.
    await api
      .updateCollection(staging, { metadata: { [FOLLOWING_ALIASES_KEY]: followers } })
      .catch(tolerate("refused"));
  }
  if (options.keep_previous && current !== undefined && stemOf(current) !== undefined)
    await api.setAlias(markerAlias(current, "kept"), current);

  // A switch of several calls can break off between them. The marker lets a later job finish it.
  if (isCollection || followers.length > 0)
    await api.setAlias(markerAlias(staging, "ready", target), staging);
  for (const alias of followers) await api.setAlias(alias, staging);

  // An alias cannot share a collection's name, so the collection must go first.
  if (isCollection) await api.deleteCollection(target).catch(tolerate("not_found"));
  await api.setAlias(target, staging);

  if (followers.length > 0) {
    const message = `These aliases of "${target}" lead to its new points too: ${quoted(followers)}.`;
    notify(writeNotices.aliases_moved(message, followers.length));
  }
}

async function exists(api: QdrantApi, collection: string): Promise<boolean> {
  return (await api.collectionInfo(collection).catch(tolerate("not_found"))) !== undefined;
}

/**
 * The aliases that are other names for the target: those that it had while it was a collection, which would vanish
 * with it. An alias that was pointed at one overwrite's collection means that collection, and stays with it.
 */
async function followingAliases(
  api: QdrantApi,
  target: string,
  current: string | undefined,
  aliases: readonly Alias[],
): Promise<string[]> {
  const followers = current === undefined ? userAliasesOf(target, aliases) : [];

  const holders = [
    ...readyCollections(target, aliases),
    ...(current && isMadeFor(current, target) ? [current] : []),
  ];
  for (const holder of new Set(holders)) {
    const others = userAliasesOf(holder, aliases).filter((alias) => alias !== target);
    if (others.length === 0) continue;

    const config = section(await api.collectionInfo(holder), "config");
    const recorded = section(config, "metadata")[FOLLOWING_ALIASES_KEY];
    followers.push(...others.filter((alias) => Array.isArray(recorded) && recorded.includes(alias)));
  }
  return followers.sort();
}

/** After the switch: drops the collections that nothing needs any more, and the staging collection's markers. */
async function tidyUp(
  { collection: target }: Writer,
  api: QdrantApi,
  { staging, previous }: { staging: string; previous: string | undefined },
  notify: NoticeHandler,
): Promise<void> {
  const aliases = await api.listAliases();

  for (const marker of aliasesOf(staging, aliases).filter(isMarkerAlias))
    await api.deleteAlias(marker).catch(tolerate("not_found"));

  for (const old of new Set([previous, ...readyCollections(target, aliases)])) {
    if (old === undefined || old === staging) continue;

    const reason = reasonToKeep(old, target, aliases);
    if (reason === undefined) await api.deleteCollection(old).catch(tolerate("not_found"));
    else
      notify(
        writeNotices.previous_collection_kept(
          `The old points of "${target}" stay in the collection "${old}", ${reason}.`,
        ),
      );
  }
}

function reasonToKeep(old: string, target: string, aliases: readonly Alias[]): string | undefined {
  const others = userAliasesOf(old, aliases);
  if (hasMarker(old, "kept", aliases))
    return `for keep_previous. To go back, point the alias "${target}" at it`;
  if (others.length > 0)
    return `because other aliases lead to it, and still show those points: ${quoted(others)}`;
  return isMadeFor(old, target) ? undefined : `because no overwrite of "${target}" made it`;
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}

/** Drops a staging collection, unless a switch to it has begun or it is the only copy left. */
export async function discardStaging(
  api: QdrantApi,
  target: string,
  { collection, existed }: JobState,
): Promise<void> {
  const aliases = await api.listAliases();
  // The call that drops the target may still take effect after it has timed out.
  if (userAliasesOf(collection, aliases).length > 0 || hasMarker(collection, "ready", aliases)) return;
  if (existed && !(await exists(api, target))) return;

  await api.deleteCollection(collection).catch(tolerate("not_found"));
}
