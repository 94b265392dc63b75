import {
  absentWhenNull,
  castBatch,
  childFields,
  isAbsentWhenNull,
  isTextType,
  makeBatch,
  VecferryError,
} from "@vecferry/core";
import { type Field, type RecordBatch, Schema } from "apache-arrow";

/** A batch from Spark in the schema that its marks describe. Columns and members match by their position. */
export function fromSparkBatch(batch: RecordBatch, schema: Schema, firstRow: number): RecordBatch {
  const fields = batch.schema.fields.map((field, at) => withMeaning(field, schema.fields[at] as Field));
  return castBatch(makeBatch(new Schema(fields), batch.data.children, batch.numRows), schema, firstRow);
}

/** A cast would take Spark's text for a JSON string and its nulls for values, so it must know them first. */
function withMeaning(field: Field, target: Field): Field {
  const { name } = target;
  if (isTextType(field.type) && isTextType(target.type))
    return field.clone({ name, metadata: target.metadata });

  const targets = childFields(target.type);
  const own = childFields(field.type);
  if (own.length !== targets.length) {
    const message = `Spark sends "${name}" in an encoding of its own; cast it, a variant with to_json.`;
    throw new VecferryError("unsupported", message, { column: name });
  }

  const children = own.map((child, at) => withMeaning(child, targets[at] as Field));
  const meant = field.clone({ name, type: Object.create(field.type, { children: { value: children } }) });
  return isAbsentWhenNull(target) ? absentWhenNull(meant) : meant;
}
