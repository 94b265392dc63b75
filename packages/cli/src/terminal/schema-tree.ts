import { childFields, fieldKind, isListType, itemField, undictionaried } from "@vecferry/core";
import { DataType, type Field, type Schema } from "apache-arrow";
import { printableLine } from "./printable.ts";

const KINDS = { json: "json", rest: "json", integer: "integer", point_id: "integer or uuid", uuid: "uuid" };

/** A line for each column, with the members of structs as branches. */
export function schemaTree(schema: Schema): string[] {
  return branches(schema.fields, "");
}

function branches(fields: readonly Field[], indent: string): string[] {
  return fields.flatMap((field, index) => {
    const last = index === fields.length - 1;
    const name = printableLine(field.name || '""');
    const line = `${indent}${last ? "└─" : "├─"} ${name}: ${typeName(field)}${field.nullable ? "" : ", not null"}`;
    return [line, ...branches(members(field), indent + (last ? "   " : "│  "))];
  });
}

/** The members of a struct, also of one inside lists or as a map's value. */
function members({ type }: Field): Field[] {
  if (DataType.isStruct(type)) return childFields(type);
  if (isListType(type)) return members(itemField(type));
  return DataType.isMap(type) ? childFields(itemField(type).type).slice(1).flatMap(members) : [];
}

function typeName(field: Field): string {
  const kind = fieldKind(field);
  if (kind) return KINDS[kind];

  const type: DataType = undictionaried(field).type;
  if (DataType.isFixedSizeList(type)) return `list<${typeName(itemField(type))}>[${type.listSize}]`;
  if (isListType(type)) return `list<${typeName(itemField(type))}>`;
  if (DataType.isMap(type)) return `map<${childFields(itemField(type).type).map(typeName).join(", ")}>`;
  if (DataType.isStruct(type)) return "struct";
  if (DataType.isDecimal(type)) return `decimal(${type.precision}, ${type.scale})`;
  if (DataType.isDate(type)) return "date";
  if (DataType.isTimestamp(type)) {
    return `timestamp(${[["s", "ms", "µs", "ns"][type.unit], type.timezone].filter(Boolean).join(", ")})`;
  }
  return String(type)
    .toLowerCase()
    .replace(/^(large)?utf8(view)?$/, "string");
}
