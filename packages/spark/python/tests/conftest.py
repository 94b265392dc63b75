import os
import sys
from uuid import uuid4

import pytest
from pyspark.sql import SparkSession
from servers import SECRET
from sessions import session

os.environ.update(
    PYSPARK_PYTHON=sys.executable,
    SPARK_LOCAL_IP="127.0.0.1",
    SPARK_LOCAL_HOSTNAME="127.0.0.1",
    VECFERRY_TEST_RUN=uuid4().hex,
    VECFERRY_TEST_KEY=SECRET,
)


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
    return session("local[2]", **settings)


@pytest.fixture
def name():
    """A new name for a collection, table or view."""
    return f"t{uuid4().hex[:12]}"
