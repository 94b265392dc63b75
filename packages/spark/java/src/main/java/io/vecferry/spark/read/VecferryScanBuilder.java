package io.vecferry.spark.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.VecferryTable;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.ExpressionJson;
import io.vecferry.spark.worker.Target;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.expressions.aggregate.Aggregation;
import org.apache.spark.sql.connector.expressions.aggregate.CountStar;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownAggregates;
import org.apache.spark.sql.connector.read.SupportsPushDownLimit;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.connector.read.SupportsPushDownV2Filters;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Collects what Spark pushes down. The worker says which predicates it will apply exactly. */
public final class VecferryScanBuilder
    implements SupportsPushDownRequiredColumns,
        SupportsPushDownV2Filters,
        SupportsPushDownLimit,
        SupportsPushDownAggregates {
  private final VecferryTable table;
  private final Target target;
  private final boolean allowed;
  private StructType columns;
  private Predicate[] predicates = {};
  private Integer limit;
  private int counts;

  /** {@code target} has the options of this one read. */
  public VecferryScanBuilder(VecferryTable table, Target target) {
    this.table = table;
    this.target = target;
    allowed = Exchange.call(target.request("allows_pushdown")).asBoolean();
    columns = table.schema();
  }

  @Override
  public Predicate[] pushPredicates(Predicate[] offered) {
    if (!allowed || offered.length == 0) {
      return offered;
    }

    ObjectNode request = target.request("accept_predicates").put("described", table.described());
    JsonNode accepted = Exchange.call(request.set("predicates", ExpressionJson.of(offered)));

    List<Predicate> pushed = new ArrayList<>();
    List<Predicate> left = new ArrayList<>();
    for (int at = 0; at < offered.length; at++) {
      (accepted.get(at).asBoolean() ? pushed : left).add(offered[at]);
    }
    predicates = pushed.toArray(new Predicate[0]);
    return left.toArray(new Predicate[0]);
  }

  @Override
  public Predicate[] pushedPredicates() {
    return predicates.clone();
  }

  @Override
  public void pruneColumns(StructType required) {
    if (allowed && counts == 0) {
      columns = pruned(table.schema(), required);
    }
  }

  /** Each task stops at the limit, and Spark applies it once more to their sum. */
  @Override
  public boolean pushLimit(int rows) {
    if (allowed) {
      limit = rows;
    }
    return allowed;
  }

  /** Each task gives the count of its rows, and Spark adds those up. */
  @Override
  public boolean pushAggregation(Aggregation aggregation) {
    boolean onlyCounts =
        aggregation.groupByExpressions().length == 0
            && aggregation.aggregateExpressions().length > 0
            && Stream.of(aggregation.aggregateExpressions()).allMatch(CountStar.class::isInstance);
    if (!allowed || !onlyCounts) {
      return false;
    }

    counts = aggregation.aggregateExpressions().length;
    columns = new StructType();
    return true;
  }

  @Override
  public Scan build() {
    return new VecferryScan(table, target, columns, predicates, limit, counts);
  }

  /** The required members of each struct. What is inside a list or a map is read whole. */
  private static StructType pruned(StructType whole, StructType required) {
    List<StructField> kept = new ArrayList<>();
    List<String> names = Arrays.asList(required.fieldNames());

    for (StructField field : whole.fields()) {
      int at = names.indexOf(field.name());
      if (at < 0) {
        continue;
      }

      DataType wanted = required.fields()[at].dataType();
      DataType type = field.dataType();
      if (type instanceof StructType && wanted instanceof StructType) {
        type = pruned((StructType) type, (StructType) wanted);
      }
      kept.add(new StructField(field.name(), type, field.nullable(), field.metadata()));
    }
    return new StructType(kept.toArray(new StructField[0]));
  }
}
