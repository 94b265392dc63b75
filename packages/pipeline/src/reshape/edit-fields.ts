// The edits on a list of Arrow fields. Whatever they cannot tell from the types is left to `edit-row.ts`.
import {
  absentWhenNull,
  childFields,
  entryFields,
  fieldKind,
  isAbsentWhenNull,
  isListType,
  itemField,
  listOf,
  optionError,
  suggestion,
  textField,
  undictionaried,
} from "@vecferry/core";
import { Binary, DataType, type Field, Map_, Struct, Type, Utf8 } from "apache-arrow";
import { listIndex } from "./edit-row.ts";
import type { Path } from "./edits.ts";

export function jsonField(name: string): Field {
  return absentWhenNull(textField(name, "json"));
}

export function indexOfField(fields: readonly Field[], name: string | undefined): number {
  return fields.findIndex((field) => field.name === name && fieldKind(field) !== "rest");
}

export function hasRestField(fields: readonly Field[]): boolean {
  return fields.some((field) => fieldKind(field) === "rest");
}

export interface TakenField {
  /** The fields that remain. */
  fields: Field[];
  /** The type of the value at the path. */
  taken: Field;
  /** The types prove that the path exists. Inside JSON, a map or a list, only a row can. */
  certain: boolean;
}

/** Removes the field at a path. `missing` makes the error for a path that the types rule out. */
export function takeField(
  fields: readonly Field[],
  path: Path,
  missing: (hint: string) => Error,
  depth = 0,
): TakenField {
  const name = path[depth] as string;
  const at = indexOfField(fields, name);
  const field = fields[at];

  if (!field) {
    if (hasRestField(fields)) return { fields: [...fields], taken: jsonField(name), certain: false };
    const known = fields.map((each) => [...path.slice(0, depth), each.name].join("."));
    const inPayload = known.includes("payload")
      ? ` A key of the payload is written payload.${path.join(".")}.`
      : "";
    throw missing(suggestion(path.slice(0, depth + 1).join("."), known) || inPayload);
  }
  if (depth === path.length - 1) return { fields: fields.toSpliced(at, 1), taken: field, certain: true };

  const inner = takeInside(field, path, missing, depth + 1);
  const taken = field.nullable ? inner.taken.clone({ nullable: true }) : inner.taken;
  const optional = isAbsentWhenNull(field) && !inner.taken.nullable;
  return { ...inner, fields: fields.with(at, inner.field), taken: optional ? absentWhenNull(taken) : taken };
}

function takeInside(field: Field, path: Path, missing: (hint: string) => Error, depth: number) {
  const type: DataType = field.type;
  const name = path[depth] as string;
  if (fieldKind(field) === "json") return { field, taken: jsonField(name), certain: false };

  if (DataType.isStruct(type)) {
    const { fields, taken, certain } = takeField(childFields(type), path, missing, depth);
    return { field: field.clone({ type: new Struct(fields) }), taken, certain };
  }

  const isElement =
    isListType(type) && listIndex(name) !== undefined && !DataType.isFloat(itemField(type).type);
  if (!isElement && !DataType.isMap(type)) throw missing(` "${path.slice(0, depth).join(".")}" has no keys.`);

  // The other elements keep what this one loses, so the type stays, and only allows for the gap.
  const element = isElement ? itemField(type) : entryFields(type)[1];
  const taken = takeField([element.clone({ name })], path, missing, depth).taken;
  const loose = allowAbsence(element, path.slice(depth + 1));
  return { field: withElement(field, loose), taken: taken.clone({ nullable: true }), certain: false };
}

function allowAbsence(field: Field, path: Path): Field {
  const [name, ...below] = path;
  const type: DataType = field.type;
  if (name === undefined) return field;
  if (isListType(type)) return withElement(field, allowAbsence(itemField(type), below));
  if (DataType.isMap(type)) return withElement(field, allowAbsence(entryFields(type)[1], below));
  if (!DataType.isStruct(type)) return field;

  const members = childFields(type).map((member) => {
    if (member.name !== name) return member;
    return below.length > 0 ? allowAbsence(member, below) : absentWhenNull(member);
  });
  return field.clone({ type: new Struct(members) });
}

/** A list or map with another type of element. A list's size is no longer fixed, since it may lose an element. */
function withElement(field: Field, element: Field): Field {
  const type: DataType = field.type;
  if (!DataType.isMap(type)) return field.clone({ type: listOf(element) });

  const entries = itemField(type).clone({ type: new Struct([entryFields(type)[0], element]) });
  return field.clone({ type: new Map_(entries as never, type.keysSorted) });
}

export interface PutOptions {
  /** Gives the field to store in place of one that is there, or throws. */
  replace(old: Field): Field;
  /** Where a new top-level field goes; at the end by default. */
  position?: number;
}

/** Adds a field at a path, inside structs that are made as needed. */
export function putField(
  fields: readonly Field[],
  path: Path,
  field: Field,
  options: PutOptions,
  depth = 0,
): Field[] {
  const name = path[depth] as string;
  const at = indexOfField(fields, name);
  const old = fields[at];
  const isLast = depth === path.length - 1;

  if (old && isLast) return fields.with(at, options.replace(old).clone({ name }));
  if (old && !DataType.isNull(old.type))
    return fields.with(at, putInside(old, path, field, options, depth + 1));

  const struct = () =>
    field.clone({
      name,
      type: new Struct(putField([], path, field, options, depth + 1)),
      metadata: new Map(),
    });
  const added = isLast
    ? field.clone({ name })
    : isAbsentWhenNull(field)
      ? absentWhenNull(struct())
      : struct();
  if (old) return fields.with(at, added.clone({ nullable: true }));
  return fields.toSpliced((depth === 0 ? options.position : undefined) ?? fields.length, 0, added);
}

function putInside(parent: Field, path: Path, field: Field, options: PutOptions, depth: number): Field {
  const type: DataType = parent.type;
  if (fieldKind(parent) === "json" || DataType.isMap(type)) return parent;
  if (isListType(type) && listIndex(path[depth] as string) !== undefined) return parent;

  if (!DataType.isStruct(type)) {
    const problem = `"${path.slice(0, depth).join(".")}" is not an object, so "${path.join(".")}" cannot be put inside it`;
    throw optionError(`${problem}. Rename or drop it first, or choose another path.`);
  }

  // A null parent becomes an object that has the new key and none of the others.
  const members = childFields(type).map((member) =>
    parent.nullable && !member.nullable ? absentWhenNull(member) : member,
  );
  return parent.clone({ type: new Struct(putField(members, path, field, options, depth)) });
}

/** The field in a type that can be built from values, and that every format can store. */
export function buildableField(given: Field): Field {
  const field = undictionaried(given);
  const type: DataType = field.type;

  if (type.typeId === Type.Utf8View) return field.clone({ type: new Utf8() });
  if (type.typeId === Type.BinaryView) return field.clone({ type: new Binary() });
  if (DataType.isMap(type)) return withElement(field, buildableField(entryFields(type)[1]));

  if (isListType(type)) {
    const item = buildableField(itemField(type));
    return item.type === itemField(type).type ? field : withElement(field, item);
  }
  if (!DataType.isStruct(type)) return field;

  // Parquet cannot store a struct without fields.
  const members = childFields(type).map(buildableField);
  return members.length > 0 ? field.clone({ type: new Struct(members) }) : jsonField(field.name);
}
