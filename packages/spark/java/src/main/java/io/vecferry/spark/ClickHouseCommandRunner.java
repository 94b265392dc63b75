package io.vecferry.spark;

import io.vecferry.spark.worker.Exchange;
import io.vecferry.spark.worker.Json;
import io.vecferry.spark.worker.Target;
import org.apache.spark.sql.connector.ExternalCommandRunner;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * Runs ClickHouse's own SQL for {@code spark.executeCommand}. Each row of the result is JSON text.
 */
public class ClickHouseCommandRunner implements ExternalCommandRunner {
  @Override
  public String[] executeCommand(String statement, CaseInsensitiveStringMap options) {
    Target target = Target.of("clickhouse", options.asCaseSensitiveMap());
    return Json.texts(Exchange.call(target.request("run_command").put("statement", statement)));
  }
}
