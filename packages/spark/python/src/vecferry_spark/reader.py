from collections.abc import Iterator
from inspect import signature
from typing import TYPE_CHECKING, Any

from pyspark.sql.datasource import DataSourceReader, InputPartition
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import StructType

from . import task
from .worker import exchange

if TYPE_CHECKING:
    from pyarrow import RecordBatch


class Reader(DataSourceReader):
    """Reads each partition of a plan through a worker.

    It has no `pushFilters` on purpose. Spark keeps a pushed filter for later queries on the same DataFrame,
    which then lose rows.
    """

    def __init__(self, target: dict[str, Any], schema: StructType, plan: dict[str, Any]) -> None:
        self._request = {"command": "read", **target, "scan": plan["scan"]}
        self._schema = schema
        self._partitions = plan["partitions"]

    def partitions(self) -> list[InputPartition]:
        return [InputPartition(each) for each in self._partitions]

    def read(self, partition: InputPartition) -> Iterator["RecordBatch"]:
        import pyarrow

        # Newer releases have no default time zone.
        zone: dict[str, Any] = (
            {"timezone": "UTC"} if "timezone" in signature(to_arrow_schema).parameters else {}
        )
        schema = to_arrow_schema(self._schema, **zone)

        request = {
            **self._request,
            **task.places(),
            "partition": partition.value,
            "zone": task.session_zone(),
        }
        for message in exchange({name: value for name, value in request.items() if value is not None}):
            if "data" in message:
                batch = pyarrow.ipc.open_stream(message["data"]).read_next_batch()
                # The values have Spark's layout already: this renames list items and copies nothing.
                yield pyarrow.RecordBatch.from_arrays(batch.columns, schema=schema)
