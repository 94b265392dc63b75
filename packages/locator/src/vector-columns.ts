import {
  childFields,
  fieldKind,
  isList,
  isListType,
  isRecord,
  itemField,
  type Value,
  WholeFloat,
} from "@vecferry/core";
import { DataType, type Field } from "apache-arrow";

/** `named` is an object of vectors by name. */
export type VectorForm = "dense" | "multi" | "sparse" | "named";

/** A column with the values that a sample shows for it, nulls left out. */
export interface SampledColumn {
  name: string;
  /** Undefined for a key of schemaless rows. */
  field?: Field;
  values: Value[];
}

export function soundsLikeVector(name: string): boolean {
  return /vec|emb|dense|sparse/i.test(name);
}

/** The kind of vector that a column seems to hold, if any. */
export function vectorForm({ name, field, values }: SampledColumn): VectorForm | undefined {
  // Whole numbers are tags or years, unless the name says otherwise.
  const integers = soundsLikeVector(name);
  const typed = field && !fieldKind(field);
  const form = typed
    ? formOfType(field.type, integers)
    : values.map((each) => formOfValue(each, integers)).find(Boolean);

  // Taking such a column for payload would load points without vectors; taking it for a vector says what is wrong.
  if (!form) return /^(vector|embedding)s?$/i.test(name) && !values.some(isRecord) ? "dense" : undefined;

  const ragged =
    form === "dense" && new Set(values.filter(isList).map((list) => (list as Value[]).length)).size > 1;
  return ragged && !integers ? undefined : form;
}

function formOfType(type: DataType, integers: boolean): VectorForm | undefined {
  if (isListType(type)) {
    const item: DataType = itemField(type).type;
    if (DataType.isFloat(item) || (integers && (DataType.isInt(item) || DataType.isDecimal(item))))
      return "dense";
    return formOfType(item, integers) === "dense" ? "multi" : undefined;
  }
  if (!DataType.isStruct(type)) return undefined;

  const members = childFields(type);
  const forms = () => members.map((member) => formOfType(member.type, true));
  return formOfObject(
    members.map(({ name }) => name),
    forms,
    integers,
  );
}

function formOfValue(value: Value, integers: boolean): VectorForm | undefined {
  if (isRecord(value)) {
    const forms = () => Object.values(value).map((member) => formOfValue(member, true));
    return formOfObject(Object.keys(value), forms, integers);
  }
  if (value instanceof Float32Array || value instanceof Float64Array) return "dense";
  if (!Array.isArray(value) || value.length === 0) return undefined;
  if (isList(value[0])) return formOfValue(value[0] as Value, integers) === "dense" ? "multi" : undefined;

  const numbers = value.every((item) => typeof item === "number" || item instanceof WholeFloat);
  return numbers && (integers || !value.every(Number.isInteger)) ? "dense" : undefined;
}

function formOfObject(
  keys: string[],
  forms: () => (VectorForm | undefined)[],
  namedLikeVector: boolean,
): VectorForm | undefined {
  // Spark ML's vectors have a `type`, and stand for dense ones however they are stored.
  if (keys.includes("values") && keys.includes("type")) return "dense";
  if (keys.includes("values") && keys.includes("indices")) return "sparse";
  return namedLikeVector && forms().some(Boolean) ? "named" : undefined;
}
