from pyspark.sql import SparkSession

from .data_source import ClickHouseDataSource, QdrantDataSource, QdrantSparkDataSource, VecferryDataSource

_SETTING = "spark.sql.redaction.options.regex"
_SECRET_OPTIONS = r"(?i)api_key|headers|spark\.fuse\.qdrant\.config"


def hide_secrets(spark: SparkSession) -> None:
    """Has Spark mask our secret options wherever it prints options. By itself it knows only `password`."""
    pattern = spark.conf.get(_SETTING)
    if not pattern or _SECRET_OPTIONS not in pattern:
        spark.conf.set(_SETTING, f"{pattern}|{_SECRET_OPTIONS}" if pattern else _SECRET_OPTIONS)


def register_formats(spark: SparkSession) -> None:
    """Spark finds the formats by itself, unless the wheel was installed after its first look."""
    hide_secrets(spark)
    for source in (VecferryDataSource, QdrantSparkDataSource, QdrantDataSource, ClickHouseDataSource):
        spark.dataSource.register(source)
