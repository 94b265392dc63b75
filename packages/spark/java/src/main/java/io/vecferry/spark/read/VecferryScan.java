package io.vecferry.spark.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.VecferryTable;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.ExpressionJson;
import io.vecferry.spark.worker.Json;
import io.vecferry.spark.worker.Target;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * One query's read. Spark builds scans that never run, so it is planned once, when first needed.
 */
final class VecferryScan implements Batch, SupportsReportStatistics {
  private final VecferryTable table;
  private final Target target;
  private final StructType columns;
  private final Predicate[] predicates;
  private final Integer limit;
  private final int counts;
  private JsonNode plan;

  /**
   * {@code counts} is the number of {@code count(*)} columns that the scan gives in place of rows.
   */
  VecferryScan(
      VecferryTable table,
      Target target,
      StructType columns,
      Predicate[] predicates,
      Integer limit,
      int counts) {
    this.table = table;
    this.target = target;
    this.columns = columns;
    this.predicates = predicates;
    this.limit = limit;
    this.counts = counts;
  }

  @Override
  public StructType readSchema() {
    StructType schema = columns;
    for (int at = 0; at < counts; at++) {
      schema = schema.add("count" + at, DataTypes.LongType, false);
    }
    return schema;
  }

  @Override
  public String description() {
    String filters =
        Stream.of(predicates).map(Predicate::describe).collect(Collectors.joining(", "));
    return "vecferry ReadSchema: "
        + columns.catalogString()
        + ", PushedFilters: ["
        + filters
        + "]"
        + (limit == null ? "" : ", PushedLimit: " + limit)
        + (counts == 0 ? "" : ", PushedAggregates: [COUNT(*)]");
  }

  @Override
  public Batch toBatch() {
    return this;
  }

  @Override
  public InputPartition[] planInputPartitions() {
    return Stream.of(Json.texts(plan().get("partitions")))
        .map(ReaderFactory.Partition::new)
        .toArray(InputPartition[]::new);
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return new ReaderFactory(target, plan().get("scan").asText(), columns, counts);
  }

  @Override
  public Statistics estimateStatistics() {
    return new Statistics() {
      @Override
      public OptionalLong sizeInBytes() {
        return estimate("bytes");
      }

      @Override
      public OptionalLong numRows() {
        return estimate("rows");
      }
    };
  }

  private OptionalLong estimate(String name) {
    JsonNode value = counts == 0 ? plan().get(name) : null;
    return value == null || !value.canConvertToLong()
        ? OptionalLong.empty()
        : OptionalLong.of(value.asLong());
  }

  private synchronized JsonNode plan() {
    if (plan == null) {
      ObjectNode request = target.request("plan").put("described", table.described());
      ObjectNode pushed = request.putObject("pushed");
      pushed.set("schema", Json.of(columns));
      pushed.set("predicates", ExpressionJson.of(predicates));
      if (limit != null) {
        pushed.put("limit", limit);
      }
      plan = Exchange.call(request);
    }
    return plan;
  }
}
