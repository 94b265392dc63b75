"""One of two executors is killed after some of its task's rows have landed."""

import json
import os

import pytest
from servers import (
    clickhouse,
    collections,
    count,
    create_collection,
    jdbc_options,
    numbered_points,
    points,
    qdrant_options,
)
from sessions import QDRANT, orphans, wait_until

ROWS = 20_000

pytestmark = [pytest.mark.cluster, pytest.mark.lost_executor]


def losing_an_executor(frame, marker, has_landed):
    """The same rows. The first attempt at partition 0 passes half of them on, then kills its executor."""

    def pass_on(batches):
        import psutil
        from pyspark import TaskContext

        doomed = TaskContext.get().partitionId() == 0 and not marker.exists()
        for number, batch in enumerate(batches):
            if doomed and number == 8:
                wait_until(has_landed)
                executor = next(each for each in psutil.Process().parents() if each.name() == "java")
                marker.write_text(str(executor.pid))
                executor.kill()
                os._exit(1)
            yield batch

    return frame.mapInArrow(pass_on, frame.schema)


def numbers(cluster):
    # The second partition is empty, so whatever has landed came from the task that is killed.
    frame = cluster.range(2 * ROWS, numPartitions=2).where(f"id < {ROWS}")
    return frame.selectExpr("id as n", "array(1f, 2f) as v", "repeat('x', 2000) as filler")


def test_generated_ids_leave_no_point_missing_or_doubled(cluster, name, tmp_path):
    create_collection(name)
    frame = losing_an_executor(numbers(cluster), tmp_path / "killed", lambda: count(name) > 0)
    options = qdrant_options(name, embedding_field="v", payload_fields="n")
    frame.write.format(QDRANT).options(**options).mode("append").save()

    assert (tmp_path / "killed").exists()
    assert sorted(point["payload"]["n"] for point in points(name)) == list(range(ROWS))
    wait_until(lambda: not orphans(), 30)


def test_an_overwrite_shows_nothing_until_it_is_whole(cluster, name, tmp_path):
    create_collection(name, numbered_points(3))

    def is_staged():
        assert count(name) == 3
        return any(count(each) > 3 for each in collections(name))

    frame = losing_an_executor(numbers(cluster), tmp_path / "killed", is_staged)
    options = qdrant_options(name, id_field="n", embedding_field="v", payload_fields="n")
    frame.write.format(QDRANT).options(**options).mode("overwrite").save()

    assert (tmp_path / "killed").exists()
    assert [point["id"] for point in points(name)] == list(range(ROWS))
    assert len(collections(name)) == 1


def test_clickhouse_gets_each_row_once(cluster, name, tmp_path):
    totals = f"SELECT count(), uniqExact(n) FROM {name}"
    frame = losing_an_executor(numbers(cluster), tmp_path / "killed", lambda: clickhouse(totals)[0][0] > 0)
    frame.write.format("clickhouse").options(**jdbc_options(dbtable=name, batch_size=500)).mode(
        "append"
    ).save()

    assert (tmp_path / "killed").exists()
    assert clickhouse(totals) == [[ROWS, ROWS]]


def test_a_folder_gets_each_row_once(cluster, tmp_path):
    def has_bytes():
        return any(file.is_file() and file.stat().st_size for file in tmp_path.rglob("*"))

    frame = losing_an_executor(numbers(cluster), tmp_path / "killed", has_bytes)
    frame.write.format("vecferry").option("format", "jsonl").mode("append").save(f"{tmp_path}/out/")

    assert (tmp_path / "killed").exists()
    lines = [line for part in tmp_path.glob("out/*.jsonl") for line in part.read_text().splitlines()]
    assert sorted(json.loads(line)["n"] for line in lines) == list(range(ROWS))


def test_a_read_gives_each_row_once(cluster, name, tmp_path):
    create_collection(name, numbered_points(ROWS))
    read = cluster.read.format(QDRANT).options(**qdrant_options(name, partitions=2)).load()
    frame = losing_an_executor(read.select("id"), tmp_path / "killed", lambda: True)

    assert sorted(row.id for row in frame.collect()) == list(range(ROWS))
    assert (tmp_path / "killed").exists()
