from collections.abc import Iterator
from inspect import signature
from typing import TYPE_CHECKING, Any

from pyspark.sql.datasource import DataSourceReader, InputPartition
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import StructType

from .worker import exchange

if TYPE_CHECKING:
    from pyarrow import RecordBatch


class Reader(DataSourceReader):
    """Reads each partition of a plan with a worker of its own.

    It has no `pushFilters` on purpose. Spark keeps a pushed filter for later queries on the same DataFrame,
    which then lose rows.
    """

    def __init__(self, target: dict[str, Any], schema: StructType, plan: dict[str, Any]) -> None:
        self._request = {"command": "read", **target, "scan": plan["scan"]}
        self._schema = schema
        self._partitions = plan["partitions"]

    def partitions(self) -> list[InputPartition]:
        return [InputPartition(splits) for splits in self._partitions]

    def read(self, partition: InputPartition) -> Iterator["RecordBatch"]:
        import pyarrow

        # Newer releases have no default time zone.
        zone: dict[str, Any] = (
            {"timezone": "UTC"} if "timezone" in signature(to_arrow_schema).parameters else {}
        )
        schema = to_arrow_schema(self._schema, **zone)

        for message in exchange({**self._request, "splits": partition.value}):
            if "batch" in message:
                batch = pyarrow.ipc.open_stream(message["batch"]).read_next_batch()
                # The values have Spark's layout already: this renames list items and copies nothing.
                yield pyarrow.RecordBatch.from_arrays(batch.columns, schema=schema)
