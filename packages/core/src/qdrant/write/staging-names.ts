import { createHash } from "node:crypto";

export type Alias = { alias_name: string; collection_name: string };

/**
 * Qdrant has no place for notes on a collection that every version keeps and that leaves its settings alone. So an
 * overwrite marks its collections with aliases, which vanish with the collection.
 *
 * - `ready`: it is complete, and the switch to it has begun.
 * - `first`: no collection had its name before, so it cannot be the only copy of older data.
 * - `busy`: a job that sends no points just now is still alive. The job replaces this marker every few seconds.
 * - `kept`: `keep_previous` has kept it.
 */
export type Marker = "ready" | "first" | "busy" | "kept";

const STAGING_NAME = /^(.*)__vecferry_[0-9a-f]{12}$/s;
const MARKER_NAME = /__vecferry_[0-9a-f]{12}_(ready|first|busy|kept)(_[0-9a-f]{8})?$/;

/** A collection is a folder on the server, whose name may have 255 bytes, so a long name is cut. */
function stemFor(target: string): string {
  return [...target].slice(0, Buffer.byteLength(target) > 200 ? 50 : undefined).join("");
}

function digest(text: string, length: number): string {
  return createHash("sha256").update(text).digest("hex").slice(0, length);
}

export function stagingName(target: string, jobId: string): string {
  return `${stemFor(target)}__vecferry_${digest(jobId, 12)}`;
}

/** The name, perhaps cut, that an overwrite made the collection for. It is undefined for any other collection. */
export function stemOf(collection: string): string | undefined {
  return STAGING_NAME.exec(collection)?.[1];
}

export function isMadeFor(collection: string, target: string): boolean {
  return stemOf(collection) === stemFor(target);
}

/** The alias for a marker. `about` tells markers of one kind apart, such as by the target's whole name. */
export function markerAlias(collection: string, marker: Marker, about?: string): string {
  return `${collection}_${marker}${about === undefined ? "" : `_${digest(about, 8)}`}`;
}

function markerOf(alias: string): Marker | undefined {
  return MARKER_NAME.exec(alias)?.[1] as Marker | undefined;
}

/** Whether an alias is one of our markers, and so no name that a user gave. */
export function isMarkerAlias(alias: string): boolean {
  return markerOf(alias) !== undefined;
}

/** The aliases of a collection, markers included. */
export function aliasesOf(collection: string, aliases: readonly Alias[]): string[] {
  return aliases.filter((each) => each.collection_name === collection).map((each) => each.alias_name);
}

export function userAliasesOf(collection: string, aliases: readonly Alias[]): string[] {
  return aliasesOf(collection, aliases).filter((alias) => !isMarkerAlias(alias));
}

export function hasMarker(collection: string, marker: Marker, aliases: readonly Alias[]): boolean {
  return aliasesOf(collection, aliases).some((alias) => markerOf(alias) === marker);
}

/** The collection that an alias leads to. It is undefined if there is no such alias. */
export function collectionBehind(alias: string, aliases: readonly Alias[]): string | undefined {
  return aliases.find((each) => each.alias_name === alias)?.collection_name;
}

/**
 * The name by which a user knows a collection. For one that an overwrite made, that is the alias in front of it. For
 * any other, and for one that no alias leads to, it is its own name.
 */
export function knownName(collection: string, aliases: readonly Alias[]): string {
  if (stemOf(collection) === undefined) return collection;

  const names = userAliasesOf(collection, aliases).sort();
  return names.find((name) => isMadeFor(collection, name)) ?? names[0] ?? collection;
}
