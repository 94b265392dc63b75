import type { NoticeHandler } from "../../../contract/notice.ts";
import { optionError } from "../../../options/parse-options.ts";
import { type CollectionDescription, isCustomSharded } from "../../collection.ts";
import type { QdrantApi } from "../../connection.ts";
import { tolerate } from "../../server-error.ts";
import type { JobState } from "../job-state.ts";
import { writeNotices } from "../notices.ts";
import type { WriteOptions } from "../options.ts";
import type { Model } from "../settings/blueprint.ts";
import { reportUndecoded } from "../settings/report-settings.ts";
import { collectionBehind, stagingName } from "../staging-names.ts";
import type { Writer } from "../writer.ts";
import { orphanedSettings } from "./recover.ts";

/** How a collection is spread over its cluster and what it lets clients do belong to the place, not to the data. */
const REPLICATION_AND_LIMITS = [
  "replication_factor",
  "write_consistency_factor",
  "read_fan_out_factor",
  "read_fan_out_delay_ms",
  "strict_mode_config",
];
const SHARDING = ["sharding_method", "shard_number"];

interface Overwrite {
  jobId: string;
  source: CollectionDescription | undefined;
  existing: CollectionDescription | undefined;
}

/** Decides an overwrite's staging collection and its model, and tells the user what the switch will cost. */
export async function planOverwrite(
  { collection: target, options }: Writer,
  api: QdrantApi,
  { jobId, source, existing }: Overwrite,
  notify: NoticeHandler,
): Promise<Partial<JobState>> {
  const collection = stagingName(target, jobId);
  const aliases = await api.listAliases();
  const previous = collectionBehind(target, aliases);

  if (existing && previous === undefined && options.keep_previous) {
    throw optionError(
      `keep_previous cannot keep "${target}": it is a collection, not an alias, and Qdrant can neither rename it nor give its name to an alias while it exists. Copy it to another name as your way back, and overwrite it once without keep_previous. From then on it is an alias, and keep_previous works.`,
    );
  }
  if (existing) {
    reportUndecoded(`"${target}"`, existing, notify);
    await reportSnapshots(api, target, previous ?? target, notify);
  }

  const replaced =
    existing ?? (await orphanedSettings(api, { target, staging: collection, aliases }, notify));
  return { collection, create: true, model: modelFor(source, replaced, options), replaced, previous };
}

async function reportSnapshots(
  api: QdrantApi,
  target: string,
  holder: string,
  notify: NoticeHandler,
): Promise<void> {
  const snapshots = await api
    .listSnapshots(holder)
    .catch(tolerate("permission_denied", "not_found", "unsupported"));
  if (!snapshots?.length) return;

  const message = `After the overwrite, the earlier snapshots of "${target}" can no longer be listed under that name. Their files stay in the server's snapshot folder "${holder}".`;
  notify(writeNotices.snapshots_unlisted(message, snapshots.length));
}

/** The source gives the vectors and how they are searched. The target keeps its topology, indexes and limits. */
function modelFor(
  source: CollectionDescription | undefined,
  target: CollectionDescription | undefined,
  options: WriteOptions,
): Model | undefined {
  if (!target) return source && { description: source, isSource: true };
  if (!source) return { description: target, isSource: false, keepsShardKeys: true };

  // Without the source's shard keys, points that share an id would become one.
  const bringsKeys =
    isCustomSharded(source) && options.shard_key_field === undefined && !options.shard_key_selector;
  const kept = [...REPLICATION_AND_LIMITS, ...(bringsKeys && !isCustomSharded(target) ? [] : SHARDING)];
  const config = Object.fromEntries([
    ...Object.entries(source.config).filter(([key]) => !kept.includes(key)),
    ...Object.entries(target.config).filter(([key]) => kept.includes(key)),
  ]);

  const newKeys = bringsKeys ? source.shard_keys.filter((key) => !target.shard_keys.includes(key)) : [];
  const newLayouts = (source.shard_key_layouts ?? []).filter(({ shard_key }) => newKeys.includes(shard_key));
  const description: CollectionDescription = {
    version: 1,
    config,
    payload_indexes: { ...source.payload_indexes, ...target.payload_indexes },
    shard_keys: [...target.shard_keys, ...newKeys],
    shard_key_layouts: [...(target.shard_key_layouts ?? []), ...newLayouts],
  };
  return { description, isSource: true, keepsShardKeys: true };
}
