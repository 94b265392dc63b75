import { DataType, type Field, Struct } from "apache-arrow";
import { listOf } from "../../schema/arrow-types.ts";
import { childFields, itemField } from "../../schema/field-kind.ts";
import { createSchemaInferrer, inferSchema } from "../../schema/infer-schema.ts";
import { type CollectionDescription, strictLimits } from "../collection.ts";
import type { Session } from "../connection.ts";
import type { PointId } from "../point.ts";
import type { ReadOptions } from "./options.ts";
import { FIRST_ID, scrollPages, scrollPoints } from "./scroll.ts";
import type { Range, Scroll } from "./scroll-position.ts";
import type { Reader, Selection, StoredPoint } from "./wire.ts";

const INFERENCE_PAGE_SIZE = 2048;
const LEAST_UUID = "00000000-0000-0000-0000-000000000000";

/** The scroll of one range under the reader's options. */
export function scrollOf(
  options: ReadOptions,
  description: CollectionDescription | undefined,
  selection: Selection,
  range: Range,
): Scroll {
  const { page_size, limit, max_pages } = options;
  const allowed = Number((description && strictLimits(description).max_query_limit) ?? Infinity);
  return {
    ...selection,
    ...range,
    page_size: Math.min(page_size, allowed),
    limit,
    max_asked: max_pages && max_pages * page_size,
  };
}

/** Ids that show which kinds a collection has. Ids come in order, so three short scrolls tell. */
export async function exampleIds(
  reader: Reader,
  session: Session,
  { shard_keys }: Range,
): Promise<PointId[]> {
  const ids: PointId[] = [];
  if (shard_keys?.length === 0) return ids;

  for (const from of [undefined, 2n ** 63n, LEAST_UUID]) {
    const points = await scrollPoints(reader, session, { ...FIRST_ID, from });
    ids.push(...points.map(({ id }) => id));
    if (typeof ids.at(-1) === "string") break;
  }
  return ids;
}

/** The payload's fields, inferred from points at hand. */
export function payloadFields(points: readonly StoredPoint[]): Field[] {
  return sortedFields(inferSchema(points.map(({ payload }) => payload)).fields);
}

/** The payload's fields, inferred from a scroll without vectors, which are most of a point's bytes. */
export async function inferPayloadFields(reader: Reader, session: Session, scroll: Scroll): Promise<Field[]> {
  const inferrer = createSchemaInferrer();
  const limit = Math.min(scroll.limit ?? Infinity, reader.options.infer_sample ?? Infinity);
  const page_size =
    scroll.page_size < reader.options.page_size
      ? scroll.page_size
      : Math.max(scroll.page_size, INFERENCE_PAGE_SIZE);

  for await (const { points } of scrollPages(reader, session, {
    ...scroll,
    with_vector: false,
    page_size,
    limit,
  })) {
    for (const { payload } of points) inferrer.add(payload);
  }
  return sortedFields(inferrer.schema().fields);
}

/** gRPC gives a payload's keys in any order, and a schema must be the same each time. */
function sortedFields(fields: readonly Field[]): Field[] {
  return fields.map(sortedInside).sort((left, right) => (left.name < right.name ? -1 : 1));
}

function sortedInside(field: Field): Field {
  const type: DataType = field.type;
  if (DataType.isStruct(type)) return field.clone({ type: new Struct(sortedFields(childFields(type))) });
  return DataType.isList(type) ? field.clone({ type: listOf(sortedInside(itemField(type))) }) : field;
}
