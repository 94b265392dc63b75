package io.vecferry.spark.read;

import com.fasterxml.jackson.databind.JsonNode;
import io.vecferry.spark.arrow.BatchDecoder;
import io.vecferry.spark.worker.Exchange;
import java.io.IOException;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** Reads the batches of one partition. */
final class BatchReader implements PartitionReader<ColumnarBatch> {
  private static final int MOST_EMPTY_ROWS = 1 << 20;

  private final BatchDecoder decoder;
  private final Exchange exchange;
  private ColumnarBatch batch;

  /** Rows without columns that the worker has announced and Spark has not yet taken. */
  private long emptyRows;

  BatchReader(BatchDecoder decoder, Exchange exchange) {
    this.decoder = decoder;
    this.exchange = exchange;
  }

  @Override
  public boolean next() throws IOException {
    while (emptyRows == 0) {
      JsonNode rows = exchange.nextRows();
      if (rows == null) {
        return false;
      }

      int length = rows.get("bytes").asInt();
      if (length > 0) {
        batch = decoder.decode(exchange.bytes(), length);
        return true;
      }
      emptyRows = rows.get("rows").asLong();
    }

    batch = new ColumnarBatch(new ColumnVector[0], (int) Math.min(emptyRows, MOST_EMPTY_ROWS));
    emptyRows -= batch.numRows();
    return true;
  }

  @Override
  public ColumnarBatch get() {
    return batch;
  }

  @Override
  public void close() {
    exchange.close();
    decoder.close();
  }
}
