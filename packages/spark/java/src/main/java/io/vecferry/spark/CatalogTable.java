package io.vecferry.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.ExpressionJson;
import io.vecferry.spark.worker.Json;
import io.vecferry.spark.worker.Target;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.catalog.SupportsDeleteV2;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A table of a catalog, which also has properties and can delete rows. */
class CatalogTable extends VecferryTable implements SupportsDeleteV2 {
  private final JsonNode facts;

  /** {@code facts} is the worker's answer to {@code find_table}. */
  CatalogTable(String name, Target target, JsonNode facts) {
    super(name, target, null);
    this.facts = facts;
  }

  @Override
  @SuppressWarnings("deprecation")
  public StructType schema() {
    StructField[] columns = super.schema().fields().clone();
    for (int at = 0; at < columns.length; at++) {
      JsonNode comment = facts.path("comments").get(columns[at].name());
      if (comment != null) {
        columns[at] = columns[at].withComment(comment.asText());
      }
    }
    return new StructType(columns);
  }

  @Override
  public Map<String, String> properties() {
    Map<String, String> properties = new TreeMap<>();
    JsonNode given = facts.get("properties");
    given.fieldNames().forEachRemaining(key -> properties.put(key, given.get(key).asText()));
    return properties;
  }

  @Override
  public Transform[] partitioning() {
    return Stream.of(Json.texts(facts.get("partitionColumns")))
        .map(column -> Expressions.identity("`" + column.replace("`", "``") + "`"))
        .toArray(Transform[]::new);
  }

  @Override
  public void deleteWhere(Predicate[] predicates) {
    ObjectNode request = target().request("delete").put("described", described());
    request.set("predicates", ExpressionJson.of(predicates));
    Exchange.call(request);
  }
}
