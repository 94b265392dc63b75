package io.vecferry.spark.write;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.VecferryTable;
import io.vecferry.spark.worker.Json;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;

/**
 * Collects the schemas from which the rows of a write come. A union or an INSERT changes the
 * metadata of columns, and the worker checks that no value then changes its meaning.
 */
final class QueryLineage {
  private final ArrayNode unions = Json.list();
  private final ArrayNode tables = Json.list();

  private QueryLineage() {}

  /** The {@code Lineage} of protocol.ts, for the query that this thread runs. */
  static ObjectNode ofRunningQuery(boolean isInsert) {
    QueryLineage lineage = new QueryLineage();
    String id = SparkContext.getOrCreate().getLocalProperty("spark.sql.execution.id");
    QueryExecution execution =
        id == null ? null : SQLExecution.getQueryExecution(Long.parseLong(id));
    if (execution != null) {
      lineage.visit(execution.analyzed());
    }

    ObjectNode json = Json.object();
    json.set("unions", lineage.unions);
    return json.set("tables", isInsert || lineage.unions.size() > 0 ? lineage.tables : Json.list());
  }

  private void visit(LogicalPlan plan) {
    if (plan instanceof DataSourceV2Relation
        && ((DataSourceV2Relation) plan).table() instanceof VecferryTable) {
      tables.add(Json.of(plan.schema()));
    }

    ArrayNode inputs = plan instanceof Union ? unions.addArray() : null;
    for (Object each : ScalaSequences.call(plan, "children")) {
      LogicalPlan child = (LogicalPlan) each;
      if (inputs != null) {
        inputs.add(Json.of(child.schema()));
      }
      visit(child);
    }
  }
}
