import { type ColumnType, columnType, type Row, vectors } from "@vecferry/core/connector";
import type { SinkConfig } from "../options.ts";
import { originOf } from "../types/column-codec.ts";
import { MAX_ELEMENTS, MAX_SPARSE_SIZE } from "../types/vector-codecs.ts";
import { encodedVectorType } from "./encoded-vectors.ts";
import { type InputColumn, isSparseVector } from "./map-columns.ts";

/** The type of a new column. A vector's type has no size yet if only the rows can tell it. */
export interface ChosenType {
  type: string;
  /** Where the type comes from. Only one that `column_types` gives may be a type that a user has defined. */
  from: "option" | "origin" | "input";
}

/** Chooses the types of a new table's columns, in the order of the input's. */
export function chooseTypes(
  inputs: readonly InputColumn[],
  config: SinkConfig,
  sample: readonly Row[],
): ChosenType[] {
  const isVector = vectorTest(inputs, config);

  return inputs.map((input): ChosenType => {
    const { name, field } = input;
    if (Object.hasOwn(config.column_types, name))
      return { type: config.column_types[name] as string, from: "option" };

    const origin = originOf(field).type;
    if (origin && !config.vector_field?.includes(name)) return { type: origin, from: "origin" };
    if (isSparseVector(field) && (input.isPointVector || vectors.soundsLikeVector(name) || isVector(input))) {
      return { type: `sparsevec(${MAX_SPARSE_SIZE})`, from: "input" };
    }

    const encoded = config.vector_field ? undefined : encodedVectorType(field, sample);
    if (encoded) return { type: encoded, from: "input" };

    const type = columnType(field);
    return { type: (isVector(input) && vectorType(type)) || plainType(type), from: "input" };
  });
}

/** Tells the vectors from other lists of numbers: by `vector_field`, or else by their type and name. */
function vectorTest(
  inputs: readonly InputColumn[],
  { vector_field }: SinkConfig,
): (input: InputColumn) => boolean {
  if (vector_field) {
    // The columns that a pattern names have been gathered into the column `vector`.
    const hasPattern = vector_field.some((wanted) => !inputs.some(({ path }) => path[0] === wanted));
    return ({ path: [column] }) => vector_field.includes(column) || (hasPattern && column === "vector");
  }

  const lists = inputs.flatMap((input) => {
    const type = columnType(input.field);
    return type.kind === "list" ? [{ input, item: type.item, size: type.size }] : [];
  });
  const narrow = lists.filter(
    ({ input, item }) => item.kind === "float" && item.bits <= 32 && !/sparse/i.test(input.name),
  );
  // Integers under a name such as `vector_ids` are no vector, and a `sparse_values` has another size in each row.
  const named = lists.filter(
    ({ input: { name, isPointVector }, item }) =>
      isPointVector ||
      (!/sparse/i.test(name) &&
        (item.kind === "integer" ? vectors.isNamedAsVector : vectors.soundsLikeVector)(name)),
  );
  const sized = narrow.filter(({ size }) => size !== undefined);

  const found = [...named, ...sized, ...(named.length === 0 && narrow.length === 1 ? narrow : [])];
  return (input) => found.some((list) => list.input === input);
}

function vectorType(type: ColumnType): string | undefined {
  if (type.kind !== "list") return undefined;

  const { item, size } = type;
  if (item.kind === "list") return item.item.kind === "float" ? "vector[]" : undefined;
  if (item.kind !== "float" && item.kind !== "integer") return undefined;
  if (size === 0 || (size ?? 1) > MAX_ELEMENTS) return undefined;

  const name = item.kind === "float" && item.bits === 16 ? "halfvec" : "vector";
  return size === undefined ? name : `${name}(${size})`;
}

function plainType(type: ColumnType): string {
  switch (type.kind) {
    case "integer":
      return integerType(type.bits + (type.signed ? 0 : 1));
    case "float":
      return type.bits === 64 ? "double precision" : "real";
    case "decimal":
      return type.scale < 0 || type.scale > type.precision
        ? "numeric"
        : `numeric(${type.precision},${type.scale})`;
    case "timestamp":
      return type.zoned ? "timestamptz" : "timestamp";
    case "binary":
      return "bytea";
    case "null":
    case "point_id":
      return "text";
    case "list": {
      // An array cannot hold lists of different lengths, and one of JSON values is better kept as JSON.
      const item = plainType(type.item);
      return type.item.kind === "list" || item === "jsonb" ? "jsonb" : `${item}[]`;
    }
    case "json":
    case "struct":
    case "map":
      return "jsonb";
    default:
      return type.kind;
  }
}

/** The smallest type that holds every signed integer of so many bits. */
function integerType(bits: number): string {
  if (bits <= 16) return "smallint";
  if (bits <= 32) return "integer";
  if (bits <= 64) return "bigint";
  return bits === 65 ? "numeric(20,0)" : "numeric";
}
