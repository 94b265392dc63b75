package io.vecferry.spark.arrow;

import io.vecferry.spark.VecferryException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.arrow.vector.complex.MapVector;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.IntervalUnit;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.sql.types.YearMonthIntervalType;

/**
 * The Arrow schema in which rows travel. Spark's own conversion has another signature in each
 * release. Fields are named by their position, since Arrow mishandles empty and repeated names.
 */
final class ArrowSchemas {
  private ArrowSchemas() {}

  static Schema of(StructType schema) {
    return new Schema(members(schema));
  }

  /** The type in which Spark stores the values of a type. */
  static DataType stored(DataType type) {
    return type instanceof UserDefinedType ? stored(((UserDefinedType<?>) type).sqlType()) : type;
  }

  private static List<Field> members(StructType struct) {
    List<Field> members = new ArrayList<>();
    for (StructField member : struct.fields()) {
      members.add(field(String.valueOf(members.size()), member.dataType(), true));
    }
    return members;
  }

  private static Field field(String name, DataType given, boolean nullable) {
    DataType type = stored(given);

    if (type instanceof StructType) {
      return field(name, ArrowType.Struct.INSTANCE, nullable, members((StructType) type));
    }
    if (type instanceof ArrayType) {
      Field item = field("item", ((ArrayType) type).elementType(), true);
      return field(name, ArrowType.List.INSTANCE, nullable, Collections.singletonList(item));
    }
    if (type instanceof MapType) {
      MapType map = (MapType) type;
      List<Field> pair =
          Arrays.asList(
              field(MapVector.KEY_NAME, map.keyType(), false),
              field(MapVector.VALUE_NAME, map.valueType(), true));
      Field entries = field(MapVector.DATA_VECTOR_NAME, ArrowType.Struct.INSTANCE, false, pair);
      return field(name, new ArrowType.Map(false), nullable, Collections.singletonList(entries));
    }
    return field(name, scalar(type), nullable, Collections.emptyList());
  }

  private static Field field(String name, ArrowType type, boolean nullable, List<Field> children) {
    return new Field(name, new FieldType(nullable, type, null), children);
  }

  private static ArrowType scalar(DataType type) {
    if (type instanceof DecimalType) {
      return new ArrowType.Decimal(
          ((DecimalType) type).precision(), ((DecimalType) type).scale(), 128);
    }
    if (type instanceof YearMonthIntervalType) {
      return new ArrowType.Interval(IntervalUnit.YEAR_MONTH);
    }
    if (type instanceof DayTimeIntervalType) {
      return new ArrowType.Duration(TimeUnit.MICROSECOND);
    }

    // By name, because Spark 3.5 has no classes for the newer types. A name may go on with a size
    // or a collation.
    switch (type.typeName().replaceAll("[ (].*", "")) {
      case "void":
        return ArrowType.Null.INSTANCE;
      case "boolean":
        return ArrowType.Bool.INSTANCE;
      case "byte":
      case "short":
      case "integer":
      case "long":
        return new ArrowType.Int(Byte.SIZE * type.defaultSize(), true);
      case "float":
        return new ArrowType.FloatingPoint(FloatingPointPrecision.SINGLE);
      case "double":
        return new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE);
      case "string":
      case "char":
      case "varchar":
      case "variant":
        return ArrowType.Utf8.INSTANCE;
      case "binary":
        return ArrowType.Binary.INSTANCE;
      case "date":
        return new ArrowType.Date(DateUnit.DAY);
      case "timestamp":
        return new ArrowType.Timestamp(TimeUnit.MICROSECOND, "UTC");
      case "timestamp_ntz":
        return new ArrowType.Timestamp(TimeUnit.MICROSECOND, null);
      case "time":
        return new ArrowType.Time(TimeUnit.NANOSECOND, Long.SIZE);
      case "interval":
        return new ArrowType.Interval(IntervalUnit.MONTH_DAY_NANO);
      default:
        throw new VecferryException(
            "unsupported",
            "A column of the type "
                + type.simpleString()
                + " cannot be carried; cast it to another.");
    }
  }
}
