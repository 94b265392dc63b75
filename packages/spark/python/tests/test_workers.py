"""What becomes of the Node processes, and of the secrets that they are given."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from servers import (
    CLICKHOUSE,
    QDRANT_HTTP,
    SECRET,
    clickhouse,
    create_collection,
    jdbc_options,
    numbered_points,
    qdrant_options,
)
from sessions import QDRANT, wait_until, workers

from vecferry_spark import QDRANT_CONFIG_OPTION, QDRANT_FORMAT, build_qdrant_config, create_clickhouse_views


def endless(spark):
    query = "SELECT toInt64(number) AS n FROM system.numbers"
    return spark.read.format("clickhouse").options(**jdbc_options(query=query)).load()


def test_a_limit_leaves_no_worker(spark):
    assert [row.n for row in endless(spark).limit(3).collect()] == [0, 1, 2]
    wait_until(lambda: not workers(), 30)


def test_a_cancelled_job_leaves_no_worker_and_shows_no_secret_in_its_arguments(spark):
    frame = endless(spark)
    frame.explain()

    with ThreadPoolExecutor() as pool:
        job = pool.submit(frame.count)
        try:
            wait_until(spark.sparkContext.statusTracker().getActiveJobsIds)
            [worker] = wait_until(workers)
            assert worker.exe().startswith(sys.prefix), "Node must be the one that the wheel brought"
            assert SECRET not in " ".join(worker.cmdline())
        finally:
            spark.sparkContext.cancelAllJobs()
        assert "cancelled" in str(job.exception())

    wait_until(lambda: not workers(), 30)


def test_a_worker_that_dies_fails_its_task(spark):
    frame = endless(spark)
    frame.explain()

    with ThreadPoolExecutor() as pool:
        job = pool.submit(frame.count)
        wait_until(spark.sparkContext.statusTracker().getActiveJobsIds)
        wait_until(workers)[0].kill()

        with pytest.raises(Exception, match="The vecferry worker ended with status -9 before it answered"):
            job.result()


def test_no_plan_and_no_event_holds_a_secret(spark, name, event_log, capsys):
    create_collection(name, numbered_points(2))
    clickhouse(f"CREATE DATABASE {name}")
    clickhouse(f"CREATE TABLE {name}.{name}c (id Int64) ENGINE = Memory")

    config = build_qdrant_config(spark, QDRANT_HTTP, collection=name, api_key=SECRET, with_vectors=True)
    fuse = (
        spark.read.format(QDRANT_FORMAT)
        .option(QDRANT_CONFIG_OPTION, json.dumps(config))
        .option("point_shape", True)
        .load()
    )
    fuse.createOrReplaceTempView(f"{name}f")
    options = qdrant_options(name, point_shape=True)
    spark.read.format(QDRANT).options(**options).load().createOrReplaceTempView(f"{name}q")
    create_clickhouse_views(spark, url=CLICKHOUSE, user="writer", password=SECRET, database=name)

    for view in "fqc":
        spark.sql(f"INSERT INTO {name}{view} SELECT * FROM {name}{view}").explain(True)
        spark.table(name + view).explain("formatted")
    fuse.write.format(QDRANT).options(**options).mode("append").save()

    def events():
        return "".join(file.read_text() for file in event_log.rglob("events*") if file.is_file())

    spark.range(1).toDF(f"last_{name}").collect()
    wait_until(lambda: f"last_{name}" in events())
    assert SECRET not in capsys.readouterr().out
    assert SECRET not in events()
