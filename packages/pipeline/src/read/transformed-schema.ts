import {
  absentWhenNull,
  buildBatch,
  fieldKind,
  findDifference,
  getKey,
  inferSchema,
  isRecord,
  type Row,
  readRows,
  restField,
  rowReader,
  undictionaried,
  type Value,
} from "@vecferry/core";
import { type Field, type RecordBatch, Schema } from "apache-arrow";

/** A plain array of fewer numbers is more likely a pair of coordinates than an embedding. */
const MIN_PLAIN_VECTOR = 8;

/**
 * The schema for a transform's output, from its first rows. A column keeps the type it came with while its values
 * still fit, so a timestamp does not decay to text. For a schemaless sink only new vectors get a type; other new
 * keys travel as they are.
 */
export function transformedSchema(
  input: RecordBatch,
  output: readonly object[],
  schemaless: boolean,
): Schema {
  const rows = output as readonly Row[];

  const fields = inferSchema(rows).fields.flatMap((inferred) => {
    const values = rows.map((row) => getKey(row, inferred.name));
    const original = input.schema.fields.find(({ name }) => name === inferred.name);
    const vectors = values.some(holdsVectors) && values.every((each) => each == null || holdsVectors(each));

    const untyped = original && fieldKind(original) === "json" && vectors;
    if (original && !untyped && fitsField(undictionaried(original), values))
      return [undictionaried(original)];
    if (!schemaless) return [inferred];
    return vectors && !values.includes(null) ? [absentWhenNull(inferred)] : [];
  });

  // Metadata describes the vectors, as a collection's config does, and is wrong once their sizes change.
  const sameVectors = vectorSizes(rowReader(input)(0)) === vectorSizes(rows[0]);
  return new Schema(
    schemaless ? [...fields, restField()] : fields,
    sameVectors ? input.schema.metadata : undefined,
  );
}

function isVector(value: unknown): value is ArrayLike<number> {
  if (value instanceof Float32Array || value instanceof Float64Array) return true;
  if (!Array.isArray(value) || value.length < MIN_PLAIN_VECTOR) return false;
  return value.every((each) => typeof each === "number") && !value.every(Number.isInteger);
}

/** A vector, a list of them, or an object of named ones. */
function holdsVectors(value: unknown): boolean {
  if (isVector(value)) return true;
  const members = isRecord(value) || Array.isArray(value) ? Object.values(value) : [];
  return members.length > 0 && members.every(isVector);
}

/** Whether a column of this type gives all the values back as they are. */
export function fitsField(field: Field, values: readonly (Value | undefined)[]): boolean {
  try {
    const rows = values.map((value) => ({ [field.name]: value }));
    const stored = readRows(buildBatch(new Schema([field]), rows));

    return values.every((value, index) => comesBack(value, stored[index]?.[field.name]));
  } catch {
    return false;
  }
}

/** A column of integers or bytes takes text too, but a value that was made text on purpose must stay text. */
function comesBack(value: Value | undefined, stored: Value | undefined): boolean {
  if (typeof value === "string") return typeof stored === "string";
  if (typeof value === "number") return !findDifference(value, stored, { wholeIsInteger: true });
  if (isRecord(value) && isRecord(stored))
    return Object.keys(value).every((key) => comesBack(value[key], getKey(stored, key)));

  // A list of floats comes back as a typed array. Narrowing an embedding to its column's floats is meant.
  return (
    !Array.isArray(value) || !Array.isArray(stored) || value.every((item, at) => comesBack(item, stored[at]))
  );
}

function vectorSizes(value: unknown): string {
  if (!isRecord(value)) return Array.isArray(value) || isVector(value) ? String(value.length) : "";

  return Object.entries(value)
    .filter(([, member]) => holdsVectors(member) || isVector(member))
    .map(([name, member]) => `${name}(${vectorSizes(member)})`)
    .sort()
    .join();
}
