"""The formats. They differ only in their names, by which the worker knows how to read their options."""

import os
from typing import Any

from pyspark.sql.datasource import DataSource
from pyspark.sql.types import StructType

from .formats import CLICKHOUSE_FORMAT, QDRANT_FORMAT
from .reader import Reader
from .task import shipped_folders
from .worker import call, version
from .writer import BatchWriter, StreamWriter


class VecferryDataSource(DataSource):
    _plan: dict[str, Any] | None = None

    @classmethod
    def name(cls) -> str:
        return "vecferry"

    def schema(self) -> StructType:
        # Inference reads the data, so the plan that comes with it is kept for the reader.
        self._plan = self._plan or call({"command": "plan", **self._target()})
        return StructType.fromJson(self._plan["schema"])

    def reader(self, schema: StructType) -> Reader:
        plan = self._plan or call({"command": "plan", **self._target(), "schema": schema})
        return Reader(self._target(), schema, plan)

    def writer(self, schema: StructType, overwrite: bool) -> BatchWriter:
        return BatchWriter(self._target(), schema, overwrite)

    def streamWriter(self, schema: StructType, overwrite: bool) -> StreamWriter:
        return StreamWriter(self._target(), schema, overwrite)

    def _target(self) -> dict[str, Any]:
        return {
            "format": self.name(),
            "options": dict(self.options),
            "folder": os.getcwd(),
            "files": shipped_folders(),
            "version": version(),
        }


class QdrantSparkDataSource(VecferryDataSource):
    @classmethod
    def name(cls) -> str:
        return "io.qdrant.spark.Qdrant"


class QdrantDataSource(VecferryDataSource):
    @classmethod
    def name(cls) -> str:
        return QDRANT_FORMAT


class ClickHouseDataSource(VecferryDataSource):
    @classmethod
    def name(cls) -> str:
        return CLICKHOUSE_FORMAT


FORMATS = (VecferryDataSource, QdrantSparkDataSource, QdrantDataSource, ClickHouseDataSource)
