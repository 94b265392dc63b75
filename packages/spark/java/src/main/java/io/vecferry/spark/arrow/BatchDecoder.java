package io.vecferry.spark.arrow;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.VectorLoader;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.pojo.Schema;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** Turns the worker's Arrow IPC streams, each of one batch, into Spark's columnar batches. */
public final class BatchDecoder implements AutoCloseable {
  private final BufferAllocator allocator = new RootAllocator();
  private final Schema layout;
  private VectorSchemaRoot root;

  /** The worker's batches have the layout of this schema. */
  public BatchDecoder(StructType schema) {
    layout = ArrowSchemas.of(schema);
    root = VectorSchemaRoot.create(layout, allocator);
  }

  /** The batch is valid until the next call. */
  public ColumnarBatch decode(byte[] bytes, int length) throws IOException {
    // Spark 4 closes each batch that it has read, and a closed struct vector has lost its members.
    root.close();
    root = VectorSchemaRoot.create(layout, allocator);

    ReadChannel channel = new ReadChannel(new Input(ByteBuffer.wrap(bytes, 0, length)));
    // The first message is the schema, which is known.
    MessageSerializer.readMessage(channel);
    try (ArrowRecordBatch batch = MessageSerializer.deserializeRecordBatch(channel, allocator)) {
      new VectorLoader(root).load(batch);
    }

    ColumnVector[] columns =
        root.getFieldVectors().stream().map(BulkFloats::column).toArray(ColumnVector[]::new);
    return new ColumnarBatch(columns, root.getRowCount());
  }

  @Override
  public void close() {
    root.close();
    allocator.close();
  }

  /** Java's own channel over bytes copies them twice, 8 KiB at a time. */
  private static final class Input implements ReadableByteChannel {
    private final ByteBuffer bytes;

    Input(ByteBuffer bytes) {
      this.bytes = bytes;
    }

    @Override
    public int read(ByteBuffer into) {
      if (!bytes.hasRemaining()) {
        return -1;
      }
      int size = Math.min(into.remaining(), bytes.remaining());
      into.put(bytes.array(), bytes.position(), size);
      bytes.position(bytes.position() + size);
      return size;
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }
}
