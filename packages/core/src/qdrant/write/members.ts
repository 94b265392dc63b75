// What `--all` needs of a Qdrant server: its collections under the names that their users know, and their aliases.
import type { ServerMember } from "../../connector/server.ts";
import { FOLLOWING_ALIASES_KEY } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { tolerate } from "../server-error.ts";
import { collectionBehind, isMadeFor, knownName, stemOf, userAliasesOf } from "./staging-names.ts";

/** The server's collections by name. One that an overwrite made and that no alias leads to is left out. */
export async function listMembers(api: QdrantApi): Promise<ServerMember[]> {
  const aliases = await api.listAliases();
  // An alias may lead to a collection that an overwrite made between the two calls, or has dropped since.
  const collections = new Set([
    ...(await api.listCollections()),
    ...aliases.map(({ collection_name }) => collection_name),
  ]);
  const members: ServerMember[] = [];

  for (const collection of collections) {
    const names = userAliasesOf(collection, aliases).sort();
    if (stemOf(collection) !== undefined && names.length === 0) continue;

    const name = knownName(collection, aliases);
    // The count only sizes the progress display. A collection that cannot give it fails in its own job.
    const info = await api.collectionInfo(collection).catch(() => undefined);
    members.push({
      name,
      aliases: names.filter((alias) => alias !== name),
      rows: Number(info?.points_count ?? 0),
    });
  }
  return members.sort((left, right) => (left.name < right.name ? -1 : 1));
}

export function memberUrl(serverUrl: string, name: string): string {
  return `${serverUrl.replace(/\/+$/, "")}/${encodeURIComponent(name.toWellFormed())}`;
}

/** Makes each of the member's aliases lead to its collection, wherever the alias led before. */
export async function createAliases(api: QdrantApi, member: ServerMember): Promise<void> {
  if (member.aliases.length === 0) return;

  const aliases = await api.listAliases();
  const collection = collectionBehind(member.name, aliases) ?? member.name;
  const missing = member.aliases.filter((alias) => collectionBehind(alias, aliases) !== collection);

  // With this note, the next overwrite takes the aliases along, and can drop the collection that it replaces.
  if (missing.length > 0 && isMadeFor(collection, member.name)) {
    await api
      .updateCollection(collection, { metadata: { [FOLLOWING_ALIASES_KEY]: member.aliases } })
      .catch(tolerate("refused"));
  }
  for (const alias of missing) await api.setAlias(alias, collection);
}
