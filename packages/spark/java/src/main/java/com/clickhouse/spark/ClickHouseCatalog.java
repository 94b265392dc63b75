package com.clickhouse.spark;

/** The name by which jobs of the ClickHouse connector ask for their catalog. */
public class ClickHouseCatalog extends io.vecferry.spark.ClickHouseCatalog {}
