package io.vecferry.spark.write;

import io.vecferry.spark.worker.Target;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.streaming.StreamingDataWriterFactory;
import org.apache.spark.sql.types.StructType;

/**
 * Travels to the executors. A task's id is the same for every attempt at a partition, because
 * generated ids and deduplication tokens rest on it.
 */
final class WriterFactory implements DataWriterFactory, StreamingDataWriterFactory {
  private static final long serialVersionUID = 1L;

  private final Target target;
  private final String job;
  private final StructType schema;
  private final String queryId;

  WriterFactory(Target target, String job, StructType schema, String queryId) {
    this.target = target;
    this.job = job;
    this.schema = schema;
    this.queryId = queryId;
  }

  @Override
  public DataWriter<InternalRow> createWriter(int partition, long attempt) {
    return createWriter(String.valueOf(partition));
  }

  @Override
  public DataWriter<InternalRow> createWriter(int partition, long attempt, long epoch) {
    return createWriter(queryId + "-" + epoch + "-" + partition);
  }

  private DataWriter<InternalRow> createWriter(String task) {
    return new TaskWriter(target.request("write").put("job", job).put("task", task), schema);
  }
}
