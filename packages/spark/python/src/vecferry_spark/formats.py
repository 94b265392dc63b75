"""The names of the formats that have Python helpers, and the check that Spark can run the wheel's formats."""

import pyspark

CLICKHOUSE_FORMAT = "clickhouse"
QDRANT_FORMAT = "spark-fuse-qdrant"

HAS_DATA_SOURCES = int(pyspark.__version__.split(".")[0]) >= 4

NEEDS_SPARK_4 = (
    "The formats of the vecferry-spark wheel need Spark 4.0 or newer, "
    f"and this is PySpark {pyspark.__version__}. "
    "On Spark 3.5, add vecferry's jars with --jars; the wheel's helper functions then work with those."
)
