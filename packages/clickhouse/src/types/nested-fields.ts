import { childFields } from "@vecferry/core";
import { DataType, type Field, List, Map_, Struct } from "apache-arrow";

/** A copy of a list, map or struct type with other fields inside. */
export function withChildren(type: DataType, fields: Field[]): DataType {
  if (DataType.isStruct(type)) return new Struct(fields);
  return DataType.isMap(type) ? new Map_(fields[0] as Field) : new List(fields[0] as Field);
}

/** The field with null allowed at every level. */
export function loosen(field: Field): Field {
  const children = childFields(field.type).map(loosen);
  const type = children.length > 0 ? withChildren(field.type, children) : field.type;
  return field.clone({ type, nullable: true });
}
