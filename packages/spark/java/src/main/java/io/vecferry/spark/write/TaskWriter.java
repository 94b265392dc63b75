package io.vecferry.spark.write;

import com.fasterxml.jackson.databind.JsonNode;
import io.vecferry.spark.arrow.RowEncoder;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.Notices;
import java.io.IOException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.types.StructType;

/**
 * One attempt at a partition. The worker learns that its rows are whole only when Spark commits it.
 */
final class TaskWriter implements DataWriter<InternalRow> {
  private final JsonNode request;
  private final StructType schema;

  /** Both are null until the first row, so an empty partition needs no worker. */
  private Exchange exchange;

  private RowEncoder encoder;

  private long written;
  private long rejected;

  TaskWriter(JsonNode request, StructType schema) {
    this.request = request;
    this.schema = schema;
  }

  @Override
  public void write(InternalRow row) throws IOException {
    if (exchange == null) {
      exchange = new Exchange(request, Notices::log);
      encoder = new RowEncoder(schema, exchange);
    }
    encoder.add(row);
    written++;
  }

  @Override
  public WriterCommitMessage commit() throws IOException {
    if (exchange == null) {
      return new Outcome(null);
    }

    encoder.finish();
    JsonNode result = exchange.result();
    written = result.get("written").asLong();
    rejected = result.get("rejected").asLong();
    RowMetric.setFinal(written, rejected);
    return new Outcome(result.get("outcome").asText());
  }

  @Override
  public CustomTaskMetric[] currentMetricsValues() {
    return new CustomTaskMetric[] {
      new RowMetric.Written().at(written), new RowMetric.Rejected().at(rejected)
    };
  }

  @Override
  public void abort() {
    close();
  }

  @Override
  public void close() {
    if (exchange != null) {
      exchange.close();
    }
    if (encoder != null) {
      encoder.close();
      encoder = null;
    }
  }

  /** What the worker wants the job's commit to know of the attempt. */
  static final class Outcome implements WriterCommitMessage {
    private static final long serialVersionUID = 1L;

    private final String text;

    Outcome(String text) {
      this.text = text;
    }

    /** Null if the partition was empty. */
    String text() {
      return text;
    }
  }
}
