import { setTimeout as sleep } from "node:timers/promises";
import type { NoticeHandler } from "../../../contract/notice.ts";
import type { JsonObject } from "../../../values/value.ts";
import { throwIfAborted, VecferryError } from "../../../vecferry-error.ts";
import { type CollectionDescription, section } from "../../collection.ts";
import type { QdrantApi, Session } from "../../connection.ts";
import type { JobState } from "../job-state.ts";
import { resolveMapping } from "../mapping/mapping.ts";
import { writeNotices } from "../notices.ts";
import type { Writer } from "../writer.ts";
import { blueprint } from "./blueprint.ts";

/** Qdrant's own default, for when a job cannot know the server's. */
const DEFAULT_INDEXING_THRESHOLD = 10_000;
const FIRST_PAUSE_MS = 25;
const LONGEST_PAUSE_MS = 1000;

export function indexingThreshold({ config }: CollectionDescription): number | undefined {
  const threshold = section(config, "optimizers_config").indexing_threshold;
  return threshold === undefined ? undefined : Number(threshold);
}

/** Zero switches index building off. */
export function setIndexingThreshold(api: QdrantApi, collection: string, threshold: number): Promise<void> {
  return api.updateCollection(collection, { optimizers_config: { indexing_threshold: threshold } });
}

/** Switches index building off in an existing collection, and resolves with the threshold to restore. */
export async function deferIndexing(
  api: QdrantApi,
  collection: string,
  description: CollectionDescription,
  notify: NoticeHandler,
): Promise<number> {
  const threshold = indexingThreshold(description) ?? DEFAULT_INDEXING_THRESHOLD;
  if (threshold === 0) {
    const message = `Indexing of "${collection}" is off already and will stay off. If a killed job left it so, set its indexing_threshold again.`;
    notify(writeNotices.indexing_off(message));
  }

  await setIndexingThreshold(api, collection, 0);
  return threshold;
}

/** `seen` is the threshold that a task found in the collection that it created. */
export async function restoreIndexing(
  writer: Writer,
  api: QdrantApi,
  state: JobState,
  seen: number | undefined,
): Promise<void> {
  if (!writer.options.defer_indexing) return;

  const wanted = indexingThreshold(blueprint(state.model, [], resolveMapping(writer), writer.options));
  await setIndexingThreshold(
    api,
    state.collection,
    state.threshold ?? wanted ?? seen ?? DEFAULT_INDEXING_THRESHOLD,
  );
}

/** Waits until the collection is green, so that its first readers do not get full scans. */
export async function waitForIndex(
  { api, signal }: Session,
  collection: string,
  { notify, onStatus }: { notify: NoticeHandler; onStatus?: (status: string) => void },
): Promise<void> {
  let wasGreen = false;

  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    const info = await api.collectionInfo(collection);
    const green = info.status === "green" && !section(info, "update_queue").length;
    // Between two rounds of its optimizer a collection may look green, so one look is not enough.
    if (green && (wasGreen || !info.points_count)) return;
    wasGreen = green;

    if (!green) {
      if (info.status === "red") throw optimizerError(collection, info);
      if (section(section(info, "config"), "optimizer_config").max_optimization_threads === 0) {
        const message =
          "The new collection has max_optimization_threads 0, so it builds no index, and the overwrite does not wait for one.";
        return notify(writeNotices.indexing_off(message));
      }

      // Grey means that work is due but waits for an update, such as an empty one, to start it.
      if (info.status === "grey" && pause === LONGEST_PAUSE_MS)
        await api.updateCollection(collection, { optimizers_config: {} });
      onStatus?.(
        `Waiting for the index: ${count(info.indexed_vectors_count)} vectors of ${count(info.points_count)} points are indexed`,
      );
    }

    await sleep(pause, undefined, { signal }).catch(() => throwIfAborted(signal));
  }
}

function count(value: unknown): string {
  return Number(value ?? 0).toLocaleString("en-US");
}

function optimizerError(collection: string, info: JsonObject): VecferryError {
  const reason = section(info, "optimizer_status").error ?? "it gives no reason";
  return new VecferryError(
    "refused",
    `Qdrant could not index the new collection "${collection}" (${reason}), so the old points stay in place.`,
  );
}
