import { DataType, type Field, Precision } from "apache-arrow";
import { isBinaryType, isListType, isTextType, undictionaried } from "../schema/arrow-types.ts";
import { childFields, entryFields, fieldKind, itemField } from "../schema/field-kind.ts";

/**
 * What a column holds, whichever of Arrow's many layouts carries it. The comments say what `rowReader` gives for it.
 */
export type ColumnType =
  /** Always `null`. */
  | { kind: "null" }
  | { kind: "boolean" }
  /** A `number` if that is exact, else a `bigint`. `bits` is `Infinity` for integers of any size. */
  | { kind: "integer"; bits: number; signed: boolean }
  /** A `number`, or a `WholeFloat` for a value such as `1.0`. `Number(value)` works for both. */
  | { kind: "float"; bits: 16 | 32 | 64 }
  /** Its exact digits as text. */
  | { kind: "decimal"; precision: number; scale: number }
  /** A string. A date, time or interval is ISO 8601 text. */
  | { kind: "text" | "uuid" | "date" | "time" | "interval" }
  /** ISO 8601 text, which ends in `Z` if the column is `zoned`. */
  | { kind: "timestamp"; zoned: boolean }
  /** A `Uint8Array`. */
  | { kind: "binary" }
  /** The id of a Qdrant point: an integer, or a UUID as text. */
  | { kind: "point_id" }
  /** Any JSON value, and its type may differ from row to row. `stringifyJson` writes it exactly. */
  | { kind: "json" }
  /** An array, or a typed array for floats without nulls. `size` is the length that all its lists have. */
  | { kind: "list"; item: ColumnType; size?: number }
  /** An object. */
  | { kind: "struct"; members: { name: string; type: ColumnType }[] }
  /** An object. */
  | { kind: "map"; key: ColumnType; value: ColumnType };

const FLOAT_BITS = { [Precision.HALF]: 16, [Precision.SINGLE]: 32, [Precision.DOUBLE]: 64 } as const;

/** Says what a field of a schema holds, so that a sink can choose the type of its own column with one `switch`. */
export function columnType(given: Field): ColumnType {
  const field = undictionaried(given);
  const marked = fieldKind(field);
  if (marked === "integer") return { kind: "integer", bits: Number.POSITIVE_INFINITY, signed: true };
  if (marked) return { kind: marked === "rest" ? "json" : marked };

  const type: DataType = field.type;
  if (DataType.isNull(type)) return { kind: "null" };
  if (DataType.isBool(type)) return { kind: "boolean" };
  if (DataType.isInt(type)) return { kind: "integer", bits: type.bitWidth, signed: type.isSigned };
  if (DataType.isFloat(type)) return { kind: "float", bits: FLOAT_BITS[type.precision] };
  if (DataType.isDecimal(type)) return { kind: "decimal", precision: type.precision, scale: type.scale };
  if (isTextType(type)) return { kind: "text" };
  if (isBinaryType(type)) return { kind: "binary" };
  if (DataType.isDate(type)) return { kind: "date" };
  if (DataType.isTime(type)) return { kind: "time" };
  if (DataType.isTimestamp(type)) return { kind: "timestamp", zoned: Boolean(type.timezone) };
  if (DataType.isInterval(type) || DataType.isDuration(type)) return { kind: "interval" };

  if (isListType(type)) {
    const item = columnType(itemField(type));
    return DataType.isFixedSizeList(type)
      ? { kind: "list", item, size: type.listSize }
      : { kind: "list", item };
  }
  if (DataType.isMap(type)) {
    const [key, value] = entryFields(type);
    return { kind: "map", key: columnType(key), value: columnType(value) };
  }
  if (DataType.isStruct(type)) {
    const members = childFields(type).map((member) => ({ name: member.name, type: columnType(member) }));
    return { kind: "struct", members };
  }

  // A union is the one type that is left. Its values differ in type from row to row.
  return { kind: "json" };
}
