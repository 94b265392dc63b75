from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any

from pyspark.sql.datasource import DataSourceArrowWriter, DataSourceStreamWriter, WriterCommitMessage
from pyspark.sql.types import StructType, VariantType, VariantVal

from . import task
from .errors import VecferryError
from .worker import call

if TYPE_CHECKING:
    from pyarrow import RecordBatch

Messages = Sequence[WriterCommitMessage | None]

# Spark's batches may hold hundreds of megabytes. In pieces, the worker sends one while it receives the next.
_PIECE_BYTES = 4 << 20

_END_OF_ARROW_STREAM = b"\xff\xff\xff\xff\0\0\0\0"


@dataclass
class Written(WriterCommitMessage):
    job: Any
    outcome: str | None = None


class BatchWriter(DataSourceArrowWriter):
    """The driver begins the job, each task writes its partition, and the driver commits once."""

    _streaming = False

    def __init__(self, target: dict[str, Any], schema: StructType, overwrite: bool) -> None:
        self._target = target
        self._schema = schema
        self._mode = "overwrite" if overwrite else "append"
        self._job: Any = None
        if not self._streaming:
            self._begin()

    def write(self, iterator: Iterator["RecordBatch"]) -> Written:
        batches = (self._without_variants(batch) for batch in iterator if batch.num_rows)
        first = next(batches, None)
        if first is None:
            return Written(self._job)

        confirms = task.can_confirm_input()

        def pieces() -> Iterator[Any]:
            yield first.schema.serialize()
            for batch in chain([first], batches):
                rows = max(1, batch.num_rows * _PIECE_BYTES // max(1, batch.nbytes))
                for start in range(0, batch.num_rows, rows):
                    yield batch.slice(start, rows).serialize()

            if confirms and not task.input_was_whole():
                raise VecferryError("Spark has ended this attempt, so its rows are not committed.", "aborted")
            yield _END_OF_ARROW_STREAM

        details = {"job": self._job, "task": self._task_id(), "unconfirmed": not confirms, **task.places()}
        return Written(self._job, call(self._request("write", **details), pieces())["outcome"])

    def commit(self, messages: Messages, batchId: int = 0) -> None:
        outcomes = [each.outcome for each in messages if isinstance(each, Written) and each.outcome]
        self._end("commit", messages, outcomes=outcomes)

    def abort(self, messages: Messages, batchId: int = 0) -> None:
        self._end("abort", messages)

    def _begin(self) -> None:
        request = self._request("begin", schema=self._schema, mode=self._mode, streaming=self._streaming)
        self._job = call(request)

    def _end(self, command: str, messages: Messages, **details: Any) -> None:
        job = next((each.job for each in messages if isinstance(each, Written)), self._job)
        if job:
            call(self._request(command, job=job, **details))

    def _request(self, command: str, **details: Any) -> dict[str, Any]:
        return {"command": command, **self._target, **details}

    def _task_id(self) -> str:
        """The same for every attempt at a partition: generated ids and deduplication tokens rest on it."""
        context = task.context()
        keys = ("sql.streaming.queryId", "streaming.sql.batchId") if self._streaming else ()
        return "-".join(map(str, [*map(context.getLocalProperty, keys), context.partitionId()]))

    def _without_variants(self, batch: "RecordBatch") -> "RecordBatch":
        """Only PySpark can read its variant encoding, so those columns travel as JSON text."""
        import pyarrow

        columns = batch.columns
        for index, field in enumerate(self._schema):
            if isinstance(field.dataType, VariantType):
                cells = columns[index].to_pylist()
                texts = [cell and VariantVal(cell["value"], cell["metadata"]).toJson() for cell in cells]
                columns[index] = pyarrow.array(texts, pyarrow.string())
        return pyarrow.RecordBatch.from_arrays(columns, names=batch.schema.names)


class StreamWriter(BatchWriter, DataSourceStreamWriter):
    """Each micro-batch is a job. Being an Arrow batch writer too gets it Arrow data on Spark 4.0."""

    _streaming = True

    def __getstate__(self) -> dict[str, Any]:
        # Spark builds two writers for a micro-batch: one that it pickles for the tasks, and one to commit.
        # Only the first may begin a job; the second learns of it from the tasks' messages.
        if self._job is None:
            self._begin()
        return self.__dict__
