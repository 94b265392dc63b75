package io.vecferry.spark.write;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.Target;
import org.apache.spark.sql.connector.write.BatchWrite;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.connector.write.streaming.StreamingDataWriterFactory;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;
import org.apache.spark.sql.types.StructType;

/** The driver's part of Spark's commit protocol. In a stream, each micro-batch is a job. */
final class WriteJob implements BatchWrite, StreamingWrite {
  private final Target target;
  private final ObjectNode begin;
  private final StructType schema;
  private final String queryId;
  private final boolean isInsert;
  private String job;

  WriteJob(Target target, ObjectNode begin, StructType schema, String queryId, boolean isInsert) {
    this.target = target;
    this.begin = begin;
    this.schema = schema;
    this.queryId = queryId;
    this.isInsert = isInsert;
  }

  @Override
  public DataWriterFactory createBatchWriterFactory(PhysicalWriteInfo info) {
    return begin(false);
  }

  @Override
  public StreamingDataWriterFactory createStreamingWriterFactory(PhysicalWriteInfo info) {
    return begin(true);
  }

  /** Spark lets only one attempt at a partition send its last rows and finish its file. */
  @Override
  public boolean useCommitCoordinator() {
    return true;
  }

  @Override
  public void commit(WriterCommitMessage[] messages) {
    ObjectNode request = target.request("commit").put("job", job);
    ArrayNode outcomes = request.putArray("outcomes");
    for (WriterCommitMessage message : messages) {
      String outcome = ((TaskWriter.Outcome) message).text();
      if (outcome != null) {
        outcomes.add(outcome);
      }
    }
    Exchange.call(request);
  }

  @Override
  public void commit(long epoch, WriterCommitMessage[] messages) {
    commit(messages);
  }

  @Override
  public void abort(WriterCommitMessage[] messages) {
    Exchange.call(target.request("abort").put("job", job));
  }

  @Override
  public void abort(long epoch, WriterCommitMessage[] messages) {
    abort(messages);
  }

  private WriterFactory begin(boolean streaming) {
    begin.put("streaming", streaming).set("lineage", QueryLineage.ofRunningQuery(isInsert));
    job = Exchange.call(begin).asText();
    return new WriterFactory(target, job, schema, queryId);
  }
}
