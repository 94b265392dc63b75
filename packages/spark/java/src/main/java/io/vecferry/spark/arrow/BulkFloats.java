package io.vecferry.spark.arrow;

import org.apache.arrow.vector.BaseFixedWidthVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float4Vector;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.vectorized.ArrowColumnVector;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarArray;
import org.apache.spark.unsafe.Platform;

/** Moves the floats of a vector in one piece. They are most of a point's bytes. */
final class BulkFloats {
  private BulkFloats() {}

  /**
   * Copies an array of floats or doubles into {@code items}, from the slot {@code start} on. It
   * returns false, and copies nothing, if the array has a null or is not laid out in one piece.
   */
  static boolean copy(ArrayData given, BaseFixedWidthVector items, int start) {
    if (!(given instanceof UnsafeArrayData)) {
      return false;
    }

    UnsafeArrayData array = (UnsafeArrayData) given;
    Object base = array.getBaseObject();
    int end = start + array.numElements();
    long data =
        array.getBaseOffset() + UnsafeArrayData.calculateHeaderPortionInBytes(array.numElements());

    // The header is the length, and then one bit for each item that is null. A null would be copied
    // as 0.0.
    for (long word = array.getBaseOffset() + Long.BYTES; word < data; word += Long.BYTES) {
      if (Platform.getLong(base, word) != 0) {
        return false;
      }
    }

    while (items.getValueCapacity() < end) {
      items.reAlloc();
    }
    long width = items.getTypeWidth();
    Platform.copyMemory(
        base, data, null, items.getDataBufferAddress() + start * width, (end - start) * width);
    markPresent(items, start, end);
    return true;
  }

  /**
   * The column through which Spark reads a vector. A list of floats without nulls gets a quicker
   * one.
   */
  static ColumnVector column(FieldVector vector) {
    FieldVector items = vector instanceof ListVector ? ((ListVector) vector).getDataVector() : null;
    if (!(items instanceof Float4Vector)
        || items.getValueCount() == 0
        || items.getNullCount() > 0) {
      return new ArrowColumnVector(vector);
    }

    ListVector lists = (ListVector) vector;
    ColumnVector floats = new PresentFloats(items);
    return new ArrowColumnVector(vector) {
      @Override
      public ColumnarArray getArray(int row) {
        if (isNullAt(row)) {
          return null;
        }
        int start = lists.getElementStartIndex(row);
        return new ColumnarArray(floats, start, lists.getElementEndIndex(row) - start);
      }
    };
  }

  private static void markPresent(BaseFixedWidthVector items, int start, int end) {
    int slot = start;
    while (slot < end && slot % Byte.SIZE != 0) {
      items.setIndexDefined(slot++);
    }

    long wholeBytes = (end - slot) / Byte.SIZE;
    items.getValidityBuffer().setOne((long) slot / Byte.SIZE, wholeBytes);
    for (slot += (int) wholeBytes * Byte.SIZE; slot < end; slot++) {
      items.setIndexDefined(slot);
    }
  }

  /**
   * Reads straight from memory, without Arrow's checks of the null bit and the bounds for each
   * float.
   */
  private static final class PresentFloats extends ArrowColumnVector {
    private final long address;

    PresentFloats(FieldVector items) {
      super(items);
      address = items.getDataBufferAddress();
    }

    @Override
    public boolean isNullAt(int slot) {
      return false;
    }

    @Override
    public float getFloat(int slot) {
      return Platform.getFloat(null, address + (long) slot * Float.BYTES);
    }

    @Override
    public float[] getFloats(int slot, int count) {
      float[] floats = new float[count];
      Platform.copyMemory(
          null,
          address + (long) slot * Float.BYTES,
          floats,
          Platform.FLOAT_ARRAY_OFFSET,
          (long) count * Float.BYTES);
      return floats;
    }
  }
}
