import type { NoticeHandler } from "../../../contract/notice.ts";
import { VecferryError } from "../../../vecferry-error.ts";
import { type CollectionDescription, isCustomSharded, section, strictLimits } from "../../collection.ts";
import type { QdrantApi } from "../../connection.ts";
import { hasCode } from "../../server-error.ts";
import type { Mapping } from "../mapping/mapping.ts";
import { needsExisting } from "../mapping/mapping-options.ts";
import { writeNotices } from "../notices.ts";
import type { Writer } from "../writer.ts";
import { blueprint } from "./blueprint.ts";
import { addMissingParts, missingIndexes } from "./create-collection.ts";
import { flatten } from "./flat-settings.ts";
import { reportDifferences } from "./report-settings.ts";

interface Append {
  source: CollectionDescription | undefined;
  target: CollectionDescription;
  mapping: Mapping;
}

/**
 * Before an append: reports how the target differs from the source, and gives it the indexes that it lacks. If a
 * broken run created the target, this does what that run left undone. It resolves with true if strict mode is among
 * that, since it must wait until the rows have landed.
 */
export async function completeTarget(
  writer: Writer,
  api: QdrantApi,
  { source, target, mapping }: Append,
  notify: NoticeHandler,
): Promise<boolean> {
  const { collection, options } = writer;
  if (needsExisting(options.operation)) {
    if (options.operation === "update_vectors") reportDifferences(writer, source, target, notify);
    return false;
  }

  const wanted = blueprint(source && { description: source, isSource: true }, [], mapping, options);
  const indexes = source || options.create_collection ? missingIndexes(wanted, target) : {};
  const completed = { ...target, payload_indexes: { ...target.payload_indexes, ...indexes } };

  // A strict job stops here, before anything is changed. An index that the options remove is no difference.
  const kept = Object.entries(source?.payload_indexes ?? {}).filter(([field]) =>
    Object.hasOwn(wanted.payload_indexes, field),
  );
  reportDifferences(
    writer,
    source && { ...source, payload_indexes: Object.fromEntries(kept) },
    completed,
    notify,
  );

  // Shard keys and fan-out come before the first point, so only an empty collection can lack them through a fault.
  if (source && options.create_collection && !(await api.collectionInfo(collection)).points_count) {
    const shard_keys = isCustomSharded(target) ? wanted.shard_keys : [];
    await addMissingParts(api, collection, { ...wanted, shard_keys, payload_indexes: {} }, target);
  }

  for (const [field, schema] of Object.entries(indexes)) {
    try {
      await api.createPayloadIndex(collection, field, schema);
      notify(
        writeNotices.settings_completed(
          `"${collection}" lacked the payload index on "${field}", so it was created.`,
        ),
      );
    } catch (error) {
      if (hasCode(error, "permission_denied")) {
        notify(
          writeNotices.index_settings_differ(
            `"${collection}" lacks the payload index on "${field}", and the api_key may not create it.`,
          ),
        );
        continue;
      }
      if (!hasCode(error, "refused")) throw error;

      const remedy = `To append without the index on "${field}", set collection_config to {"payload_indexes": null}.`;
      throw VecferryError.from(error).amend(`${error.message} ${remedy}`);
    }
  }

  const unfinished = options.create_collection && awaitsStrictMode(wanted, target);
  if (unfinished) {
    const message = `"${collection}" has the strict mode's limits but not yet strict mode, as a broken run leaves it. It is switched on when the rows have landed.`;
    notify(writeNotices.settings_completed(message));
  }
  return unfinished;
}

/** A job creates its collection with the limits of strict mode in place but switched off. */
function awaitsStrictMode(wanted: CollectionDescription, target: CollectionDescription): boolean {
  const limits = flatten(strictLimits(wanted));
  const { enabled, ...found } = section(target.config, "strict_mode_config");
  if (limits.size === 0 || enabled !== false) return false;

  // An older server keeps only the limits that it knows, and a server may add its own.
  const shared = [...flatten(found)].filter(([path]) => limits.has(path));
  return (
    (shared.length > 0 || limits.size === 1) && shared.every(([path, text]) => limits.get(path) === text)
  );
}
