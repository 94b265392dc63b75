import {
  childFields,
  entryFields,
  fieldKind,
  isBinaryType,
  isListType,
  isTextType,
  itemField,
  sameLayout,
  setKey,
  textField,
  undictionaried,
  withMetadata,
} from "@vecferry/core";
import { DataType, type Field, IntervalUnit, Precision, TimeUnit } from "apache-arrow";
import { quoteName } from "../sql-text.ts";
import { type Column, toColumn } from "./column.ts";
import { loosen } from "./nested-fields.ts";
import { NULL_MARKS } from "./null-marks.ts";
import type { FieldNote } from "./table-note.ts";

/** A field that was read from ClickHouse remembers its type, so that a table made from it has the same. */
const ORIGINAL_TYPE = "vecferry:clickhouse:type";

const INTERVALS = ["IntervalSecond", "IntervalMillisecond", "IntervalMicrosecond", "IntervalNanosecond"];

export interface Definition {
  name: string;
  type: string;
  note: FieldNote;
}

/** A column's field, with its type beside it where `defineColumns` might choose another type or name. */
export function rememberingField({ name, field, sql }: Column): Field {
  const isImplied = !name.includes(".") && define(field, false).type === sql;
  return isImplied ? field : withMetadata(field, ORIGINAL_TYPE, sql);
}

/** The ClickHouse columns that hold these fields exactly. Those that `isKey` names are not Nullable. */
export function defineColumns(
  fields: readonly Field[],
  isKey: (name: string) => boolean = () => false,
): Definition[] {
  const taken = new Set([NULL_MARKS, ...fields.map(({ name }) => name)]);

  return fields.map((field) => {
    const { type, note } = define(field, isKey(field.name));
    if (isAllowedName(field, fields)) return { name: field.name, type, note };

    let name = field.name.replaceAll(".", "_") || "unnamed";
    while (taken.has(name)) name += "_";
    taken.add(name);
    return { name, type, note: { ...note, name: field.name } };
  });
}

/** ClickHouse takes `a.b` for a part of `a`, and lists named `a.b` and `a.c` for a Nested, whose lengths must agree. */
function isAllowedName(field: Field, siblings: readonly Field[]): boolean {
  if (["", "null", NULL_MARKS].includes(field.name)) return false;
  if (!field.name.includes(".") || field.metadata.has(ORIGINAL_TYPE)) return true;

  const [prefix] = field.name.split(".");
  const isNestedWith = (other: Field) =>
    isListType(field.type) && isListType(other.type) && other.name.startsWith(`${prefix}.`);
  return !siblings.some((other) => other !== field && (other.name === prefix || isNestedWith(other)));
}

/** The notes that say something, by name; undefined if none does. */
export function notesOf(definitions: readonly Definition[]): Record<string, FieldNote> | undefined {
  const notes: Record<string, FieldNote> = {};
  for (const { name, note } of definitions) if (JSON.stringify(note) !== "{}") setKey(notes, name, note);
  return Object.keys(notes).length > 0 ? notes : undefined;
}

function define(given: Field, neverNull: boolean): Omit<Definition, "name"> {
  const field = undictionaried(given);
  const type: DataType = field.type;

  const metadata = new Map(
    [...field.metadata].filter(([key]) => key !== ORIGINAL_TYPE && !key.startsWith("PARQUET:")),
  );
  const container = defineContainer(type);
  const scalar = container ? undefined : scalarType(field);

  // A UUID is read back as text, and the other kinds of text are told by their metadata.
  if (fieldKind(field) === "uuid") metadata.clear();
  if (!container && !scalar) for (const entry of textField("", "json").metadata) metadata.set(...entry);

  const naive = DataType.isTimestamp(type) && !type.timezone;
  const note: FieldNote = {
    metadata: metadata.size > 0 ? Object.fromEntries(metadata) : undefined,
    as: naive ? "naive" : scalar === "String" && isBinaryType(type) ? "binary" : undefined,
    children: container && notesOf(container.children),
  };

  const original = originalType(field, note, neverNull);
  if (original ?? container) return { type: original ?? (container?.type as string), note };

  const plain = scalar ?? "String";
  const whole = (field.nullable || DataType.isNull(type)) && !neverNull ? `Nullable(${plain})` : plain;
  return {
    type: DataType.isDictionary(given.type) && plain === "String" ? `LowCardinality(${whole})` : whole,
    note,
  };
}

function originalType(field: Field, note: FieldNote, neverNull: boolean): string | undefined {
  const text = field.metadata.get(ORIGINAL_TYPE);
  if (text === undefined) return undefined;

  try {
    // The text may come from a file, and the field may have changed since.
    const column = toColumn(field.name, text, { note });
    const nullsFit = column.nullable ? !neverNull : !field.nullable || !column.scalar;
    return nullsFit && !text.includes("Nothing") && sameLayout(loosen(column.field), loosen(field))
      ? column.sql
      : undefined;
  } catch {
    return undefined;
  }
}

function defineContainer(type: DataType): { type: string; children: Definition[] } | undefined {
  if (isListType(type)) {
    // The distance functions refuse an array of Nullable floats.
    const item = { name: "item", ...define(itemField(type), DataType.isFloat(itemField(type).type)) };
    return { type: `Array(${item.type})`, children: [item] };
  }

  if (DataType.isMap(type)) {
    const [key, value] = entryFields(type);
    const parts = [
      { name: "key", ...define(key, true) },
      { name: "value", ...define(value, false) },
    ];
    return {
      type: `Map(${parts.map((part) => part.type).join(", ")})`,
      children: [{ name: "entries", type: "", note: { children: notesOf(parts) } }],
    };
  }

  if (!DataType.isStruct(type) || childFields(type).length === 0) return undefined;

  const children = defineColumns(childFields(type));
  const unnamed = children.every(({ name }, at) => name === String(at + 1));
  const elements = children.map((child) => (unnamed ? child.type : `${quoteName(child.name)} ${child.type}`));
  return { type: `Tuple(${elements.join(", ")})`, children };
}

/** Undefined for what only JSON text can hold: a union, or a struct without fields. */
function scalarType(field: Field): string | undefined {
  const type: DataType = field.type;

  if (fieldKind(field) === "uuid") return "UUID";
  if (fieldKind(field) === "integer") return "Int256";
  if (DataType.isBool(type)) return "Bool";
  if (DataType.isInt(type)) return `${type.isSigned ? "" : "U"}Int${type.bitWidth}`;
  if (DataType.isFloat(type)) return type.precision === Precision.DOUBLE ? "Float64" : "Float32";
  if (DataType.isDate(type)) return "Date32";
  if (DataType.isTimestamp(type)) return `DateTime64(${type.unit === TimeUnit.NANOSECOND ? 9 : 6}, 'UTC')`;
  if (DataType.isDuration(type)) return INTERVALS[type.unit];
  if (DataType.isInterval(type)) return type.unit === IntervalUnit.YEAR_MONTH ? "IntervalMonth" : "String";
  if (DataType.isFixedSizeBinary(type) && type.byteWidth <= 256) return `FixedString(${type.byteWidth})`;

  if (DataType.isDecimal(type)) {
    const scale = Math.max(type.scale, 0);
    return `Decimal(${Math.max(type.precision - Math.min(type.scale, 0), scale)}, ${scale})`;
  }
  return isTextType(type) || isBinaryType(type) || DataType.isNull(type) || DataType.isTime(type)
    ? "String"
    : undefined;
}
