"""A task's first attempt ends after some of its rows. Only the attempt that Spark accepts may count."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from plugins import PLUGIN
from servers import clickhouse, jdbc_options
from sessions import wait_until

pytestmark = [pytest.mark.cluster, pytest.mark.every_release]

ROWS = 50_000


def with_a_short_attempt(cluster, marker, fate):
    def pass_on(batches):
        from pyspark import TaskContext

        task = TaskContext.get()
        for number, batch in enumerate(batches):
            if number == 35 and task.attemptNumber() == 0:
                marker.write_text(str(task.taskAttemptId()))
                if fate == "failed":
                    raise RuntimeError("planned")
                time.sleep(100)
            yield batch

    # The second partition is empty. Beside it, the first looks slow.
    rows = cluster.range(2 * ROWS, numPartitions=2).where(f"id < {ROWS}")
    return rows.mapInArrow(pass_on, rows.schema)


@pytest.mark.parametrize("target", ["clickhouse", "folder"])
@pytest.mark.parametrize("fate", ["failed", "killed", "speculative"])
def test_each_row_arrives_once(cluster, name, tmp_path, fate, target):
    marker = tmp_path / "attempt"
    writer = with_a_short_attempt(cluster, marker, fate).write.mode("append")
    if target == "clickhouse":
        writer.format("clickhouse").options(**jdbc_options(dbtable=name, batch_size=10_000))
    else:
        writer.format("vecferry").options(path=f"{tmp_path}/out/", format="jsonl")

    context = cluster.sparkContext._jsc.sc()

    def kill_the_first_attempt():
        attempt = wait_until(lambda: marker.exists() and marker.read_text())
        return context.killTaskAttempt(int(attempt), True, "planned")

    context.conf().set("spark.speculation.multiplier", "1" if fate == "speculative" else "1000000")
    started = time.monotonic()
    try:
        with ThreadPoolExecutor() as pool:
            killing = pool.submit(kill_the_first_attempt) if fate == "killed" else None
            # Spark finds a Python data source only in a thread that has an active session.
            writer.save()
            assert killing is None or killing.result()
    finally:
        context.conf().set("spark.speculation.multiplier", "1000000")

    assert fate != "speculative" or time.monotonic() - started < 100, "the sleeping attempt must have lost"
    assert fate == "speculative" or marker.exists()
    wait_until(lambda: not cluster.sparkContext.statusTracker().getActiveStageIds())

    if target == "clickhouse":
        assert clickhouse(f"SELECT count(), uniqExact(id) FROM {name}") == [[ROWS, ROWS]]
    else:
        lines = [line for part in tmp_path.glob("out/*.jsonl") for line in part.read_text().splitlines()]
        assert (len(lines), len(set(lines))) == (ROWS, ROWS)


def test_an_executor_finds_a_plugin_among_the_jobs_files(cluster, name, tmp_path):
    plugin = tmp_path / f"{name}.mjs"
    plugin.write_text(PLUGIN)
    (tmp_path / "rows.jsonl").write_text('{"id": 7}\n')
    cluster.sparkContext.addFile(str(plugin))

    # The driver's working folder has no file of that name, so only the shipped copy can serve.
    reader = cluster.read.format("vecferry").option("plugin", plugin.name)
    assert reader.load(f"mirror://{tmp_path}/rows.jsonl").collect() == [(7,)]
