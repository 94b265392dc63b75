// A job applies its filters to the rows that a source yields. The options `schema` and `with_payload` can keep a key
// out of those rows, where it would look null. The source applies a filter on such a key itself, to the stored points.
import { DataType, type Field, type Schema } from "apache-arrow";
import { compileFilters } from "../../filters/compile-filter.ts";
import { type ColumnPath, type Filter, filterColumns } from "../../filters/filter.ts";
import { resolvePath } from "../../schema/column-path.ts";
import { childFields } from "../../schema/field-kind.ts";
import { type Row, setKey, type Value } from "../../values/value.ts";
import type { Session } from "../connection.ts";
import { bareVector, vectorsByName, vectorValue } from "../point.ts";
import { POINT_COLUMNS, payloadColumn, payloadKey } from "../point-columns.ts";
import type { PayloadSelector, ReadOptions } from "./options.ts";
import type { PayloadForm } from "./point-schema.ts";
import { qdrantPath } from "./push-filters.ts";
import { scrollPoints } from "./scroll.ts";
import type { Reader, StoredPoint } from "./wire.ts";

/** A column's path as it is in the point shape, whatever form the payload has. */
export function pathInPoint(
  column: ColumnPath,
  form: PayloadForm,
  schema: Schema | undefined,
): readonly string[] {
  const path = resolvePath(column, schema);
  const [first = "", ...rest] = path;
  return form !== "columns" || POINT_COLUMNS.includes(first) ? path : ["payload", payloadKey(first), ...rest];
}

/** Whether the options keep a column's value out of the rows. */
export function isHiddenColumn(
  column: ColumnPath,
  form: PayloadForm,
  { schema, with_payload }: ReadOptions,
): boolean {
  const [part = "", ...keys] = pathInPoint(column, form, schema);
  if (part === "vector" || !POINT_COLUMNS.includes(part)) return false;

  const inSchema = !schema || holds(schema.fields, resolvePath(column, schema));
  return !inSchema || (part === "payload" && !selects(with_payload, keys));
}

function holds(fields: readonly Field[], [name, ...rest]: readonly string[]): boolean {
  const type: DataType | undefined = fields.find((field) => field.name === name)?.type;
  if (!type) return false;
  return rest.length === 0 || !DataType.isStruct(type) || holds(childFields(type), rest);
}

/** Whether a selector certainly gives the value at `keys` whole. When in doubt, the key is looked up. */
function selects(selector: PayloadSelector, keys: readonly string[]): boolean {
  if (typeof selector === "boolean") return selector;
  return (
    Array.isArray(selector) &&
    keys.some((_, at) => selector.includes(qdrantPath(keys.slice(0, at + 1)) ?? ""))
  );
}

/** The filters that test a hidden column. */
export function hiddenFilters(filters: readonly Filter[], form: PayloadForm, options: ReadOptions): Filter[] {
  return filters.filter((filter) =>
    filterColumns([filter]).some((column) => isHiddenColumn(column, form, options)),
  );
}

/** Makes the function that tells, for each point of a page, whether it meets the filters. */
export function createPointFilter(
  reader: Reader,
  session: Session,
  filters: readonly Filter[],
  form: PayloadForm,
): (points: readonly StoredPoint[]) => Promise<boolean[]> {
  const { schema, with_payload } = reader.options;
  const passes = compileFilters(filters.map((filter) => withResolvedColumns(filter, schema)));
  const tested = filterColumns(filters)
    .map((column) => pathInPoint(column, form, schema))
    .filter(([part]) => part === "payload")
    .map((path) => qdrantPath(path.slice(1, 2)));
  const selector = tested.every((key) => key !== undefined) ? [...new Set(tested)] : true;

  return async (points) => {
    const needsLookUp = with_payload !== true && tested.length > 0;
    const stored = needsLookUp ? await withPayloads(reader, session, points, selector) : points;
    return stored.map((point) => point !== undefined && passes(testedRow(point, form)));
  };
}

/** A column of the schema may have a dot in its name, which only the schema can tell. */
function withResolvedColumns(filter: Filter, schema: Schema | undefined): Filter {
  if ("column" in filter) return { ...filter, column: resolvePath(filter.column, schema) };
  if ("filter" in filter) return { ...filter, filter: withResolvedColumns(filter.filter, schema) };
  return { ...filter, filters: filter.filters.map((each) => withResolvedColumns(each, schema)) };
}

/** The same points with other keys of their payloads. A point that was deleted meanwhile is undefined. */
async function withPayloads(
  reader: Reader,
  session: Session,
  points: readonly StoredPoint[],
  with_payload: PayloadSelector,
): Promise<(StoredPoint | undefined)[]> {
  // A page never spans shard keys.
  const shardKey = points[0]?.shardKey;
  const found = await scrollPoints(reader, session, {
    filter: { must: [{ has_id: points.map(({ id }) => id) }] },
    with_payload,
    with_vector: false,
    page_size: points.length,
    shard_keys: shardKey === undefined ? undefined : [shardKey],
  });

  const payloads = new Map(found.map(({ id, payload }) => [id, payload]));
  return points.map((point) => {
    const payload = payloads.get(point.id);
    return payload && { ...point, payload };
  });
}

function testedRow({ id, payload, shardKey, vectors }: StoredPoint, form: PayloadForm): Row {
  const row: Row = { id, payload, shard_key: shardKey ?? null, vector: vectorsByName(vectors, vectorValue) };
  const bare = bareVector(vectors);
  if (bare || vectors.length === 0) row.vector = bare ? vectorValue(bare) : null;

  if (form === "columns")
    for (const key of Object.keys(payload)) setKey(row, payloadColumn(key), payload[key] as Value);
  return row;
}
