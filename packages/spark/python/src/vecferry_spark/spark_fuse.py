"""The names and signatures that a spark-fuse job imports."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pyspark.sql import Row, SparkSession
from pyspark.sql.types import StructType

from .errors import VecferryError
from .formats import QDRANT_FORMAT as QDRANT_FORMAT
from .json_text import to_json
from .session import hide_secrets, register_formats
from .worker import call

QDRANT_CONFIG_OPTION = "spark.fuse.qdrant.config"
QDRANT_SCHEMA_OPTION = "spark.fuse.qdrant.schema"

_PIECE_BYTES = 1 << 16


def register_qdrant_data_source(spark: SparkSession) -> None:
    """Keeps the config option, which may hold a key, out of Spark's plans, and makes sure of the format.

    Spark finds the format by itself unless the wheel was installed after the session began.
    """
    register_formats(spark)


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

    config: dict[str, Any] = _call("read_config", given)
    return config


def build_qdrant_write_config(endpoint: Any, *, collection: str, **options: Any) -> dict[str, Any]:
    """Checks the options of a write. Pass the result, as JSON, in the option `QDRANT_CONFIG_OPTION`."""
    given = {**options, "endpoint": str(endpoint), "collection": collection}
    config: dict[str, Any] = _call("write_config", given)
    return config


def write_qdrant_points(
    records: Iterable[Mapping[str, Any] | Row], endpoint: Any, *, collection: str, **options: Any
) -> int:
    """Writes records from this process, without a Spark job, and returns how many were written."""

    def lines() -> Iterator[bytes]:
        piece = bytearray()
        for number, record in enumerate(records, 1):
            try:
                line = to_json(record.asDict(recursive=True) if isinstance(record, Row) else record)
            except (TypeError, ValueError) as error:
                raise VecferryError(f"Row {number} cannot be written: {error}.", "invalid_row") from None

            piece += line + b"\n"
            if len(piece) >= _PIECE_BYTES:
                yield bytes(piece)
                piece.clear()
        yield bytes(piece)

    given = {**options, "endpoint": str(endpoint), "collection": collection}
    return int(_call("write_points", given, lines()))


def _call(name: str, options: Mapping[str, Any], pieces: Iterable[bytes] | None = None) -> Any:
    return call({"command": "call", "format": QDRANT_FORMAT, "name": name, "options": options}, pieces)
