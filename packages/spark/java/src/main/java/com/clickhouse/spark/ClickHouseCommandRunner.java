package com.clickhouse.spark;

/** The name by which jobs of the ClickHouse connector ask for their command runner. */
public class ClickHouseCommandRunner extends io.vecferry.spark.ClickHouseCommandRunner {}
