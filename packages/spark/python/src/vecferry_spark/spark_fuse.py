"""The names and signatures that a spark-fuse job imports."""

from collections.abc import Iterable, Mapping
from typing import IO, Any

from pyspark.sql import Row, SparkSession
from pyspark.sql.types import StructType

from .data_source import QdrantDataSource
from .errors import VecferryError
from .json_text import to_json
from .session import hide_secrets
from .worker import call

QDRANT_FORMAT = QdrantDataSource.name()
QDRANT_CONFIG_OPTION = "spark.fuse.qdrant.config"
QDRANT_SCHEMA_OPTION = "spark.fuse.qdrant.schema"


def register_qdrant_data_source(spark: SparkSession) -> None:
    """Keeps the config option, which may hold a key, out of Spark's plans, and makes sure of the format.

    Spark finds the format by itself unless the wheel was installed after the session began.
    """
    hide_secrets(spark)
    spark.dataSource.register(QdrantDataSource)


def build_qdrant_config(
    spark: SparkSession | None,
    endpoint: Any,
    *,
    collection: str | None = None,
    schema: StructType | None = None,
    source_config: Mapping[str, Any] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Checks the options of a read. Pass the result, as JSON, in the option `QDRANT_CONFIG_OPTION`."""
    if spark is not None:
        hide_secrets(spark)

    base = dict(source_config or {})
    given = {**base, **options, "endpoint": str(endpoint), "collection": collection or base.get("collection")}
    if schema is not None:
        given["schema"] = schema
    if isinstance(base.get("headers"), Mapping) and isinstance(options.get("headers") or {}, Mapping):
        given["headers"] = {**base["headers"], **(options.get("headers") or {})}

    config: dict[str, Any] = call({"command": "read_config", "options": given})
    return config


def build_qdrant_write_config(endpoint: Any, *, collection: str, **options: Any) -> dict[str, Any]:
    """Checks the options of a write. Pass the result, as JSON, in the option `QDRANT_CONFIG_OPTION`."""
    given = {**options, "endpoint": str(endpoint), "collection": collection}
    config: dict[str, Any] = call({"command": "write_config", "options": given})
    return config


def write_qdrant_points(
    records: Iterable[Mapping[str, Any] | Row], endpoint: Any, *, collection: str, **options: Any
) -> int:
    """Writes records from this process, without a Spark job, and returns how many were written."""

    def feed(stdin: IO[bytes]) -> None:
        for number, record in enumerate(records, 1):
            try:
                line = to_json(record.asDict(recursive=True) if isinstance(record, Row) else record)
            except (TypeError, ValueError) as error:
                raise VecferryError(f"Row {number} cannot be written: {error}.", "invalid_row") from None
            stdin.write(line + b"\n")
        stdin.write(b"\n")

    given = {**options, "endpoint": str(endpoint), "collection": collection}
    return int(call({"command": "write_points", "options": given}, feed))
