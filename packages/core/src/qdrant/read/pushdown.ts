import { DataType, Precision } from "apache-arrow";
import { toSelection } from "../../arrow/projection.ts";
import type { ScanRequest } from "../../contract/source.ts";
import { type ColumnPath, type Filter, filterColumns } from "../../filters/filter.ts";
import { fieldAt, resolvePath } from "../../schema/column-path.ts";
import { type CollectionDescription, vectorSpecs } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { compareIds, type PointId } from "../point.ts";
import { serverVersion } from "../server-version.ts";
import { isHiddenColumn, pathInPoint } from "./hidden-filters.ts";
import type { ReadOptions } from "./options.ts";
import type { PayloadForm } from "./point-schema.ts";
import { idBounds, type Locate, pushFilters, qdrantPath } from "./push-filters.ts";
import type { Selection } from "./wire.ts";

/** `pathInPoint`, or undefined if the path is ambiguous. */
function pointPath(
  column: ColumnPath,
  form: PayloadForm,
  { schema }: ReadOptions,
): readonly string[] | undefined {
  const path = resolvePath(column, schema);
  // Until the schema is known, "a.b" may be a key inside `a` or a column of that name.
  const ambiguous =
    form === "columns" && !schema && typeof column === "string" && path.length > 1 && path[0] !== "vector";
  return ambiguous ? undefined : pathInPoint(column, form, schema);
}

/** The parts of a point that the options ask for and the request needs. */
export function selectParts(
  options: ReadOptions,
  form: PayloadForm,
  request: ScanRequest,
  description: CollectionDescription | undefined,
): Selection {
  const { filter, with_payload, with_vectors: with_vector } = options;
  const paths =
    request.columns &&
    [...request.columns, ...filterColumns(request.filters ?? [])].map((column) =>
      pointPath(column, form, options),
    );
  if (!paths?.every((path) => path !== undefined)) return { filter, with_payload, with_vector };

  const needed = toSelection(paths);
  const [payload, vector] = [needed.get("payload"), needed.get("vector")];
  const selection: Selection = {
    filter,
    with_payload: payload ? with_payload : false,
    with_vector: vector ? with_vector : false,
  };

  if (payload instanceof Map && with_payload === true) {
    const keys = [...payload.keys()].map((key) => qdrantPath([key]));
    if (keys.every((key) => key !== undefined)) selection.with_payload = keys;
  }
  if (vector instanceof Map && with_vector === true && description) {
    const names = [...vector.keys()];
    if (names.every((name) => name !== "" && vectorSpecs(description.config).has(name)))
      selection.with_vector = names;
  }
  return selection;
}

export interface Narrowing {
  filter?: Selection["filter"];
  from?: PointId;
  to?: PointId;
}

/** The Qdrant filter and the id range that hold at least the rows which meet the options and the filters. */
export async function narrowRows(
  api: QdrantApi,
  options: ReadOptions,
  form: PayloadForm,
  filters: readonly Filter[],
  description: CollectionDescription | undefined,
): Promise<Narrowing> {
  // `limit` and `max_pages` count points before these filters.
  const counted = options.limit !== undefined || options.max_pages !== undefined;
  if (counted || !description || filters.length === 0)
    return { filter: options.filter, from: options.offset };

  const locate: Locate = (column) => {
    const [part, ...keys] = pointPath(column, form, options) ?? [];
    const { schema } = options;
    const isCast = schema && !keepsValues(fieldAt(schema, resolvePath(column, schema))?.type);
    if (isCast && !isHiddenColumn(column, form, options)) return undefined;
    if (part === "id" && keys.length === 0) return "id";
    return part === "payload" ? keys : undefined;
  };

  const version = await serverVersion(api);
  const pushed = pushFilters(filters, {
    description,
    locate,
    substrings: SUBSTRING_VERSIONS.test(version ?? ""),
  });
  const must = [options.filter, pushed].filter((filter) => filter !== undefined);

  const { from, to } = idBounds(filters, locate);
  if (options.offset !== undefined) from.push(options.offset);
  return {
    filter: must.length > 0 ? { must } : undefined,
    from: from.sort(compareIds).at(-1),
    to: to.sort(compareIds)[0],
  };
}

/** The releases whose source shows that an unindexed `match.text` is a substring test. Later ones may tokenize. */
const SUBSTRING_VERSIONS = /^1\.(1[0-8]\.|19\.0$)/;

/** Whether a column of an explicit schema holds stored values as they are, so Qdrant compares the same ones. */
function keepsValues(type: DataType | undefined): boolean {
  return (
    DataType.isInt(type) ||
    DataType.isBool(type) ||
    (DataType.isFloat(type) && type.precision === Precision.DOUBLE)
  );
}
