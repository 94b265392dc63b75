"""Spark data sources for Qdrant, ClickHouse and files.

Options, types, checks, retries and planning belong to the Node worker; this package only carries them.
"""

import warnings

from .clickhouse import create_clickhouse_views, execute_command
from .errors import OptionError, VecferryError
from .formats import HAS_DATA_SOURCES, NEEDS_SPARK_4
from .session import hide_secrets, register_formats
from .spark_fuse import (
    QDRANT_CONFIG_OPTION,
    QDRANT_FORMAT,
    QDRANT_SCHEMA_OPTION,
    build_qdrant_config,
    build_qdrant_write_config,
    register_qdrant_data_source,
    write_qdrant_points,
)

__all__ = [
    "QDRANT_CONFIG_OPTION",
    "QDRANT_FORMAT",
    "QDRANT_SCHEMA_OPTION",
    "OptionError",
    "QdrantDataSource",
    "VecferryError",
    "build_qdrant_config",
    "build_qdrant_write_config",
    "create_clickhouse_views",
    "execute_command",
    "hide_secrets",
    "register_formats",
    "register_qdrant_data_source",
    "write_qdrant_points",
]

if HAS_DATA_SOURCES:
    from .data_source import QdrantDataSource
else:
    __all__.remove("QdrantDataSource")
    warnings.warn(NEEDS_SPARK_4, stacklevel=2)
