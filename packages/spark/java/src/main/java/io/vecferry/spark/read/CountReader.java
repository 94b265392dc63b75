package io.vecferry.spark.read;

import com.fasterxml.jackson.databind.JsonNode;
import io.vecferry.spark.worker.Exchange;
import java.util.Collections;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.read.PartitionReader;

/** Gives one row, in which each column is the number of the partition's rows. */
final class CountReader implements PartitionReader<InternalRow> {
  private final Exchange exchange;
  private final int columns;
  private InternalRow row;

  CountReader(Exchange exchange, int columns) {
    this.exchange = exchange;
    this.columns = columns;
  }

  @Override
  public boolean next() {
    if (row != null) {
      return false;
    }

    long count = 0;
    for (JsonNode rows = exchange.nextRows(); rows != null; rows = exchange.nextRows()) {
      count += rows.get("rows").asLong();
    }
    row = new GenericInternalRow(Collections.nCopies(columns, count).toArray());
    return true;
  }

  @Override
  public InternalRow get() {
    return row;
  }

  @Override
  public void close() {
    exchange.close();
  }
}
