import { type Field, Schema } from "apache-arrow";
import type { ScanRequest } from "../../contract/source.ts";
import { optionError } from "../../options/parse-options.ts";
import {
  type CollectionDescription,
  describeCollection,
  descriptionMetadata,
  isCustomSharded,
  vectorSpecs,
} from "../collection.ts";
import type { Session } from "../connection.ts";
import { tolerate } from "../server-error.ts";
import { planRanges } from "./plan-ranges.ts";
import type { RowLayout } from "./point-rows.ts";
import { type PayloadForm, payloadForm, pointSchema } from "./point-schema.ts";
import { narrowRows, selectParts } from "./pushdown.ts";
import type { Scroll } from "./scroll.ts";
import { exampleIds, inferPayloadFields, scrollOf } from "./survey.ts";
import type { Reader, Selection } from "./wire.ts";

export interface ReadPlan {
  /** Undefined when the key, or a gateway, allows scrolling and nothing else. */
  description: CollectionDescription | undefined;
  form: PayloadForm;
  selection: Selection;
  scrolls: Scroll[];
}

/** Decides what to ask Qdrant for, and in which ranges. */
export async function planRead(
  { options }: Reader,
  { api }: Session,
  request: ScanRequest = {},
): Promise<ReadPlan> {
  const { collection } = options;
  const { filters = [] } = request;
  const description = await describeCollection(api, collection).catch((error: unknown) => {
    if (/doesn't exist/.test((error as Error).message)) throw error;
    return tolerate("not_found", "permission_denied", "unsupported")(error);
  });

  const known = description && [...vectorSpecs(description.config).keys()];
  const unknown = Array.isArray(options.with_vectors)
    ? options.with_vectors.find((name) => known?.includes(name) === false)
    : undefined;
  if (unknown !== undefined) {
    throw optionError(
      `Option "with_vectors": the collection "${collection}" has no vector "${unknown}" (it has ${JSON.stringify(known)}).`,
    );
  }

  const form = payloadForm(options, request.shape);
  const selection = selectParts(options, form, request, description);
  const { filter, from, to } = await narrowRows(api, options, form, filters, description);

  // "The first N points" is one ordered scroll.
  const limits = [options.limit, filters.length === 0 ? request.limit : undefined].filter(
    (each) => each !== undefined,
  );
  const limit = limits.length > 0 ? Math.min(...limits) : undefined;
  const partitions = limit !== undefined || options.max_pages !== undefined ? 1 : options.partitions;

  const ranges = await planRanges(api, { collection, description, partitions, filter, from, to });
  const scrolls = ranges.map((range) => ({
    ...scrollOf(options, description, { ...selection, filter }, range),
    limit,
  }));
  return { description, form, selection, scrolls };
}

/**
 * The schema of a plan's rows. It is inferred without the pushed filters, so pushdown cannot change it.
 * `payload` is given when all the points are at hand.
 */
export async function planLayout(
  reader: Reader,
  session: Session,
  plan: ReadPlan,
  payload?: Field[],
): Promise<RowLayout> {
  const { options } = reader;
  const { form, selection } = plan;

  if (options.schema) {
    const metadata = plan.description && descriptionMetadata(plan.description);
    return { form, explicit: true, schema: new Schema(options.schema.fields, metadata) };
  }

  const description = plan.description ?? (await describeCollection(session.api, options.collection));
  const range = {
    from: options.offset,
    shard_keys: isCustomSharded(description) ? description.shard_keys : undefined,
  };
  const infers = form !== "json" && selection.with_payload !== false;

  const fields =
    payload ??
    (infers
      ? await inferPayloadFields(reader, session, scrollOf(options, description, selection, range))
      : []);
  const ids = await exampleIds(reader, session, range);
  return {
    form,
    explicit: false,
    schema: pointSchema({ description, selection, form, ids, payload: fields }),
  };
}
