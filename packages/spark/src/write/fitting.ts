// Spark's own sinks match columns without regard to case, and its ML vectors are lists of numbers to every other tool.
import {
  buildData,
  childFields,
  columnReader,
  isListType,
  listOf,
  makeBatch,
  type SparkStruct,
} from "@vecferry/core";
import { type Data, Field, Float64, type RecordBatch, Schema } from "apache-arrow";

/** How the DataFrame's columns are changed to fit an existing target. Each key is a column's position. */
export interface Fitting {
  names: Record<number, string>;
  /** The positions of the ML vectors that are written as dense lists. */
  dense: number[];
}

export const NO_FITTING: Fitting = { names: {}, dense: [] };

const SPARSE = 0;

/** Undefined if no column needs a change. */
export function findFitting(spark: SparkStruct, target: Schema): Fitting | undefined {
  const fitting: Fitting = { names: {}, dense: [] };

  for (const [at, { name, type }] of spark.fields.entries()) {
    const alike = target.fields.filter((field) => field.name.toLowerCase() === name.toLowerCase());
    const column = alike.find((field) => field.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
    if (!column) continue;

    const isTaken = spark.fields.some((other) => other.name === column.name);
    if (!isTaken) fitting.names[at] = column.name;

    const isMlVector = typeof type === "object" && /\.linalg\.VectorUDT$/.test(String(Object(type).class));
    if (isMlVector && isListType(column.type)) fitting.dense.push(at);
  }
  return fitting.dense.length > 0 || Object.keys(fitting.names).length > 0 ? fitting : undefined;
}

export function fitSchema(schema: Schema, { names, dense }: Fitting): Schema {
  const fields = schema.fields.map((field, at) => {
    const name = names[at] ?? field.name;
    return dense.includes(at)
      ? new Field(name, listOf(new Float64()), field.nullable)
      : field.clone({ name });
  });
  return new Schema(fields, schema.metadata);
}

/** `fitted` is the result of `fitSchema`. */
export function fitBatch(batch: RecordBatch, fitted: Schema, { dense }: Fitting): RecordBatch {
  const columns = batch.data.children.map((data, at) => {
    if (!dense.includes(at)) return data;
    return buildData((fitted.fields[at] as Field).type, denseVectors(batch.schema.fields[at] as Field, data));
  });
  return makeBatch(fitted, columns, batch.numRows);
}

/** Spark keeps an ML vector as a struct of its kind, its size, its indices and its values. */
function denseVectors(field: Field, data: Data): (number[] | null)[] {
  const [kind, size, indices, values] = childFields(field.type).map((member, at) =>
    columnReader(member, data.children[at] as Data),
  );
  const numbers = (list: unknown) => Array.from(list as ArrayLike<unknown>, (item) => Number(item));

  return Array.from({ length: data.length }, (_, row) => {
    if (!data.getValid(row)) return null;
    const stored = numbers(values?.(row));
    if (kind?.(row) !== SPARSE) return stored;

    const vector = new Array<number>(Number(size?.(row))).fill(0);
    for (const [at, index] of numbers(indices?.(row)).entries()) vector[index] = stored[at] as number;
    return vector;
  });
}
