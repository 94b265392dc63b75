import type { Schema } from "apache-arrow";
import { readOption } from "../../../options/option.ts";
import { optionError } from "../../../options/parse-options.ts";
import { hasRest } from "../../../schema/field-kind.ts";
import type { Row } from "../../../values/value.ts";
import { DimensionColumns, isColumnPattern } from "../../../vectors/dimension-columns.ts";
import { describedCollection } from "../../collection.ts";
import { POINT_COLUMNS } from "../../point-columns.ts";
import { FieldPath } from "./field-path.ts";
import { listedVectors, type VectorColumn } from "./listed-vectors.ts";
import { type MappingOptions, needsExisting } from "./mapping-options.ts";

export interface MappedVector extends Pick<VectorColumn, "name" | "kind" | "required"> {
  field: FieldPath;
  /** For a sparse vector in two columns. */
  indexField?: FieldPath;
  /** Present when `field` is a pattern. */
  dimensions?: DimensionColumns;
}

/** Which column goes where in a point. */
export interface Mapping {
  /** The rows are points, which may lack any part but the id. */
  pointShape: boolean;
  /** The parts of the id. There are none when ids are generated. */
  id: FieldPath[];
  idMode: MappingOptions["id_mode"];
  /** The operation uses vectors. If not, `vectors` is empty. */
  writesVectors: boolean;
  vectors: MappedVector[];
  /** The field whose keys are spread into the payload. */
  spread?: FieldPath;
  shardKey?: FieldPath;
  /** The fields that become payload keys; by default, all columns that are not taken. */
  payload?: readonly FieldPath[];
  /** Whether a column is used up by another part of the point. */
  isTaken(column: string): boolean;
  /** The nested values that are left out of the columns which hold them. */
  extracted: FieldPath[];
}

export interface MappingSettings {
  options: MappingOptions;
  /** The columns that are used when no option names one. */
  defaults?: { id_field: string; vector_field: string };
  /** The user asked for `id_mode=exact`, and did not say that the rows are points. */
  insistsOnExactIds?: boolean;
}

/** What is known of the rows before a task has seen any. */
export type Input = {
  /** Undefined when each row has columns of its own. */
  columns?: string[];
  /** Without `columns`: those of the job's first row, so that all tasks decide alike. */
  firstColumns?: string[];
  /** A Qdrant source gave them, so their `id` and `vector` are a point's. */
  fromCollection?: boolean;
};

/** What Qdrant's clients add to a point when they return it from a scroll or a search. */
export const ANSWER_COLUMNS: readonly string[] = ["order_value", "version", "score", "prefetch"];

export function inputOf(schema: Schema, [first]: readonly Row[] = []): Input {
  if (hasRest(schema) || schema.fields.length === 0) return first ? { firstColumns: columnsOf(first) } : {};
  return {
    columns: schema.fields.map(({ name }) => name),
    fromCollection: describedCollection(schema) !== undefined,
  };
}

function columnsOf(row: Row): string[] {
  return Object.keys(row).filter((key) => row[key] !== undefined);
}

/** Whether the columns are those of points, and nothing else. */
export function arePoints(columns: readonly string[], { fromCollection = false }: Input): boolean {
  const dumped = columns.includes("order_value") && columns.includes("payload");
  const isPart = (name: string) => POINT_COLUMNS.includes(name) || (dumped && ANSWER_COLUMNS.includes(name));
  return columns.includes("id") && (fromCollection || columns.every(isPart));
}

/** Maps the input's columns or, if it has none, those of its first row. */
export function resolveMapping(settings: MappingSettings, input: Input = {}, first: Row = {}): Mapping {
  const { options, defaults } = settings;
  const columns = input.columns ?? input.firstColumns ?? columnsOf(first);
  const listed = listedVectors(options);
  const pointShape =
    options.point_shape === "auto"
      ? !isMapped(options, listed) &&
        arePoints(columns, input) &&
        (columns.length > 1 || !!input.fromCollection)
      : options.point_shape;
  const writesVectors = options.operation !== "delete" && options.operation !== "set_payload";

  const path = (name: string) => new FieldPath(name, columns);
  const optionalPath = (name: string | undefined) => (name === undefined ? undefined : path(name));
  const named = (given: string | null | undefined, usual: string | undefined) =>
    given === undefined ? usual : (given ?? undefined);

  const idName = named(
    options.id_field,
    pointShape || needsExisting(options.operation) ? "id" : defaults?.id_field,
  );
  if (idName === undefined && needsExisting(options.operation))
    throw optionError(`The operation ${options.operation} needs an id_field.`);
  const id = idName === undefined ? [] : idNames(idName, options, columns).map(path);

  const spread = optionalPath(named(options.payload_field, pointShape ? "payload" : undefined));
  const shardKey = optionalPath(
    named(options.shard_key_field, pointShape && !options.shard_key_selector ? "shard_key" : undefined),
  );

  const usualVector = pointShape ? "vector" : defaults?.vector_field;
  const open = named(options.vector_field, listed.length > 0 ? undefined : usualVector);
  const openVectors: VectorColumn[] =
    open === undefined ? [] : [{ column: open, name: options.vector_name ?? "", required: !pointShape }];
  const vectors = [...listed, ...openVectors].map(({ column, indexColumn, ...vector }): MappedVector => {
    const isPattern = isColumnPattern(column) && !columns.includes(column);
    const dimensions = isPattern ? new DimensionColumns(column) : undefined;
    return { ...vector, field: path(column), indexField: optionalPath(indexColumn), dimensions };
  });

  // A column that routes rows, or is one part of a key, is ordinary data too: filters need it in the payload.
  const moved = [spread, ...vectors.flatMap(({ field, indexField }) => [field, indexField])].filter(
    (field) => field !== undefined,
  );
  const taken = new Set([...moved, ...(id.length === 1 ? id : [])].map(({ name }) => name));
  if (pointShape || shardKey?.name === "shard_key") taken.add("shard_key");
  const patterns = vectors.flatMap(({ dimensions }) => dimensions ?? []);

  // Text formats and other databases hold a point's mixed ids as text.
  const parsesIds = pointShape && options.id_mode === "exact" && !settings.insistsOnExactIds;
  return {
    pointShape,
    id,
    idMode: parsesIds ? "parse" : options.id_mode,
    writesVectors,
    vectors: writesVectors ? vectors : [],
    spread,
    shardKey,
    payload: options.payload_fields?.map(path),
    isTaken: (column) => taken.has(column) || patterns.some((pattern) => pattern.has(column)),
    extracted: moved.filter(({ isNested }) => isNested),
  };
}

/** A column whose own name has a comma wins over the list that the name would be. */
function idNames(given: string, { id_mode }: MappingOptions, columns: readonly string[]): string[] {
  const isList =
    given.includes(",") && !columns.some((column) => column.toLowerCase() === given.toLowerCase());
  if (!isList || columns.length === 0) return [given];
  if (id_mode !== "hash")
    throw optionError(
      'Option "id_field" names several columns; set id_mode "hash" to derive one UUID from them.',
    );

  try {
    const names = readOption.list(given);
    return names?.length ? names : [given];
  } catch {
    return [given];
  }
}

function isMapped(
  { id_field, vector_field, payload_field, payload_fields }: MappingOptions,
  listed: readonly VectorColumn[],
): boolean {
  return (
    listed.length > 0 ||
    [id_field, vector_field, payload_field, payload_fields].some((given) => given !== undefined)
  );
}

/** The fields that the input must have. A point may lack any of its own columns but the id. */
export function mappedFields({
  pointShape,
  id,
  spread,
  shardKey,
  vectors,
  payload = [],
}: Mapping): FieldPath[] {
  const others = [
    spread,
    shardKey,
    ...vectors.flatMap(({ field, indexField }) => [field, indexField]),
    ...payload,
  ];
  const isNeeded = (field: FieldPath | undefined): field is FieldPath =>
    field !== undefined && !(pointShape && POINT_COLUMNS.includes(field.name));
  return [...id, ...others.filter(isNeeded)];
}

/** The name that a vector has in the collection. */
export function storedName({ rename_vectors }: MappingOptions, name: string): string {
  return rename_vectors?.get(name) ?? name;
}
