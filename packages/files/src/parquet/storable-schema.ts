import {
  childFields,
  entryFields,
  isListType,
  itemField,
  listOf,
  mapOf,
  textField,
  undictionaried,
} from "@vecferry/core";
import * as arrow from "apache-arrow";
import { DataType, type Field, Schema, TimeUnit, Type } from "apache-arrow";

/** The schema in types that Parquet has and that Spark, pyarrow and DuckDB all take for what they are. */
export function storableSchema(schema: Schema): Schema {
  return new Schema(schema.fields.map(storableField), schema.metadata);
}

/** Whether a column holds values that come back as text, because Parquet has no type for them. */
export function becomesText(field: Field): boolean {
  const type: DataType = undictionaried(field).type;
  if (DataType.isInterval(type) || DataType.isDecimal(type)) return DataType.isUtf8(storableType(type));
  return childFields(type).some(becomesText);
}

function storableField(given: Field): Field {
  const field = undictionaried(given);
  const type: DataType = field.type;

  const isEmptyStruct = DataType.isStruct(type) && childFields(type).length === 0;
  if (isEmptyStruct || DataType.isUnion(type)) {
    const metadata = new Map([...field.metadata, ...textField("", "json").metadata]);
    return field.clone({ type: new arrow.Utf8(), nullable: true, metadata });
  }
  return field.clone({ type: storableType(type), nullable: field.nullable || DataType.isNull(type) });
}

function storableType(type: DataType): DataType {
  if (DataType.isStruct(type)) return new arrow.Struct(childFields(type).map(storableField));
  if (DataType.isMap(type)) return mapOf(...(entryFields(type).map(storableField) as [Field, Field]));
  if (isListType(type)) {
    const item = storableField(itemField(type));
    if (DataType.isFixedSizeList(type) && type.listSize > 0)
      return new arrow.FixedSizeList(type.listSize, item);
    return type.typeId === Type.LargeList ? new arrow.LargeList(item) : listOf(item);
  }

  if (type.typeId === Type.Utf8View || DataType.isInterval(type)) return new arrow.Utf8();
  if (type.typeId === Type.BinaryView) return new arrow.Binary();
  if (DataType.isDecimal(type)) {
    const scale = Math.max(type.scale, 0);
    const precision = Math.max(type.precision - type.scale + scale, scale);
    return precision > 76
      ? new arrow.Utf8()
      : new arrow.Decimal(scale, precision, precision > 38 ? 256 : 128);
  }
  if (DataType.isDate(type)) return new arrow.DateDay();
  if (DataType.isTime(type) && type.unit === TimeUnit.SECOND) return new arrow.TimeMillisecond();
  if (DataType.isTimestamp(type) && type.unit === TimeUnit.SECOND) {
    return new arrow.Timestamp(TimeUnit.MILLISECOND, type.timezone);
  }
  return type;
}
