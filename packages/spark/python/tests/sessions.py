import os
import time
from contextlib import suppress

import psutil
from pyspark.sql import SparkSession

QDRANT = "io.qdrant.spark.Qdrant"

LOOPBACK = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}
LOOPBACK_FLAGS = [word for key, value in LOOPBACK.items() for word in ("--conf", f"{key}={value}")]

# Two executors, each a process of its own.
CLUSTER = "local-cluster[2,1,1024]"


def session(master, **settings):
    """The session for `master`. One for another master is stopped first, as a process can have only one."""
    active = SparkSession.getActiveSession()
    if active and active.sparkContext.master == master:
        return active
    if active:
        active.stop()

    config = {**LOOPBACK, "spark.sql.shuffle.partitions": "2", **settings}
    spark = SparkSession.builder.master(master).config(map=config).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    return spark


def workers():
    """The Node workers that this test run has caused, orphans included."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            is_worker = any(word.endswith("bundle/worker.js") for word in process.cmdline())
            if is_worker and process.environ().get("VECFERRY_TEST_RUN") == os.environ["VECFERRY_TEST_RUN"]:
                found.append(process)
    return found


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return outcome
