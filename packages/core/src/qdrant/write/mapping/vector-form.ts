import { DataType, type Field } from "apache-arrow";
import { isListType, isTextType } from "../../../schema/arrow-types.ts";
import { childFields, entryFields, fieldKind, itemField } from "../../../schema/field-kind.ts";
import { isList } from "../../../values/to-json.ts";
import { isRecord, type Value, WholeFloat } from "../../../values/value.ts";
import { sparseFromMap } from "../../../vectors/sparse-vector.ts";
import { bytesFromText } from "../../../vectors/vector-bytes.ts";
import { isNamedAsVector, soundsLikeVector } from "../../../vectors/vector-names.ts";
import { isVectorText, parseVectorText } from "../../../vectors/vector-text.ts";

/** `named` is an object of vectors by name. */
export type VectorForm = "dense" | "multi" | "sparse" | "named";

/** A column with the values that a sample shows for it, nulls left out. */
export interface SampledColumn {
  name: string;
  /** Undefined for a key of schemaless rows. */
  field?: Field;
  values: Value[];
}

/** The kind of vector that a column seems to hold, if any. Text and bytes count only if the name agrees. */
export function vectorForm(column: SampledColumn): VectorForm | undefined {
  const { name, field, values } = column;
  // Whole numbers are tags or years, unless the name says otherwise.
  const integers = soundsLikeVector(name);
  const typed = field && !fieldKind(field) && !isTextType(field.type);
  const plain = typed ? formOfType(field.type, integers) : firstForm(values, integers);
  const form =
    plain ?? (integers ? (firstForm(values, true) ?? encodedForm(column, isNamedAsVector(name))) : undefined);

  // Taking such a column for payload would load points without vectors; taking it for a vector says what is wrong.
  if (!form) return /^(vector|embedding)s?$/i.test(name) && !values.some(isRecord) ? "dense" : undefined;
  return form === "dense" && !integers && isRagged(values) ? undefined : form;
}

/** The kind of vector that a column holds as text or, if `packed`, as bytes or base64. */
export function encodedForm({ name, values }: SampledColumn, packed: boolean): VectorForm | undefined {
  if (packed && values.length > 0 && values.every(isPacked)) return "dense";

  const parsed = values.flatMap((value) => parsedText(value) ?? []);
  const integers = soundsLikeVector(name);
  if (integers)
    return firstForm(
      parsed.map(({ vector }) => vector),
      true,
    );

  // Under any other name, every value must be a vector of one size.
  const vectors = parsed.map(({ vector }) => vector);
  return vectors.length === values.length && !isRagged(vectors) ? firstForm(vectors, false) : undefined;
}

function isPacked(value: Value): boolean {
  if (typeof value !== "string") return value instanceof Uint8Array;
  return value.length >= 8 && value.length % 4 === 0 && bytesFromText(value) !== undefined;
}

function parsedText(value: Value): { vector: Value } | undefined {
  if (typeof value !== "string" || !isVectorText(value.trim())) return undefined;
  try {
    const vector = parseVectorText(value.trim());
    // Text has no types, so its numbers are judged as those of a JSON list are.
    return { vector: vector instanceof Float64Array ? Array.from(vector) : (vector as Value) };
  } catch {
    return undefined;
  }
}

function isRagged(values: readonly Value[]): boolean {
  return new Set(values.filter(isList).map((list) => (list as Value[]).length)).size > 1;
}

function firstForm(values: readonly Value[], integers: boolean): VectorForm | undefined {
  for (const value of values) {
    const form = formOfValue(value, integers);
    if (form) return form;
  }
  return undefined;
}

function formOfType(type: DataType, integers: boolean): VectorForm | undefined {
  if (isListType(type)) {
    const item: DataType = itemField(type).type;
    if (DataType.isFloat(item) || (integers && (DataType.isInt(item) || DataType.isDecimal(item))))
      return "dense";
    return formOfType(item, integers) === "dense" ? "multi" : undefined;
  }
  if (DataType.isMap(type)) {
    const [key, value] = entryFields(type);
    if (DataType.isInt(key.type) && DataType.isFloat(value.type) && integers) return "sparse";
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
    if (integers && sparseFromMap(value)?.indices.length) return "sparse";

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
