// Spark's types cannot say that text is JSON or an id, that null stands for an absent key, or that a decimal is an
// unsigned integer. A column, and each member of a struct, says so in its metadata, so that it is written back as it
// was read. Spark drops the metadata of what a job computes anew, and keeps that of a struct's other members.
import {
  absentWhenNull,
  childFields,
  decodeSchema,
  encodeSchema,
  fieldKind,
  fromSparkSchema,
  isAbsentWhenNull,
  isListType,
  itemField,
  listOf,
  type SparkField,
  type SparkStruct,
  type SparkType,
  toSparkSchema,
  toSparkType,
} from "@vecferry/core";
import type { ColumnOrigins } from "@vecferry/core/connector";
import { DataType, type Field, Schema, Struct } from "apache-arrow";

/** Holds the field as it was read, from `encodeSchema`. */
const MARK = "vecferry";

/** On a column and its members: the column's name, then the keys of the source's metadata. */
const ORIGIN = "vecferry.origin";

/** On a member of a struct whose null stands for an absent key. It outlives the struct's own mark. */
const PARENT_ABSENT = "vecferry.parent_absent";

export function isStruct(type: SparkType): type is SparkStruct {
  return typeof type === "object" && type.type === "struct";
}

export function toMarkedSchema(schema: Schema): SparkStruct {
  const keys = [...schema.metadata.keys()];

  const fields = toSparkSchema(schema).fields.map((column, at) => {
    const field = schema.fields[at] as Field;
    // The source's metadata describes the vectors, and holds only while they are unchanged.
    const described = field.name === "vector" && keys.length > 0 ? schema.metadata : undefined;
    const origin = keys.length > 0 ? { [ORIGIN]: [field.name, ...keys] } : {};
    return marked(column, field, origin, described);
  });
  return { type: "struct", fields };
}

function marked(
  column: SparkField,
  field: Field,
  inherited: object,
  described?: Schema["metadata"],
): SparkField {
  const mark = (described || saysMore(field)) && { [MARK]: encodeSchema(new Schema([field], described)) };
  const { [PARENT_ABSENT]: _, ...origin } = inherited as Record<string, unknown>;
  const forMembers = { ...origin, ...(isAbsentWhenNull(field) && { [PARENT_ABSENT]: true }) };

  return {
    ...column,
    type: markedType(column.type, field, forMembers),
    metadata: { ...column.metadata, ...inherited, ...mark },
  };
}

function markedType(type: SparkType, field: Field, forMembers: object): SparkType {
  if (isStruct(type) && DataType.isStruct(field.type)) {
    const members = childFields(field.type);
    return { ...type, fields: type.fields.map((each, at) => marked(each, members[at] as Field, forMembers)) };
  }
  if (typeof type === "object" && type.type === "array" && isListType(field.type)) {
    return { ...type, elementType: markedType(type.elementType, itemField(field.type), {}) };
  }
  return type;
}

function saysMore(field: Field): boolean {
  const type: DataType = field.type;
  const isUint64 = DataType.isInt(type) && !type.isSigned && type.bitWidth === 64;
  return (
    isUint64 || fieldKind(field) !== undefined || isAbsentWhenNull(field) || childFields(type).some(saysMore)
  );
}

/** The schema for a sink. A mark counts only while its field has the type that it was read with. */
export function fromMarkedSchema({ fields }: SparkStruct): Schema {
  const metadata = new Map<string, string>();
  const restored = fields.map((column) => restore(column, metadata));
  return new Schema(restored, metadata);
}

function restore(column: SparkField, schemaMetadata: Map<string, string>): Field {
  const { name, type, nullable, metadata: { [MARK]: mark } = {} } = column;
  const read = typeof mark === "string" ? decodeSchema(mark) : undefined;
  const original = read?.fields[0];

  if (read && original && sameType(carriedType(toSparkType(original)), type)) {
    for (const [key, value] of read.metadata) schemaMetadata.set(key, value);
    return original.clone({ name, nullable });
  }

  const plain = fromSparkSchema({ type: "struct", fields: [withoutMarks(column)] }).fields[0] as Field;
  if (isStruct(type)) {
    const members = type.fields.map((member) => restore(member, new Map()));
    const struct = plain.clone({ type: new Struct(members) });
    return type.fields.some(({ metadata }) => metadata?.[PARENT_ABSENT]) ? absentWhenNull(struct) : struct;
  }
  if (typeof type === "object" && type.type === "array" && typeof type.elementType === "object") {
    const item = restore({ name, type: type.elementType, nullable: type.containsNull }, new Map());
    return plain.clone({ type: listOf(item) });
  }
  return plain;
}

function withoutMarks({ metadata = {}, ...column }: SparkField): SparkField {
  const kept = Object.entries(metadata).filter(([key]) => ![MARK, ORIGIN, PARENT_ABSENT].includes(key));
  return { ...column, metadata: Object.fromEntries(kept) };
}

/** A column counts as read from a source if it, or one of its members, still stands under the name that it had. */
export function columnOrigins({ fields }: SparkStruct): ColumnOrigins {
  const origins = fields.flatMap((column) => {
    const carriers = [column, ...(isStruct(column.type) ? column.type.fields : [])];
    const origin = carriers
      .map(({ metadata }) => metadata?.[ORIGIN] as string[] | undefined)
      .find((each) => each?.[0] === column.name);
    return origin ? [[column.name, origin.slice(1)] as const] : [];
  });
  return Object.fromEntries(origins);
}

/** Whether two types differ only in their metadata and in what may be null. */
export function sameType(left: SparkType, right: SparkType): boolean {
  const keys = ["type", "name", "fields", "elementType", "keyType", "valueType"];
  return JSON.stringify(left, keys) === JSON.stringify(right, keys);
}

/** PySpark has no Arrow type for an interval of months, and a variant travels as its JSON. Both are read as text. */
export function carriedType<T extends SparkType>(type: T): T {
  const asText = (key: string, value: unknown) =>
    /^type$|Type$/.test(key) && ["interval", "interval year to month", "variant"].includes(value as string);
  return JSON.parse(JSON.stringify({ type }), (key, value) => (asText(key, value) ? "string" : value)).type;
}
