package io.vecferry.spark.worker;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.util.AccumulatorV2;
import org.apache.spark.util.CollectionAccumulator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings the notices of tasks to the driver's log. Spark merges an accumulator on the driver. */
public final class Notices extends CollectionAccumulator<String> {
  private static final long serialVersionUID = 1L;

  private static final Logger LOG = LoggerFactory.getLogger("io.vecferry.spark");

  /** Runs on the driver. In a task, Spark replaces it with a plain accumulator. */
  public static CollectionAccumulator<String> register() {
    Notices notices = new Notices();
    SparkContext.getOrCreate().register(notices);
    return notices;
  }

  @Override
  public void merge(AccumulatorV2<String, List<String>> ofTask) {
    ofTask.value().forEach(Notices::log);
  }

  /** Writes a notice to this JVM's log. */
  public static void log(String line) {
    LOG.warn("vecferry: {}", line);
  }

  static String toLine(JsonNode notice) {
    return "["
        + notice.get("code").asText()
        + "] "
        + notice.get("message").asText()
        + " (count: "
        + notice.get("count")
        + ")";
  }
}
