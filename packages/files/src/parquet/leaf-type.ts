import { textField, undictionaried } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { DataType, Field, TimeUnit } from "apache-arrow";
import { damaged } from "./byte-cursor.ts";
import { ELEMENT, PHYSICAL } from "./format-ids.ts";
import type { ThriftStruct } from "./thrift.ts";

type Plain =
  | "text"
  | "json"
  | "uuid"
  | "date"
  | "interval"
  | "null"
  | "float16"
  | "decimal"
  | "list"
  | "map"
  | "variant";

/** What a Parquet type means, whether the file says it in the current way or the old one. */
type Annotation =
  | { kind: Plain | undefined }
  | { kind: "integer"; bits: number; signed: boolean }
  | { kind: "time" | "timestamp"; unit: TimeUnit; utc: boolean };

const LOGICAL: Record<number, Plain> = {
  1: "text",
  2: "map",
  3: "list",
  4: "text",
  5: "decimal",
  6: "date",
  11: "null",
  12: "json",
  14: "uuid",
  15: "float16",
  16: "variant",
};
const LOGICAL_TIME = 7;
const LOGICAL_TIMESTAMP = 8;
const LOGICAL_INTEGER = 10;

const CONVERTED: Annotation[] = [
  ...(["text", "map", "map", "list", "text", "decimal", "date"] as const).map((kind) => ({ kind })),
  ...(["time", "timestamp"] as const).flatMap((kind) =>
    [TimeUnit.MILLISECOND, TimeUnit.MICROSECOND].map((unit) => ({ kind, unit, utc: true })),
  ),
  ...[false, true].flatMap((signed) =>
    [8, 16, 32, 64].map((bits) => ({ kind: "integer" as const, bits, signed })),
  ),
  ...(["json", undefined, "interval"] as const).map((kind) => ({ kind })),
];

export function annotation(element: ThriftStruct): Annotation {
  const logical = element.struct(ELEMENT.logical);
  const id = logical?.member;
  if (!logical || id === undefined)
    return CONVERTED[element.integer(ELEMENT.converted) ?? -1] ?? { kind: undefined };

  const details = logical.requiredStruct(id);
  if (id === LOGICAL_INTEGER)
    return { kind: "integer", bits: details.count(1), signed: details.boolean(2) === true };
  if (id !== LOGICAL_TIME && id !== LOGICAL_TIMESTAMP) return { kind: LOGICAL[id] };

  // Parquet numbers its units as Arrow does.
  const unit = details.requiredStruct(2).member ?? 0;
  if (unit < TimeUnit.MILLISECOND || unit > TimeUnit.NANOSECOND) throw damaged("a time has no unit");
  return { kind: id === LOGICAL_TIME ? "time" : "timestamp", unit, utc: details.boolean(1) === true };
}

/** The type and metadata of a leaf column. Spark's INT96 times are microseconds, which reach any year. */
export function leafField(element: ThriftStruct, bySpark: boolean, hint?: Field): Field {
  const meaning = annotation(element);
  const hinted = hint && undictionaried(hint).type;
  const type = annotatedType(element, meaning, hinted) ?? physicalType(element, bySpark, hinted);

  const isJson = meaning.kind === "json" && DataType.isUtf8(type);
  const isUuid = meaning.kind === "uuid" && DataType.isFixedSizeBinary(type) && type.byteWidth === 16;
  const metadata = new Map(isJson ? textField("", "json").metadata : []);
  if (isUuid) metadata.set("ARROW:extension:name", "arrow.uuid");
  return new Field("", type, true, new Map([...metadata, ...(hint?.metadata ?? [])]));
}

function annotatedType(element: ThriftStruct, meaning: Annotation, hint?: DataType): DataType | undefined {
  const physical = element.count(ELEMENT.type);
  const length = physical === PHYSICAL.fixed ? element.count(ELEMENT.length) : undefined;
  const bits = physical === PHYSICAL.int32 ? 32 : physical === PHYSICAL.int64 ? 64 : undefined;
  const when = (fits: boolean, type: DataType) => {
    if (fits) return type;
    throw damaged("a column's two types disagree");
  };

  switch (meaning.kind) {
    case "text":
    case "json":
      return when(physical >= PHYSICAL.bytes, new arrow.Utf8());
    case "integer": {
      const type = new arrow.Int(meaning.signed, meaning.bits as 32);
      if (DataType.isDuration(hint) && bits === 64) return hint;
      return when([8, 16, 32, 64].includes(meaning.bits) && Math.max(meaning.bits, 32) === bits, type);
    }
    case "date":
      return when(bits === 32, new arrow.DateDay());
    case "time": {
      const width = meaning.unit === TimeUnit.MILLISECOND ? 32 : 64;
      return when(bits === width, new arrow.Time(meaning.unit, width));
    }
    case "timestamp": {
      const zone = meaning.utc ? (DataType.isTimestamp(hint) && hint.timezone) || "UTC" : null;
      return when(bits === 64, new arrow.Timestamp(meaning.unit, zone));
    }
    case "decimal": {
      const [scale, precision] = [element.integer(ELEMENT.scale) ?? 0, element.count(ELEMENT.precision)];
      const fits =
        (bits !== undefined || physical >= PHYSICAL.bytes) && Math.max(precision, Math.abs(scale)) <= 76;
      return when(fits, new arrow.Decimal(scale, precision, precision > 38 ? 256 : 128));
    }
    case "float16":
      return when(length === 2, new arrow.Float16());
    case "interval":
      return when(length === 12, new arrow.Interval(arrow.IntervalUnit.MONTH_DAY_NANO));
    case "null":
      return new arrow.Null();
    default:
      return undefined;
  }
}

function physicalType(element: ThriftStruct, bySpark: boolean, hint?: DataType): DataType {
  switch (element.count(ELEMENT.type)) {
    case PHYSICAL.boolean:
      return new arrow.Bool();
    case PHYSICAL.int32:
      return DataType.isTime(hint) && hint.bitWidth === 32 ? hint : new arrow.Int32();
    case PHYSICAL.int64: {
      const isDate = DataType.isDate(hint) && hint.unit === arrow.DateUnit.MILLISECOND;
      return isDate || DataType.isDuration(hint) || DataType.isTimestamp(hint) ? hint : new arrow.Int64();
    }
    case PHYSICAL.int96:
      if (DataType.isTimestamp(hint)) return hint;
      return new arrow.Timestamp(bySpark ? TimeUnit.MICROSECOND : TimeUnit.NANOSECOND, "UTC");
    case PHYSICAL.float:
      return new arrow.Float32();
    case PHYSICAL.double:
      return new arrow.Float64();
    case PHYSICAL.bytes:
      return new arrow.Binary();
    default:
      return new arrow.FixedSizeBinary(element.count(ELEMENT.length));
  }
}
