"""Spark imports every module named `pyspark_*` and registers its `DefaultSource`."""

from vecferry_spark.data_source import QdrantSparkDataSource as DefaultSource

__all__ = ["DefaultSource"]
