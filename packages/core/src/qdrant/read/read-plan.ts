import { type Field, Schema } from "apache-arrow";
import type { NoticeHandler } from "../../contract/notice.ts";
import type { ScanRequest } from "../../contract/source.ts";
import type { Filter } from "../../filters/filter.ts";
import { optionError } from "../../options/parse-options.ts";
import { isListType } from "../../schema/arrow-types.ts";
import {
  type CollectionDescription,
  describeCollection,
  descriptionMetadata,
  vectorSpecs,
} from "../collection.ts";
import type { Session } from "../connection.ts";
import { type CollectionFacts, collectionFacts, type FoundCollection } from "./find-collection.ts";
import { hiddenFilters } from "./hidden-filters.ts";
import { exampleIds, inferPayloadFields, scrollOf } from "./infer-from-points.ts";
import { readNotices } from "./notices.ts";
import type { ReadOptions } from "./options.ts";
import { planRanges } from "./plan-ranges.ts";
import type { RowLayout } from "./point-rows.ts";
import { type PayloadForm, payloadForm, pointSchema } from "./point-schema.ts";
import { narrowRows, selectParts } from "./pushdown.ts";
import type { Scroll } from "./scroll-position.ts";
import type { Reader, Selection } from "./wire.ts";

export interface ReadPlan extends CollectionFacts {
  /** It names the collection itself, not an alias. */
  reader: Reader;
  form: PayloadForm;
  selection: Selection;
  scrolls: Scroll[];
  /** The request's filters on keys that the rows will not have, which the source must apply itself. */
  hidden: Filter[];
}

/** Decides what to ask Qdrant for, and in which ranges. */
export async function planRead(
  found: FoundCollection,
  session: Session,
  onNotice: NoticeHandler,
  request: ScanRequest = {},
): Promise<ReadPlan> {
  const { reader } = found;
  const { options } = reader;
  const { filters = [] } = request;
  const { description, shardKeys } = await collectionFacts(found, session, onNotice);
  if (description) requireVectors(options, description);

  const form = payloadForm(options, request.shape);
  const selection = selectParts(options, form, request, description);
  const { filter, from, to } = await narrowRows(session.api, options, form, filters, description);

  // "The first N points" is one ordered scroll.
  const limits = [options.limit, filters.length === 0 ? request.limit : undefined].filter(
    (each) => each !== undefined,
  );
  const limit = limits.length > 0 ? Math.min(...limits) : undefined;
  const partitions = limit !== undefined || options.max_pages !== undefined ? 1 : options.partitions;

  const { collection } = options;
  const ranges = await planRanges(session.api, {
    collection,
    description,
    shardKeys,
    partitions,
    filter,
    from,
    to,
  });
  const scrolls = ranges.map((range) => ({
    ...scrollOf(options, description, { ...selection, filter }, range),
    limit,
  }));
  const hidden = hiddenFilters(filters, form, options);
  return { reader, description, shardKeys, form, selection, scrolls, hidden };
}

function requireVectors({ collection, with_vectors }: ReadOptions, { config }: CollectionDescription): void {
  const known = [...vectorSpecs(config).keys()];
  const unknown = Array.isArray(with_vectors)
    ? with_vectors.find((name) => !known.includes(name))
    : undefined;
  if (unknown === undefined) return;

  throw optionError(
    `Option "with_vectors": the collection "${collection}" has no vector "${unknown}" (it has ${JSON.stringify(known)}).`,
  );
}

/**
 * The schema of a plan's rows. It is inferred without the pushed filters, so pushdown cannot change it.
 * `payload` is given when the payload's fields are known already.
 */
export async function planLayout(
  plan: ReadPlan,
  session: Session,
  onNotice: NoticeHandler,
  payload?: Field[],
): Promise<RowLayout> {
  const { reader, form, selection } = plan;
  const { options } = reader;

  if (options.schema) {
    reportDroppedNames(plan, options.schema, onNotice);
    const metadata = plan.description && descriptionMetadata(plan.description);
    return { form, explicit: true, schema: new Schema(options.schema.fields, metadata) };
  }

  // Without the collection's config no schema can be made, so asking again gives the user the server's refusal.
  const description = plan.description ?? (await describeCollection(session.api, options.collection));
  const range = { from: options.offset, shard_keys: plan.shardKeys };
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

/** A list column takes whichever vector a point has, so points with vectors of different names would look alike. */
function reportDroppedNames(
  { description, selection }: ReadPlan,
  schema: Schema,
  onNotice: NoticeHandler,
): void {
  const column = schema.fields.find(({ name }) => name === "vector");
  if (!description || !column || !isListType(column.type)) return;

  const names =
    selection.with_vector === true ? [...vectorSpecs(description.config).keys()] : selection.with_vector;
  if (!names || names.length < 2) return;

  const message = `The schema's column "vector" is one list, but the vectors ${JSON.stringify(names)} are read into it. Name one in with_vectors, or make the column a struct.`;
  onNotice(readNotices.vector_names_dropped(message));
}
