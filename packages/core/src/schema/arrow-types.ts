import { type DataType, Field, List, Map_, Struct, Type } from "apache-arrow";

/** @internal */
export function listOf(item: DataType | Field, nullable = true): List {
  return new List(Field.isField(item) ? item.clone({ name: "item" }) : new Field("item", item, nullable));
}

/** @internal */
export function mapOf(key: Field, value: Field): Map_ {
  const entry = new Struct([key.clone({ name: "key", nullable: false }), value.clone({ name: "value" })]);
  return new Map_(new Field("entries", entry, false));
}

/** @internal */
export function isListType({ typeId }: DataType): boolean {
  return typeId === Type.List || typeId === Type.LargeList || typeId === Type.FixedSizeList;
}

/** @internal */
export function isTextType({ typeId }: DataType): boolean {
  return typeId === Type.Utf8 || typeId === Type.LargeUtf8 || typeId === Type.Utf8View;
}

/** @internal */
export function isBinaryType({ typeId }: DataType): boolean {
  return [Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary].includes(typeId);
}

/**
 * The field that a dictionary field's values have; any other field as it is.
 * @internal
 */
export function undictionaried(field: Field): Field {
  const { type } = field;
  return type.typeId === Type.Dictionary ? field.clone({ type: type.dictionary }) : field;
}
