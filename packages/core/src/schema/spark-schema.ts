import * as arrow from "apache-arrow";
import { DataType, Field, Schema, TimeUnit } from "apache-arrow";
import { z } from "zod";
import { LIMITS } from "../limits.ts";
import { VecferryError } from "../vecferry-error.ts";
import { isBinaryType, isListType, listOf, mapOf, undictionaried } from "./arrow-types.ts";
import { checkSchema, tooDeep } from "./check-schema.ts";
import { childFields, entryFields, fieldKind, itemField, textField, withMetadata } from "./field-kind.ts";

export type SparkType =
  | string
  | SparkStruct
  | { type: "array"; elementType: SparkType; containsNull?: boolean }
  | { type: "map"; keyType: SparkType; valueType: SparkType; valueContainsNull?: boolean }
  | { type: "udt"; sqlType: SparkType };

export interface SparkField {
  name: string;
  type: SparkType;
  nullable?: boolean;
  metadata?: Record<string, unknown>;
}

/** What Spark's `df.schema.json()` holds. */
export interface SparkStruct {
  type: "struct";
  fields: SparkField[];
}

const sparkType: z.ZodType<SparkType> = z.lazy(() =>
  z.union([
    z.string(),
    sparkStruct,
    z.object({ type: z.literal("array"), elementType: sparkType, containsNull: z.boolean().optional() }),
    z.object({
      type: z.literal("map"),
      keyType: sparkType,
      valueType: sparkType,
      valueContainsNull: z.boolean().optional(),
    }),
    z.looseObject({ type: z.literal("udt"), sqlType: sparkType }),
  ]),
);

const sparkStruct: z.ZodType<SparkStruct> = z.object({
  type: z.literal("struct"),
  fields: z.array(
    z.object({
      name: z.string(),
      type: sparkType,
      nullable: z.boolean().optional(),
      metadata: z.record(z.string(), z.unknown()).optional(),
    }),
  ),
});

// Arrow has no place for these, so a field carries them back to Spark in its metadata.
const ORIGINAL_TYPE = "vecferry:spark_type";
const ORIGINAL_METADATA = "vecferry:spark_metadata";

const SCALARS: readonly [RegExp, (match: RegExpExecArray) => DataType][] = [
  [/^(void|null)$/, () => new arrow.Null()],
  [/^boolean$/, () => new arrow.Bool()],
  [/^(byte|tinyint)$/, () => new arrow.Int8()],
  [/^(short|smallint)$/, () => new arrow.Int16()],
  [/^(integer|int)$/, () => new arrow.Int32()],
  [/^(long|bigint)$/, () => new arrow.Int64()],
  [/^float$/, () => new arrow.Float32()],
  [/^double$/, () => new arrow.Float64()],
  [
    /^decimal(?:\(\s*([1-6]\d?|7[0-6]?|8|9)\s*,\s*(-?\d\d?)\s*\))?$/,
    ([, digits = 10, scale = 0]) => new arrow.Decimal(+scale, +digits, +digits > 38 ? 256 : 128),
  ],
  [/^(string|(var)?char\(\s*\d+\s*\))( collate \S+)?$/, () => new arrow.Utf8()],
  [/^binary$/, () => new arrow.Binary()],
  [/^date$/, () => new arrow.DateDay()],
  [/^timestamp(_ltz)?$/, () => new arrow.Timestamp(TimeUnit.MICROSECOND, "UTC")],
  [/^timestamp_ntz$/, () => new arrow.Timestamp(TimeUnit.MICROSECOND)],
  [/^time(\(\d\))?$/, () => new arrow.TimeNanosecond()],
  [/^interval (year|month)( to month)?$/, () => new arrow.IntervalYearMonth()],
  [/^interval (day|hour|minute|second)( to (hour|minute|second))?$/, () => new arrow.DurationMicrosecond()],
  [/^(calendar)?interval$/, () => new arrow.IntervalMonthDayNano()],
];

/** The Arrow schema for Spark's `StructType` JSON, given as text or parsed. */
export function fromSparkSchema(json: string | SparkStruct): Schema {
  const given = typeof json === "string" ? tryParse(json) : json;
  // Each level of a struct is three of JSON. The validator would overflow the stack long before `checkSchema`.
  if (isDeeperThan(3 * LIMITS.depth + 3, given)) throw tooDeep();

  const parsed = sparkStruct.safeParse(given);
  if (!parsed.success) {
    const place = parsed.error.issues[0]?.path.join(".");
    const detail = place ? ` (see ${place})` : "";
    throw new VecferryError(
      "invalid_schema",
      `The schema is not Spark StructType JSON${detail}; pass df.schema.json().`,
    );
  }
  return checkSchema(new Schema(parsed.data.fields.map(toField)));
}

function isDeeperThan(levels: number, json: unknown): boolean {
  if (typeof json !== "object" || json === null) return false;
  return levels === 0 || Object.values(json).some((member) => isDeeperThan(levels - 1, member));
}

function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function toField({ name, type, nullable = true, metadata = {} }: SparkField): Field {
  let field =
    type === "variant"
      ? textField(name, "json").clone({ nullable })
      : new Field(name, toType(name, type), nullable);

  const implied = typeof type === "string" ? type === toSparkType(field) : type.type !== "udt";
  if (!implied) field = withMetadata(field, ORIGINAL_TYPE, JSON.stringify(type));
  if (Object.keys(metadata).length > 0)
    field = withMetadata(field, ORIGINAL_METADATA, JSON.stringify(metadata));
  return field;
}

function toType(name: string, type: SparkType): DataType {
  if (typeof type === "string") {
    for (const [pattern, make] of SCALARS) {
      const match = pattern.exec(type.toLowerCase());
      if (match) return make(match);
    }
    throw new VecferryError("invalid_schema", `Column "${name}" has the unknown Spark type "${type}".`, {
      column: name,
    });
  }

  switch (type.type) {
    case "struct":
      return new arrow.Struct(type.fields.map(toField));
    case "array":
      return listOf(toField({ name, type: type.elementType, nullable: type.containsNull }));
    case "map":
      return mapOf(
        toField({ name, type: type.keyType }),
        toField({ name, type: type.valueType, nullable: type.valueContainsNull }),
      );
    case "udt":
      return toType(name, type.sqlType);
  }
}

/** Spark's `StructType` JSON for an Arrow schema: for each column, the narrowest Spark type that fits. */
export function toSparkSchema({ fields }: { fields: readonly Field[] }): SparkStruct {
  return {
    type: "struct",
    fields: fields.map((field) => ({
      name: field.name,
      type: toSparkType(field),
      nullable: field.nullable,
      metadata: JSON.parse(field.metadata.get(ORIGINAL_METADATA) ?? "{}"),
    })),
  };
}

/** @internal */
export function toSparkType(field: Field): SparkType {
  const original = field.metadata.get(ORIGINAL_TYPE);
  if (original) return JSON.parse(original);

  const kind = fieldKind(field);
  if (kind) return kind === "integer" ? "decimal(38,0)" : "string";

  const type: DataType = undictionaried(field).type;
  if (DataType.isStruct(type)) return toSparkSchema({ fields: childFields(type) });
  if (isListType(type)) {
    return {
      type: "array",
      elementType: toSparkType(itemField(type)),
      containsNull: itemField(type).nullable,
    };
  }
  if (DataType.isMap(type)) {
    const [key, value] = entryFields(type);
    return {
      type: "map",
      keyType: toSparkType(key),
      valueType: toSparkType(value),
      valueContainsNull: value.nullable,
    };
  }
  return scalarName(type);
}

const SIGNED: Record<number, string> = {
  8: "byte",
  16: "short",
  32: "integer",
  64: "long",
  128: "decimal(20,0)",
};
const INTERVALS = ["interval year to month", "interval day to second", "interval"];

function scalarName(type: DataType): string {
  if (DataType.isNull(type)) return "void";
  if (DataType.isBool(type)) return "boolean";
  if (DataType.isInt(type)) return SIGNED[type.isSigned ? type.bitWidth : type.bitWidth * 2] as string;
  if (DataType.isFloat(type)) return type.precision === arrow.Precision.DOUBLE ? "double" : "float";
  if (DataType.isDecimal(type))
    return type.precision > 38 ? "string" : `decimal(${type.precision},${type.scale})`;
  if (DataType.isDate(type)) return "date";
  if (DataType.isTimestamp(type)) return type.timezone ? "timestamp" : "timestamp_ntz";
  if (DataType.isDuration(type)) return "interval day to second";
  if (DataType.isInterval(type)) return INTERVALS[type.unit] as string;
  return isBinaryType(type) ? "binary" : "string";
}
