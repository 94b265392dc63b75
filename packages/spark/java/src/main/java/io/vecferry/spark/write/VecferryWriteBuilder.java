package io.vecferry.spark.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.VecferryTable;
import io.vecferry.spark.worker.ExpressionJson;
import io.vecferry.spark.worker.Json;
import io.vecferry.spark.worker.Target;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.write.BatchWrite;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsOverwriteV2;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;
import org.apache.spark.sql.internal.connector.SupportsStreamingUpdateAsAppend;
import org.apache.spark.sql.types.StructType;

/** Learns from Spark whether a write appends, replaces all rows, or replaces some. */
public final class VecferryWriteBuilder
    implements SupportsOverwriteV2, SupportsStreamingUpdateAsAppend {
  private final VecferryTable table;
  private final Target target;
  private final LogicalWriteInfo info;

  /** Null for an append, and empty for an overwrite of all rows. */
  private Predicate[] replaced;

  /** {@code target} has the options of this one write. */
  public VecferryWriteBuilder(VecferryTable table, Target target, LogicalWriteInfo info) {
    this.table = table;
    this.target = target;
    this.info = info;
  }

  @Override
  public WriteBuilder overwrite(Predicate[] predicates) {
    replaced =
        Stream.of(predicates)
            .filter(each -> !each.name().equals("ALWAYS_TRUE"))
            .toArray(Predicate[]::new);
    return this;
  }

  @Override
  public Write build() {
    return new Write() {
      @Override
      public String description() {
        return "vecferry " + table.name();
      }

      @Override
      public String toString() {
        return description();
      }

      @Override
      public BatchWrite toBatch() {
        return newJob();
      }

      @Override
      public StreamingWrite toStreaming() {
        return newJob();
      }

      @Override
      public CustomMetric[] supportedCustomMetrics() {
        return new CustomMetric[] {new RowMetric.Written(), new RowMetric.Rejected()};
      }
    };
  }

  private WriteJob newJob() {
    // Spark has cast the rows of an INSERT to the table's schema, whose metadata says what its
    // columns mean.
    StructType schema = table.hasOwnSchema() ? table.schema() : info.schema();

    ObjectNode begin =
        target.request("begin").put("mode", replaced == null ? "append" : "overwrite");
    begin.set("schema", Json.of(schema));
    if (replaced != null && replaced.length > 0) {
      begin
          .putObject("only")
          .put("described", table.described())
          .set("predicates", ExpressionJson.of(replaced));
    }
    return new WriteJob(target, begin, schema, info.queryId(), table.hasOwnSchema());
  }
}
