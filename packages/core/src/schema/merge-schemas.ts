import {
  Binary,
  DataType,
  DateDay,
  Decimal,
  Field,
  Float64,
  Int,
  Schema,
  Struct,
  Timestamp,
  Utf8,
} from "apache-arrow";
import { isBinaryType, isListType, isTextType, listOf, mapOf, undictionaried } from "./arrow-types.ts";
import {
  absentWhenNull,
  childFields,
  entryFields,
  fieldKind,
  isAbsentWhenNull,
  itemField,
  nullWhenNull,
  textField,
} from "./field-kind.ts";

/**
 * A schema for the rows of all the given ones. Columns match by name, numbers widen, and columns whose types
 * conflict become JSON text. Casting to it never rounds: an integer that a double cannot hold is an error.
 */
export function mergeSchemas(first: Schema, ...others: readonly Schema[]): Schema {
  return others.reduce(
    (merged, next) => new Schema(mergeFields(merged.fields, next.fields), merged.metadata),
    first,
  );
}

/**
 * True when two fields store the same values in the same layout, so data of one is data of the other.
 * @internal
 */
export function sameLayout(left: Field, right: Field): boolean {
  if (fieldKind(left) !== fieldKind(right) || describe(left.type) !== describe(right.type)) return false;

  const [ours, theirs] = [childFields(left.type), childFields(right.type)];
  const named = DataType.isStruct(left.type);
  return (
    ours.length === theirs.length &&
    ours.every((child, index) => {
      const other = theirs[index] as Field;
      return (!named || child.name === other.name) && sameLayout(child, other);
    })
  );
}

/** A type's own parameters, without its children. */
function describe(type: DataType): string {
  if (DataType.isFixedSizeList(type)) return `FixedSizeList ${type.listSize}`;
  if (DataType.isDecimal(type)) return `${type} ${type.bitWidth}`;
  return childFields(type).length > 0 ? String(type.typeId) : String(type);
}

function mergeFields(left: readonly Field[], right: readonly Field[]): Field[] {
  const unmatched = new Map(right.map((field) => [field.name, field]));
  const optional = (field: Field) => field.clone({ nullable: true });

  const merged = left.map((field) => {
    const other = unmatched.get(field.name);
    unmatched.delete(field.name);
    return other ? mergeField(field, other) : optional(field);
  });
  return [...merged, ...[...unmatched.values()].map(optional)];
}

function mergeField(left: Field, right: Field): Field {
  const field = widen(undictionaried(left), undictionaried(right)).clone({
    nullable: left.nullable || right.nullable,
  });
  return isAbsentWhenNull(left) && isAbsentWhenNull(right) ? absentWhenNull(field) : nullWhenNull(field);
}

/** The same layout, in which `left` keeps every null that `right` may have inside it. */
function covers(left: Field, right: Field): boolean {
  const keepsNulls = (outer: Field, other: Field): boolean =>
    childFields(outer.type).every((ours, index) => {
      const theirs = childFields(other.type)[index] as Field;
      const marksAgree = !isAbsentWhenNull(ours) || isAbsentWhenNull(theirs);
      return (ours.nullable || !theirs.nullable) && marksAgree && keepsNulls(ours, theirs);
    });
  return sameLayout(left, right) && keepsNulls(left, right);
}

function widen(left: Field, right: Field): Field {
  if (covers(left, right) || DataType.isNull(right.type)) return left;
  if (DataType.isNull(left.type)) return right;

  const integral = (field: Field) => DataType.isInt(field.type) || fieldKind(field) === "integer";
  const type = fieldKind(left) || fieldKind(right) ? undefined : widenType(left.type, right.type);
  if (type) return new Field(left.name, type);
  return textField(left.name, integral(left) && integral(right) ? "integer" : "json");
}

function widenType(left: DataType, right: DataType): DataType | undefined {
  if (DataType.isInt(left) && DataType.isInt(right)) {
    const signed = left.isSigned || right.isSigned;
    const bits = Math.max(...[left, right].map((each) => each.bitWidth * (signed && !each.isSigned ? 2 : 1)));
    return bits <= 64 ? new Int(signed, bits as Int["bitWidth"]) : undefined;
  }
  if ([left, right].every((each) => DataType.isInt(each) || DataType.isFloat(each))) return new Float64();
  if (isTextType(left) && isTextType(right)) return new Utf8();
  if (isBinaryType(left) && isBinaryType(right)) return new Binary();
  if (DataType.isDate(left) && DataType.isDate(right)) return new DateDay();

  if (DataType.isDecimal(left) && DataType.isDecimal(right)) {
    const scale = Math.max(left.scale, right.scale);
    const precision = scale + Math.max(left.precision - left.scale, right.precision - right.scale);
    return precision <= 76 ? new Decimal(scale, precision, precision > 38 ? 256 : 128) : undefined;
  }
  if (DataType.isTimestamp(left) && DataType.isTimestamp(right) && !left.timezone === !right.timezone) {
    return new Timestamp(Math.max(left.unit, right.unit), left.timezone);
  }

  if (isListType(left) && isListType(right)) return listOf(mergeField(itemField(left), itemField(right)));
  if (DataType.isStruct(left) && DataType.isStruct(right))
    return new Struct(mergeFields(left.children, right.children));
  if (DataType.isMap(left) && DataType.isMap(right)) {
    const [ours, theirs] = [entryFields(left), entryFields(right)];
    return mapOf(mergeField(ours[0], theirs[0]), mergeField(ours[1], theirs[1]));
  }
  return undefined;
}
