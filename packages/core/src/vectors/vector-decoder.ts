import { DataType, Field, Float32, Float64, Schema } from "apache-arrow";
import type { NoticeHandler } from "../contract/notice.ts";
import type { VectorColumns } from "../contract/sink.ts";
import { optionError } from "../options/parse-options.ts";
import { isListType, isTextType, listOf, undictionaried } from "../schema/arrow-types.ts";
import { requireColumn } from "../schema/column-path.ts";
import { hasRest } from "../schema/field-kind.ts";
import { memberOf } from "../values/plain-value.ts";
import { isList } from "../values/to-json.ts";
import { isRecord, type Row, setKey, type Value } from "../values/value.ts";
import { describeValue, expected, inColumn, valueError } from "../values/value-error.ts";
import { decodeVector } from "./decode-vector.ts";
import { DimensionColumns, isColumnPattern } from "./dimension-columns.ts";
import { anyLosesDigitsInFloat32, ROUNDED_TO_FLOAT32 } from "./float32-rounding.ts";
import { densify, elementNumber, type SparseEntries } from "./sparse-vector.ts";
import { isNamedAsVector } from "./vector-names.ts";

/** The column that takes the place of those that a pattern names. */
const GATHERED_COLUMN = "vector";

export interface VectorDecoder {
  /** The schema of the decoded rows. */
  schema: Schema;
  /** Throws a value error that names the column. */
  decode(row: Row): Row;
}

/**
 * Turns the columns that hold vectors in another form into lists of floats, for a sink of any kind.
 * @internal
 */
export function createVectorDecoder(
  schema: Schema,
  { fields, encoding }: VectorColumns,
  onNotice?: NoticeHandler,
): VectorDecoder {
  const names = schema.fields.map(({ name }) => name);
  const isPattern = (name: string) => isColumnPattern(name) && !names.includes(name);
  const dimensions = dimensionColumns(schema, fields?.filter(isPattern) ?? []);
  const named = fields?.filter((name) => !isPattern(name)) ?? encodedColumns(schema);
  for (const name of named) requireColumn(schema, name);

  // A column that is a list already keeps its type.
  const lists = schema.fields.filter(({ type }) => isListType(type)).map(({ name }) => name);
  const columns = new Set(named.filter((name) => !lists.includes(name)));
  const isEncoded = (name: string) =>
    columns.has(name) || (!fields && !names.includes(name) && isNamedAsVector(name));

  function toFloats(column: string, read: () => unknown): Value {
    try {
      const value = read();
      if (value === null || value === undefined) return null;

      const floats = denseFloats(decodeVector(value, encoding));
      if (encoding === "float64") return Float64Array.from(floats);
      if (floats instanceof Float32Array) return floats;

      const narrowed = new Float32Array(floats);
      const overflow = narrowed.findIndex(
        (item, at) => Number.isFinite(floats[at]) && !Number.isFinite(item),
      );
      if (overflow >= 0)
        throw valueError(`element ${overflow} is too large for float32; set vector_encoding to float64`);
      if (anyLosesDigitsInFloat32(floats)) onNotice?.(ROUNDED_TO_FLOAT32);
      return narrowed;
    } catch (error) {
      throw inColumn(error, column);
    }
  }

  function decode(row: Row): Row {
    const decoded: Row = {};
    for (const key of Object.keys(row)) {
      if (dimensions?.has(key)) continue;
      setKey(decoded, key, isEncoded(key) ? toFloats(key, () => row[key]) : (memberOf(row, key) as Value));
    }
    if (!dimensions) return decoded;

    if (Object.hasOwn(decoded, GATHERED_COLUMN))
      throw valueError(`the columns ${dimensions.pattern} take this name; rename it`, GATHERED_COLUMN);
    decoded[GATHERED_COLUMN] = toFloats(dimensions.pattern, () => dimensions.read(row));
    return decoded;
  }

  const type = listOf(encoding === "float64" ? new Float64() : new Float32());
  const firstDimension = names.find((name) => dimensions?.has(name));
  const decodedFields = schema.fields.flatMap((field) => {
    if (field.name === firstDimension) return [new Field(GATHERED_COLUMN, type, true)];
    if (dimensions?.has(field.name)) return [];
    return [columns.has(field.name) ? new Field(field.name, type, field.nullable) : field];
  });
  return { schema: new Schema(decodedFields, schema.metadata), decode };
}

function dimensionColumns(schema: Schema, patterns: readonly string[]): DimensionColumns | undefined {
  const [pattern, second] = patterns;
  if (pattern === undefined) return undefined;
  if (second !== undefined)
    throw optionError(
      `Option "vector_field" takes one pattern, which becomes the column "${GATHERED_COLUMN}".`,
    );

  const dimensions = new DimensionColumns(pattern);
  if (!schema.fields.some(({ name }) => dimensions.has(name))) requireColumn(schema, pattern);
  if (schema.fields.some(({ name }) => name === GATHERED_COLUMN)) {
    throw optionError(
      `The columns ${pattern} become the column "${GATHERED_COLUMN}", which the rows have already; rename that one.`,
    );
  }
  return dimensions;
}

/** The columns that `vector_encoding` is meant for, when no option names them. */
function encodedColumns(schema: Schema): string[] {
  const fields = schema.fields.map(undictionaried);
  const isBytes = ({ type }: Field) =>
    DataType.isBinary(type) || DataType.isLargeBinary(type) || DataType.isFixedSizeBinary(type);

  const byName = fields.filter(
    (field) => isNamedAsVector(field.name) && (isBytes(field) || isTextType(field.type)),
  );
  if (byName.length > 0 || hasRest(schema)) return byName.map(({ name }) => name);

  const [only, other] = fields.filter(isBytes);
  if (only && !other) return [only.name];
  throw optionError(
    'Option "vector_encoding" does not say which column it is for; name it with vector_field.',
  );
}

function denseFloats(value: unknown): Float32Array | Float64Array {
  if (value instanceof Float32Array || value instanceof Float64Array) return value;
  if (isRecord(value) && typeof value.size === "number" && isList(value.indices) && isList(value.values))
    return spread(value as SparseEntries, value.size);
  if (!isList(value)) throw expected("a dense vector, or a sparse one that states its size", value);

  return Float64Array.from(value, (item, at) => {
    const number = elementNumber(item);
    if (!Number.isNaN(number) || typeof item === "number") return number;
    throw valueError(`element ${at} of the vector is ${describeValue(item)}, which is not a number`);
  });
}

/** Unlike `densify`, this keeps the values as doubles, for a caller that decides how to narrow them. */
function spread(sparse: SparseEntries, size: number): Float64Array {
  const dense = new Float64Array(densify(sparse, size));
  sparse.indices.forEach((index, at) => {
    dense[index] = Number(sparse.values[at]);
  });
  return dense;
}
