import type { ScanRequest, Source } from "../../contract/source.ts";
import { isRecord } from "../../values/value.ts";
import { VecferryError } from "../../vecferry-error.ts";
import type { Session } from "../connection.ts";
import { countPoints } from "./count-points.ts";
import { type FoundCollection, findCollection, readerOf } from "./find-collection.ts";
import { noticesOf } from "./options.ts";
import { planLayout, planRead } from "./read-plan.ts";
import { checkResume } from "./resume-check.ts";
import { isCountable, planSource } from "./source-plan.ts";
import { decodeSplit, readSplit } from "./split.ts";
import { awaitQueuedUpdates } from "./update-queue.ts";
import type { Reader } from "./wire.ts";

/** The source of both Qdrant readers. */
export function createQdrantSource(reader: Reader): Source {
  const { client, options } = reader;
  /** A job counts, plans and counts again with one request. All three must see the same collection behind an alias. */
  const countedCollections = new WeakMap<ScanRequest, string>();

  async function prepare(session: Session, request: ScanRequest): Promise<FoundCollection> {
    const addsVectors = request.wantsVectors && !reader.choseVectors;
    const asked = addsVectors ? { ...reader, options: { ...options, with_vectors: true } } : reader;
    const found = await findCollection(asked, session, countedCollections.get(request));

    // A look at the first few rows should answer at once.
    const isPreview = request.limit !== undefined && !request.forCopy;
    if (!isPreview) await awaitQueuedUpdates(found, session, noticesOf(options, request.onNotice));
    return found;
  }

  return {
    name: `${client.address}/${options.collection}`,

    schema: ({ signal } = {}) =>
      client.use(signal, async (session) => {
        const found = await findCollection({ ...reader, options: { ...options, partitions: 1 } }, session);
        const ignore = () => {};
        return (await planLayout(await planRead(found, session, ignore), session, ignore)).schema;
      }),

    plan: (request = {}) =>
      client.use(request.signal, async (session) =>
        planSource(await prepare(session, request), session, request),
      ),

    async count(request = {}) {
      if (!isCountable(options, request)) return undefined;

      return client.use(request.signal, async (session) => {
        const found = await prepare(session, request);
        countedCollections.set(request, found.reader.options.collection);
        const points = await countPoints(found.reader, session, { filter: options.filter });
        return points === undefined ? undefined : Math.min(points, options.limit ?? Infinity);
      });
    },

    read: (split, readOptions) => readSplit(reader, split, readOptions),

    staged(location) {
      const collection = isRecord(location) ? location.collection : undefined;
      if (typeof collection === "string") return createQdrantSource(readerOf(reader, collection));
      throw new VecferryError("unsupported", "The staged data is not a Qdrant collection.");
    },

    confirmResume: ({ splits: [first], changed }, { signal, onNotice } = {}) =>
      client.use(signal, (session) => {
        const { collection, digests } = first ? decodeSplit(first) : {};
        const earlier = { collection, digests, countChanged: changed };
        return checkResume(reader, session, earlier, noticesOf(options, onNotice));
      }),
  };
}
