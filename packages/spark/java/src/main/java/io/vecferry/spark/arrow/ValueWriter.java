package io.vecferry.spark.arrow;

import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;

/** Copies values from Spark's rows into one Arrow vector. A slot that gets no value is null. */
interface ValueWriter {
  /** Copies the value at {@code ordinal}, which is not null, into the vector's {@code slot}. */
  void write(SpecializedGetters from, int ordinal, int slot);

  default void writeUnlessNull(SpecializedGetters from, int ordinal, int slot) {
    if (!from.isNullAt(ordinal)) {
      write(from, ordinal, slot);
    }
  }
}
