package io.vecferry.spark;

import com.fasterxml.jackson.databind.JsonNode;
import io.vecferry.spark.worker.Target;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;

/** A new table that Spark fills, and then either keeps or gives up. */
final class StagedCatalogTable extends CatalogTable implements StagedTable {
  private final Runnable onCommit;
  private final Runnable onAbort;

  StagedCatalogTable(
      String name, Target target, JsonNode facts, Runnable onCommit, Runnable onAbort) {
    super(name, target, facts);
    this.onCommit = onCommit;
    this.onAbort = onAbort;
  }

  @Override
  public void commitStagedChanges() {
    onCommit.run();
  }

  @Override
  public void abortStagedChanges() {
    onAbort.run();
  }

  /** In Spark 4.3 two of this class's interfaces have a default for it, so neither counts. */
  public CustomTaskMetric[] reportDriverMetrics() {
    return new CustomTaskMetric[0];
  }
}
