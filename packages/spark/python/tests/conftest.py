import os
import sys
from uuid import uuid4

import pytest
from pyspark.sql import SparkSession
from servers import SECRET
from sessions import CLUSTER, FRONT, SHORT_RUN, cluster_settings, session

os.environ.update(
    PYSPARK_PYTHON=sys.executable,
    SPARK_LOCAL_IP="127.0.0.1",
    SPARK_LOCAL_HOSTNAME="127.0.0.1",
    SPARK_SUBMIT_OPTS=SHORT_RUN,
    VECFERRY_TEST_RUN=uuid4().hex,
    VECFERRY_TEST_KEY=SECRET,
)


def pytest_collection_modifyitems(items):
    other_front = "wheel" if FRONT == "jar" else "jar"
    applying = [item for item in items if not item.get_closest_marker(other_front)]
    # A process has one session at a time, so the tests that share one run together.
    items[:] = sorted(applying, key=lambda item: item.get_closest_marker("cluster") is not None)


def pytest_sessionfinish():
    if spark := SparkSession.getActiveSession():
        spark.stop()


@pytest.fixture(scope="session")
def event_log(tmp_path_factory):
    return tmp_path_factory.mktemp("events")


@pytest.fixture
def spark(event_log):
    settings = {
        "spark.eventLog.enabled": "true",
        "spark.eventLog.compress": "false",
        "spark.eventLog.dir": str(event_log),
        "spark.sql.warehouse.dir": str(event_log.parent / "warehouse"),
        "spark.sql.session.timeZone": "Asia/Kolkata",
    }
    return session("local[2]", event_log.parent, **settings)


@pytest.fixture
def cluster(event_log):
    return session(CLUSTER, event_log.parent, **cluster_settings(event_log.parent))


@pytest.fixture
def driver_log(event_log):
    """Gives what the driver's JVM has logged for vecferry."""
    return (event_log.parent / "driver.log").read_text


@pytest.fixture
def name():
    """A new name for a collection, table or view."""
    return f"t{uuid4().hex[:12]}"
