package io.vecferry.spark.write;

import org.apache.spark.TaskContext;
import org.apache.spark.sql.connector.metric.CustomSumMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.execution.metric.SQLMetric;

/** The counts that Spark's SQL page shows for a write. Spark makes each from its class's name. */
public abstract class RowMetric extends CustomSumMetric {
  private final String name;
  private final String description;

  RowMetric(String name, String description) {
    this.name = name;
    this.description = description;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String description() {
    return description;
  }

  CustomTaskMetric at(long value) {
    return new CustomTaskMetric() {
      @Override
      public String name() {
        return name;
      }

      @Override
      public long value() {
        return value;
      }
    };
  }

  /**
   * Spark asks a writer for its metrics before it commits, when the target has not yet answered for
   * the last rows. So the final counts are put straight into the task's accumulators.
   */
  static void setFinal(long written, long rejected) {
    TaskContext task = TaskContext.get();
    task.taskMetrics().outputMetrics().setRecordsWritten(written);

    for (Object each : ScalaSequences.call(task.taskMetrics(), "accumulators")) {
      if (each instanceof SQLMetric) {
        new Written().setIfOwn((SQLMetric) each, written);
        new Rejected().setIfOwn((SQLMetric) each, rejected);
      }
    }
  }

  void setIfOwn(SQLMetric metric, long value) {
    if (metric.name().contains(description)) {
      metric.set(value);
    }
  }

  /** The rows that the target has stored. */
  public static final class Written extends RowMetric {
    /** Spark calls this. */
    public Written() {
      super("rowsWritten", "rows written");
    }
  }

  /** The rows that went to the rejects folder. */
  public static final class Rejected extends RowMetric {
    /** Spark calls this. */
    public Rejected() {
      super("rowsRejected", "rows rejected");
    }
  }
}
