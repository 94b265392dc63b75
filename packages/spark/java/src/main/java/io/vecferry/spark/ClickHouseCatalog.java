package io.vecferry.spark;

import java.util.Map;

/** The databases and tables of a ClickHouse server. */
public class ClickHouseCatalog extends VecferryCatalog {
  @Override
  protected String workerFormat(Map<String, String> options) {
    return "clickhouse";
  }
}
