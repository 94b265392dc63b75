import type { Schema } from "apache-arrow";
import { optionError } from "../../options/parse-options.ts";
import { hasRest } from "../../schema/field-kind.ts";
import type { Row } from "../../values/value.ts";
import { describedCollection } from "../collection.ts";
import type { VectorKind } from "../point.ts";
import { POINT_COLUMNS } from "../point-columns.ts";
import { needsExisting, type WriteOptions } from "./options.ts";
import type { Writer } from "./wire.ts";

export interface VectorColumn {
  column: string;
  /** For a sparse vector in two columns. */
  indexColumn?: string;
  name: string;
  /** Undefined when the column may hold any vector, or an object of named ones. */
  kind?: VectorKind;
  /** A row without it is an error. */
  required: boolean;
}

/** Which column goes where in a point. */
export interface Mapping {
  /** The rows are points, which may lack any part but the id. */
  pointShape: boolean;
  /** Undefined when ids are generated. */
  id?: string;
  idMode: WriteOptions["id_mode"];
  vectors: VectorColumn[];
  /** The column whose keys are spread into the payload. */
  spread?: string;
  shardKey?: string;
  /** The columns that become payload keys; by default, all that are not `taken`. */
  payload?: readonly string[];
  taken: ReadonlySet<string>;
}

type MappingSettings = Pick<Writer, "options" | "defaults">;

/** What is known of the rows before the first one comes. */
export type Input = {
  /** Undefined when each row has columns of its own. */
  columns?: string[];
  /** A Qdrant source gave them, so their `id` and `vector` are a point's. */
  fromCollection?: boolean;
};

export function inputOf(schema: Schema | undefined): Input {
  if (!schema || hasRest(schema) || schema.fields.length === 0) return {};
  return {
    columns: schema.fields.map(({ name }) => name),
    fromCollection: describedCollection(schema) !== undefined,
  };
}

/** Maps the input's columns or, if it has none, those of its first row. */
export function resolveMapping(
  { options, defaults }: MappingSettings,
  input: Input = {},
  first: Row = {},
): Mapping {
  const columns = input.columns ?? Object.keys(first).filter((key) => first[key] !== undefined);
  const spelt = (name: string) => spelling(name, columns);
  const listed = listedVectors(options).map((vector) => ({
    ...vector,
    column: spelt(vector.column),
    indexColumn: vector.indexColumn && spelt(vector.indexColumn),
  }));
  const pointShape =
    options.point_shape === "auto"
      ? !isMapped(options, listed) && looksLikePoints(columns, input)
      : options.point_shape;
  const writesVectors = options.operation !== "delete" && options.operation !== "set_payload";

  const implied = (given: string | null | undefined, usual: string | undefined) => {
    const name = given === undefined ? usual : given;
    return name === undefined || name === null ? undefined : spelt(name);
  };
  const id = implied(
    options.id_field,
    pointShape || needsExisting(options.operation) ? "id" : defaults?.id_field,
  );
  const spread = implied(options.payload_field, pointShape ? "payload" : undefined);
  const shardKey = implied(
    options.shard_key_field,
    pointShape && !options.shard_key_selector ? "shard_key" : undefined,
  );

  const open = implied(
    options.vector_field,
    listed.length > 0 ? undefined : pointShape ? "vector" : defaults?.vector_field,
  );
  const vectors: VectorColumn[] = [...listed];
  if (open !== undefined)
    vectors.push({ column: open, name: options.vector_name ?? "", required: !pointShape && writesVectors });

  if (id === undefined && needsExisting(options.operation))
    throw optionError(`The operation ${options.operation} needs an id_field.`);

  const used = [id, spread, shardKey, ...vectors.flatMap(({ column, indexColumn }) => [column, indexColumn])];
  const taken = new Set([...used.filter((name) => name !== undefined), ...(pointShape ? ["shard_key"] : [])]);
  // A column that routes rows is ordinary data too, and multitenant filters need it in the payload.
  if (shardKey !== undefined && shardKey !== "shard_key" && shardKey !== id) taken.delete(shardKey);

  // Text formats and other databases hold a point's mixed ids as text.
  const idMode = pointShape && options.id_mode === "exact" ? "parse" : options.id_mode;
  return {
    pointShape,
    id,
    idMode,
    vectors: writesVectors ? vectors : [],
    spread,
    shardKey,
    payload: options.payload_fields?.map(spelt),
    taken,
  };
}

/** A header may be in another case than the option that names it. */
function spelling(name: string, columns: readonly string[]): string {
  const alike = columns.filter((column) => column.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? (alike[0] as string) : name;
}

function isMapped(
  { id_field, vector_field, payload_field, payload_fields }: WriteOptions,
  listed: readonly VectorColumn[],
): boolean {
  return (
    listed.length > 0 ||
    [id_field, vector_field, payload_field, payload_fields].some((given) => given !== undefined)
  );
}

function looksLikePoints(columns: readonly string[], { fromCollection = false }: Input): boolean {
  const onlyPointColumns = columns.length > 1 && columns.every((name) => POINT_COLUMNS.includes(name));
  return columns.includes("id") && (onlyPointColumns || fromCollection);
}

/** The vectors that qdrant-spark's options name. Throws if the options contradict each other. */
function listedVectors(options: WriteOptions): VectorColumn[] {
  type ListOption = {
    [Key in keyof WriteOptions]-?: WriteOptions[Key] extends string[] | undefined ? Key : never;
  }[keyof WriteOptions];

  const zip = (
    kind: VectorKind,
    fields: ListOption,
    names: ListOption,
    indexFields?: ListOption,
  ): VectorColumn[] => {
    const lists = indexFields ? [fields, indexFields, names] : [fields, names];
    const lengths = lists.map((list) => options[list]?.length ?? 0);
    if (new Set(lengths).size > 1) {
      throw optionError(
        `The options ${lists.join(" and ")} must have the same length, not ${lengths.join(" and ")}.`,
      );
    }

    return (options[fields] ?? []).map((column, at) => {
      const indexColumn = indexFields && options[indexFields]?.[at];
      const name = options[names]?.[at] as string;
      return {
        column,
        indexColumn: indexColumn === column ? undefined : indexColumn,
        name,
        kind,
        required: false,
      };
    });
  };

  if (
    options.sparse_vector_fields &&
    (options.sparse_vector_value_fields || options.sparse_vector_index_fields)
  ) {
    throw optionError(
      "Give sparse_vector_fields, or sparse_vector_value_fields with sparse_vector_index_fields, not both.",
    );
  }
  if (options.shard_key_field && options.shard_key_selector)
    throw optionError("Give shard_key_field or shard_key_selector, not both.");

  const { embedding_field: column, vector_name: name = "" } = options;
  const vectors: VectorColumn[] = [
    ...zip("dense", "vector_fields", "vector_names"),
    ...(options.sparse_vector_fields
      ? zip("sparse", "sparse_vector_fields", "sparse_vector_names")
      : zip("sparse", "sparse_vector_value_fields", "sparse_vector_names", "sparse_vector_index_fields")),
    ...zip("multi", "multi_vector_fields", "multi_vector_names"),
    ...(column ? [{ column, name, kind: "dense", required: name === "" } as const] : []),
  ];

  for (const vector of vectors) {
    const other = vectors.find((each) => each.name === vector.name && each.column !== vector.column);
    if (other)
      throw optionError(
        `The columns "${vector.column}" and "${other.column}" are both mapped to the vector "${vector.name}".`,
      );
  }
  return [...new Map(vectors.map((vector) => [vector.name, vector])).values()];
}

/** The columns that the input must have. */
export function mappedColumns({
  pointShape,
  id,
  spread,
  shardKey,
  vectors,
  payload = [],
}: Mapping): string[] {
  const columns = [
    id,
    spread,
    shardKey,
    ...vectors.flatMap(({ column, indexColumn }) => [column, indexColumn]),
    ...payload,
  ];
  return columns.filter(
    (name): name is string =>
      name !== undefined && (name === id || !pointShape || !POINT_COLUMNS.includes(name)),
  );
}
