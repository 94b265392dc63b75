import {
  absentWhenNull,
  castBatch,
  childFields,
  decodeSchema,
  encodeSchema,
  fieldKind,
  fromSparkSchema,
  isAbsentWhenNull,
  isTextType,
  makeBatch,
  type SparkStruct,
  type SparkType,
  toSparkSchema,
  toSparkType,
  VecferryError,
} from "@vecferry/core";
import { DataType, type Field, type RecordBatch, Schema } from "apache-arrow";

/**
 * Spark's types cannot say that text is JSON or an id, that null stands for an absent key, or that a decimal is
 * an unsigned integer. A column carries that in its metadata under this key, so that it is written back as it
 * was read. Spark drops the metadata of a column that a job computes anew.
 */
const MARK = "vecferry";

export function toMarkedSchema(schema: Schema): SparkStruct {
  const fields = toSparkSchema(schema).fields.map((column, at) => {
    const field = schema.fields[at] as Field;
    // The collection's config describes the vectors, and holds only while they are unchanged.
    const config = field.name === "vector" && schema.metadata.size > 0 ? schema.metadata : undefined;
    if (!config && !saysMore(field)) return column;

    return { ...column, metadata: { ...column.metadata, [MARK]: encodeSchema(new Schema([field], config)) } };
  });
  return { type: "struct", fields };
}

function saysMore(field: Field): boolean {
  const type: DataType = field.type;
  const isUint64 = DataType.isInt(type) && !type.isSigned && type.bitWidth === 64;
  return (
    isUint64 || fieldKind(field) !== undefined || isAbsentWhenNull(field) || childFields(type).some(saysMore)
  );
}

/** The schema for a sink. A mark counts only while the column has the type that it was read with. */
export function fromMarkedSchema({ fields: columns }: SparkStruct): Schema {
  const metadata = new Map<string, string>();

  const fields = columns.map(({ metadata: { [MARK]: mark, ...others } = {}, ...column }) => {
    const read = typeof mark === "string" ? decodeSchema(mark) : undefined;
    const original = read?.fields[0];
    if (!read || !original || typeText(toSparkType(original)) !== typeText(column.type)) {
      return fromSparkSchema({ type: "struct", fields: [{ ...column, metadata: others }] })
        .fields[0] as Field;
    }

    for (const [key, value] of read.metadata) metadata.set(key, value);
    return original.clone({ name: column.name, nullable: column.nullable });
  });
  return new Schema(fields, metadata);
}

/** Equal for types that differ only in what may be null. */
function typeText(type: SparkType): string {
  return JSON.stringify(type, ["type", "name", "fields", "elementType", "keyType", "valueType"]);
}

/** A batch from Spark in the sink's schema. */
export function fromSparkBatch(batch: RecordBatch, schema: Schema, firstRow: number): RecordBatch {
  const fields = batch.schema.fields.map((field, at) => withMeaning(field, schema.fields[at] as Field));
  return castBatch(makeBatch(new Schema(fields), batch.data.children, batch.numRows), schema, firstRow);
}

/** A cast would take Spark's text for a JSON string and its nulls for values, so it must know them first. */
function withMeaning(field: Field, target: Field): Field {
  if (isTextType(field.type) && isTextType(target.type)) return field.clone({ metadata: target.metadata });

  const targets = childFields(target.type);
  const own = childFields(field.type);
  if (own.length !== targets.length) {
    const message = `Spark sends "${field.name}" in an encoding of its own; cast it, a variant with to_json.`;
    throw new VecferryError("unsupported", message, { column: field.name });
  }

  const children = own.map((child, at) => withMeaning(child, targets[at] as Field));
  const meant = field.clone({ type: Object.create(field.type, { children: { value: children } }) });
  return isAbsentWhenNull(target) ? absentWhenNull(meant) : meant;
}
