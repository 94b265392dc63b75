package io.vecferry.spark.arrow;

import io.vecferry.spark.worker.Exchange;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.Arrays;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;

/** Sends Spark's rows to a worker as one Arrow IPC stream. */
public final class RowEncoder implements AutoCloseable {
  /** The worker sends one batch on while it receives the next, so batches stay small. */
  private static final int BATCH_BYTES = 1 << 20;

  private static final int MOST_ROWS = 8192;

  /** For a row whose size is not known without a look at each value. */
  private static final int ASSUMED_ROW_BYTES = 4096;

  private final BufferAllocator allocator = new RootAllocator();
  private final Output output = new Output();
  private final Exchange exchange;
  private final VectorSchemaRoot root;
  private final ValueWriter[] columns;
  private final ArrowStreamWriter stream;
  private int rows;
  private long bytes;

  /** The stream becomes the input of the exchange. */
  public RowEncoder(StructType schema, Exchange exchange) {
    this.exchange = exchange;
    root = VectorSchemaRoot.create(ArrowSchemas.of(schema), allocator);
    root.allocateNew();
    columns = ValueWriters.ofMembers(schema, root.getFieldVectors());
    stream = new ArrowStreamWriter(root, null, output);
  }

  /** Copies the row, so Spark may reuse it. */
  public void add(InternalRow row) throws IOException {
    ValueWriters.writeMembers(columns, row, rows++);
    bytes += row instanceof UnsafeRow ? ((UnsafeRow) row).getSizeInBytes() : ASSUMED_ROW_BYTES;
    if (bytes >= BATCH_BYTES || rows == MOST_ROWS) {
      sendBatch();
    }
  }

  /** Sends the remaining rows and ends the input. */
  public void finish() throws IOException {
    if (rows > 0) {
      sendBatch();
    }
    stream.end();
    output.send();
    exchange.endInput();
  }

  @Override
  public void close() {
    root.close();
    allocator.close();
  }

  private void sendBatch() throws IOException {
    root.setRowCount(rows);
    stream.writeBatch();
    root.getFieldVectors().forEach(FieldVector::reset);
    rows = 0;
    bytes = 0;
    output.send();
  }

  /** Gathers the many pieces of a batch, so that they go to the worker as one. */
  private final class Output implements WritableByteChannel {
    private byte[] buffer = new byte[0];
    private int length;

    @Override
    public int write(ByteBuffer piece) {
      int size = piece.remaining();
      if (length + size > buffer.length) {
        buffer = Arrays.copyOf(buffer, Math.max(length + size, 2 * buffer.length));
      }
      piece.get(buffer, length, size);
      length += size;
      return size;
    }

    void send() {
      exchange.sendInput(buffer, length);
      length = 0;
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }
}
