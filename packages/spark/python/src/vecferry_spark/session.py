from typing import Any

from pyspark.sql import SparkSession

from .errors import VecferryError
from .formats import HAS_DATA_SOURCES, NEEDS_SPARK_4

_SETTING = "spark.sql.redaction.options.regex"

# The jar adds the same pattern.
_SECRET_OPTIONS = r"(?i)api_key|headers|proxy|access_key|spark\.fuse\.qdrant\.config"


def hide_secrets(spark: SparkSession) -> None:
    """Has Spark mask our secret options wherever it prints options. By itself it knows only `password`."""
    pattern = spark.conf.get(_SETTING)
    if not pattern or _SECRET_OPTIONS not in pattern:
        spark.conf.set(_SETTING, f"{pattern}|{_SECRET_OPTIONS}" if pattern else _SECRET_OPTIONS)


def register_formats(spark: SparkSession) -> None:
    """Spark finds the formats by itself, unless the wheel was installed after its first look."""
    hide_secrets(spark)
    if not HAS_DATA_SOURCES:
        if not _has_jar(spark):
            raise VecferryError(NEEDS_SPARK_4, "unsupported")
        return

    from .data_source import FORMATS

    for source in FORMATS:
        try:
            spark.dataSource.register(source)
        except Exception as error:
            # Spark 4.0 refuses a name that it has found by itself, and every release one that a jar has.
            if "DATA_SOURCE_ALREADY_EXISTS" not in str(error):
                raise


def _has_jar(spark: SparkSession) -> bool:
    jvm: Any = spark._jvm
    loader = jvm.Thread.currentThread().getContextClassLoader()
    return loader.getResource("vecferry/build.properties") is not None
