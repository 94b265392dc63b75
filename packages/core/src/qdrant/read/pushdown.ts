import { DataType, Precision } from "apache-arrow";
import { toSelection } from "../../arrow/projection.ts";
import type { ScanRequest } from "../../contract/source.ts";
import { type ColumnPath, type Filter, filterColumns } from "../../filters/filter.ts";
import { fieldAt, resolvePath } from "../../schema/column-path.ts";
import { type CollectionDescription, vectorSpecs } from "../collection.ts";
import type { QdrantApi } from "../connection.ts";
import { compareIds, type PointId } from "../point.ts";
import { POINT_COLUMNS, payloadKey } from "../point-columns.ts";
import { tolerate } from "../server-error.ts";
import type { ReadOptions } from "./options.ts";
import type { PayloadForm } from "./point-schema.ts";
import { idBounds, type Locate, pushFilters, qdrantPath } from "./push-filters.ts";
import type { Selection } from "./wire.ts";

/** A column's path as it is in the point shape, whatever form the payload has. */
function pointPath(
  column: ColumnPath,
  form: PayloadForm,
  options: ReadOptions,
): readonly string[] | undefined {
  const path = resolvePath(column, options.schema);
  const [first = "", ...rest] = path;
  if (form !== "columns") return path;

  // Until the schema is known, "a.b" may be a key inside `a` or a column of that name.
  if (typeof column === "string" && path.length > 1 && first !== "vector" && !options.schema)
    return undefined;
  return POINT_COLUMNS.includes(first) ? path : ["payload", payloadKey(first), ...rest];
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
    if (options.schema && !keepsValues(fieldAt(options.schema, resolvePath(column, options.schema))?.type))
      return undefined;
    if (part === "id" && keys.length === 0) return "id";
    // A key that the selector leaves out is null to the filter.
    return part === "payload" && options.with_payload === true ? keys : undefined;
  };

  const version = await api.version().catch(tolerate("not_found", "permission_denied", "unsupported"));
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
