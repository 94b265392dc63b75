package io.vecferry.spark.arrow;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.apache.arrow.vector.BaseFixedWidthVector;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.DateDayVector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.DurationVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float4Vector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.IntervalMonthDayNanoVector;
import org.apache.arrow.vector.IntervalYearVector;
import org.apache.arrow.vector.SmallIntVector;
import org.apache.arrow.vector.TimeNanoVector;
import org.apache.arrow.vector.TimeStampVector;
import org.apache.arrow.vector.TinyIntVector;
import org.apache.arrow.vector.VarBinaryVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.complex.MapVector;
import org.apache.arrow.vector.complex.StructVector;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.CalendarInterval;

/**
 * Chooses the writer of each column. Spark's own ArrowWriter copies a vector one float at a time.
 */
final class ValueWriters {
  private ValueWriters() {}

  static ValueWriter[] ofMembers(StructType struct, List<FieldVector> vectors) {
    ValueWriter[] writers = new ValueWriter[vectors.size()];
    Arrays.setAll(writers, at -> of(struct.fields()[at].dataType(), vectors.get(at)));
    return writers;
  }

  static void writeMembers(ValueWriter[] writers, InternalRow row, int slot) {
    for (int at = 0; at < writers.length; at++) {
      writers[at].writeUnlessNull(row, at, slot);
    }
  }

  private static ValueWriter of(DataType given, FieldVector vector) {
    DataType type = ArrowSchemas.stored(given);

    if (type instanceof StructType) {
      return struct((StructType) type, (StructVector) vector);
    }
    if (type instanceof MapType) {
      return map((MapType) type, (MapVector) vector);
    }
    return type instanceof ArrayType
        ? list((ArrayType) type, (ListVector) vector)
        : scalar(type, vector);
  }

  private static ValueWriter struct(StructType type, StructVector vector) {
    ValueWriter[] members = ofMembers(type, vector.getChildrenFromFields());
    return (from, ordinal, slot) -> {
      vector.setIndexDefined(slot);
      writeMembers(members, from.getStruct(ordinal, members.length), slot);
    };
  }

  private static ValueWriter list(ArrayType type, ListVector vector) {
    FieldVector items = vector.getDataVector();
    ValueWriter item = of(type.elementType(), items);
    boolean hasFloats = items instanceof Float4Vector || items instanceof Float8Vector;

    return (from, ordinal, slot) -> {
      ArrayData array = from.getArray(ordinal);
      int length = array.numElements();
      int start = vector.startNewValue(slot);

      if (!hasFloats || !BulkFloats.copy(array, (BaseFixedWidthVector) items, start)) {
        for (int at = 0; at < length; at++) {
          item.writeUnlessNull(array, at, start + at);
        }
      }
      vector.endValue(slot, length);
    };
  }

  private static ValueWriter map(MapType type, MapVector vector) {
    StructVector entries = (StructVector) vector.getDataVector();
    ValueWriter key = of(type.keyType(), entries.getChildrenFromFields().get(0));
    ValueWriter value = of(type.valueType(), entries.getChildrenFromFields().get(1));

    return (from, ordinal, slot) -> {
      MapData map = from.getMap(ordinal);
      ArrayData keys = map.keyArray();
      ArrayData values = map.valueArray();
      int start = vector.startNewValue(slot);

      for (int at = 0; at < map.numElements(); at++) {
        entries.setIndexDefined(start + at);
        key.write(keys, at, start + at);
        value.writeUnlessNull(values, at, start + at);
      }
      vector.endValue(slot, map.numElements());
    };
  }

  private static ValueWriter scalar(DataType type, FieldVector to) {
    switch (to.getMinorType()) {
      case BIT:
        return (from, at, slot) -> ((BitVector) to).setSafe(slot, from.getBoolean(at) ? 1 : 0);
      case TINYINT:
        return (from, at, slot) -> ((TinyIntVector) to).setSafe(slot, from.getByte(at));
      case SMALLINT:
        return (from, at, slot) -> ((SmallIntVector) to).setSafe(slot, from.getShort(at));
      case INT:
        return (from, at, slot) -> ((IntVector) to).setSafe(slot, from.getInt(at));
      case BIGINT:
        return (from, at, slot) -> ((BigIntVector) to).setSafe(slot, from.getLong(at));
      case FLOAT4:
        return (from, at, slot) -> ((Float4Vector) to).setSafe(slot, from.getFloat(at));
      case FLOAT8:
        return (from, at, slot) -> ((Float8Vector) to).setSafe(slot, from.getDouble(at));
      case VARBINARY:
        return (from, at, slot) -> ((VarBinaryVector) to).setSafe(slot, from.getBinary(at));
      case DATEDAY:
        return (from, at, slot) -> ((DateDayVector) to).setSafe(slot, from.getInt(at));
      case TIMESTAMPMICRO:
      case TIMESTAMPMICROTZ:
        return (from, at, slot) -> ((TimeStampVector) to).setSafe(slot, from.getLong(at));
      case TIMENANO:
        return (from, at, slot) -> ((TimeNanoVector) to).setSafe(slot, from.getLong(at));
      case DURATION:
        return (from, at, slot) -> ((DurationVector) to).setSafe(slot, from.getLong(at));
      case INTERVALYEAR:
        return (from, at, slot) -> ((IntervalYearVector) to).setSafe(slot, from.getInt(at));
      case INTERVALMONTHDAYNANO:
        return calendarInterval((IntervalMonthDayNanoVector) to);
      case DECIMAL:
        return decimal((DecimalType) type, (DecimalVector) to);
      case VARCHAR:
        return text(type, (VarCharVector) to);
      default:
        // Only a column of the type void is left, and it has no values.
        return (from, at, slot) -> {};
    }
  }

  private static ValueWriter text(DataType type, VarCharVector vector) {
    if (type.typeName().equals("variant")) {
      // The text of a variant is its JSON.
      return (from, at, slot) ->
          vector.setSafe(slot, from.get(at, type).toString().getBytes(StandardCharsets.UTF_8));
    }
    return (from, at, slot) -> vector.setSafe(slot, from.getUTF8String(at).getBytes());
  }

  private static ValueWriter decimal(DecimalType type, DecimalVector vector) {
    return (from, at, slot) -> {
      Decimal value = from.getDecimal(at, type.precision(), type.scale());
      vector.setSafe(slot, value.toJavaBigDecimal().setScale(type.scale()));
    };
  }

  private static ValueWriter calendarInterval(IntervalMonthDayNanoVector vector) {
    return (from, at, slot) -> {
      CalendarInterval value = from.getInterval(at);
      vector.setSafe(slot, value.months, value.days, Math.multiplyExact(value.microseconds, 1000L));
    };
  }
}
