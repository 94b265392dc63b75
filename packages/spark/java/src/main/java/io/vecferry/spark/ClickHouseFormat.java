package io.vecferry.spark;

/** The format {@code clickhouse}. */
public class ClickHouseFormat extends VecferryFormat {
  @Override
  public String shortName() {
    return "clickhouse";
  }
}
