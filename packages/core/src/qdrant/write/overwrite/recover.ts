import type { NoticeHandler } from "../../../contract/notice.ts";
import type { CollectionDescription } from "../../collection.ts";
import type { QdrantApi } from "../../connection.ts";
import { tolerate } from "../../server-error.ts";
import { writeNotices } from "../notices.ts";
import { findCollection } from "../settings/create-collection.ts";
import { type Alias, hasMarker, isMadeFor } from "../staging-names.ts";
import type { Writer } from "../writer.ts";
import { publish, readyCollections } from "./publish.ts";

/**
 * For a target that does not exist. If an overwrite dropped it and then failed to put the alias in its place, this
 * finishes that switch, and resolves with the target as it then is.
 */
export async function recoverTarget(
  writer: Writer,
  api: QdrantApi,
  notify: NoticeHandler,
): Promise<CollectionDescription | undefined> {
  const { collection: target } = writer;
  const aliases = await api.listAliases().catch(tolerate("permission_denied", "not_found", "unsupported"));
  const [collection] = readyCollections(target, aliases ?? []);
  if (collection === undefined) return undefined;

  await publish(writer, api, { collection }, notify);
  const message = `An earlier overwrite of "${target}" had failed while it switched to "${collection}". That switch is now finished.`;
  notify(writeNotices.overwrite_recovered(message));
  return findCollection(api, target);
}

/**
 * The settings of a staging collection whose target is gone. Nothing says that its points are complete, so it is
 * not published, but its settings are the only record of those that the target had.
 */
export async function orphanedSettings(
  api: QdrantApi,
  { target, staging, aliases }: { target: string; staging: string; aliases: readonly Alias[] },
  notify: NoticeHandler,
): Promise<CollectionDescription | undefined> {
  const orphan = (await api.listCollections()).find(
    (name) =>
      name !== staging &&
      isMadeFor(name, target) &&
      !hasMarker(name, "first", aliases) &&
      !hasMarker(name, "kept", aliases),
  );
  if (orphan === undefined) return undefined;

  const message = `"${target}" does not exist, but an earlier overwrite left "${orphan}", so the new collection takes its settings from that one.`;
  notify(writeNotices.overwrite_recovered(message));
  return findCollection(api, orphan);
}
