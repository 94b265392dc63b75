import { type DataType, Field, type Schema, Utf8 } from "apache-arrow";

/**
 * What a column means beyond its Arrow type. It travels in the field's metadata.
 *
 * - `json`: text that holds any JSON value.
 * - `rest`: text that holds a JSON object, whose keys are further columns of the row.
 * - `integer`: text that holds an integer of any size.
 * - `point_id`: text that holds a UUID or, in digits, an integer.
 * - `uuid`: 16 bytes.
 */
export type FieldKind = "json" | "rest" | "integer" | "point_id" | "uuid";

const EXTENSION = "ARROW:extension:name";
const KIND = "vecferry:kind";
const ABSENT = "vecferry:null_is_absent";

/** @internal */
export function fieldKind({ metadata }: Field): FieldKind | undefined {
  const kind = metadata.get(KIND);
  if (kind === "json" || kind === "rest" || kind === "integer" || kind === "point_id") return kind;

  const extension = metadata.get(EXTENSION);
  return extension === "arrow.json" ? "json" : extension === "arrow.uuid" ? "uuid" : undefined;
}

/** A text column of a special kind. */
export function textField(name: string, kind: Exclude<FieldKind, "uuid">): Field {
  return new Field(name, new Utf8(), true, new Map([[KIND, kind]]));
}

/**
 * The column that carries whatever keys of a row have no column of their own.
 * @internal
 */
export function restField(): Field {
  return textField("_rest", "rest");
}

/**
 * Marks a field in which null stands for a key that the row does not have.
 * @internal
 */
export function absentWhenNull(field: Field): Field {
  return withMetadata(field.clone({ nullable: true }), ABSENT, "true");
}

/** The field without the mark of `absentWhenNull`. */
export function nullWhenNull(field: Field): Field {
  return field.clone({ metadata: new Map([...field.metadata].filter(([key]) => key !== ABSENT)) });
}

/** @internal */
export function isAbsentWhenNull({ metadata }: Field): boolean {
  return metadata.has(ABSENT);
}

/** @internal */
export function withMetadata(field: Field, key: string, value: string): Field {
  return field.clone({ metadata: new Map([...field.metadata, [key, value]]) });
}

/** @internal */
export function hasRest(schema: Schema): boolean {
  return schema.fields.some((field) => fieldKind(field) === "rest");
}

/**
 * The fields inside a list, map, struct or union type.
 * @internal
 */
export function childFields(type: DataType): Field[] {
  return type.children ?? [];
}

/**
 * The one field inside a list type, or the entry struct of a map.
 * @internal
 */
export function itemField(type: DataType): Field {
  return childFields(type)[0] as Field;
}

/**
 * The key and value fields of a map type.
 * @internal
 */
export function entryFields(type: DataType): [Field, Field] {
  return childFields(itemField(type).type) as [Field, Field];
}
