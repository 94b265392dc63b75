"""The jar as a whole: what it links to, what it needs, and what it tells Spark."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pyspark
import pytest
from servers import SETTING, clickhouse, create_collection, jdbc_options, points, qdrant_options
from sessions import CATALOGS, IS_SPARK_3, LOOPBACK, QDRANT, SHORT_RUN, command_lines, wait_until, workers

pytestmark = pytest.mark.jar

OPENED = ["java.nio", "sun.nio.ch", "java.lang.invoke", "java.util", "java.net", "sun.util.calendar"]


def java(spark_jars, *words, **options):
    class_path = os.pathsep.join([f"{spark_jars}/*", *SETTING["jars"], SETTING["test_classes"]])
    opens = [f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in OPENED]
    command = [shutil.which("java"), *SHORT_RUN.split(), *opens, "-cp", class_path, *words]

    done = subprocess.run(command, text=True, capture_output=True, timeout=400, **options)
    assert done.returncode == 0, done.stderr[-5000:]
    return done.stdout.splitlines()


def test_each_call_links_to_this_spark():
    own = Path(pyspark.__file__).parent / "jars"

    for spark_jars in [own, SETTING["scala_2_13_spark"]] if IS_SPARK_3 else [own]:
        *problems, calls = java(spark_jars, "LinkCheck", SETTING["jars"][0])
        assert problems == []
        assert int(calls) > 100


@pytest.mark.once
def test_a_java_job_needs_neither_python_nor_node_and_leaves_nothing_behind(name, tmp_path):
    create_collection(name)
    (tmp_path / "unpacked").mkdir()
    (tmp_path / "bin").mkdir()
    for needed_by_spark in ("chmod", "rm"):
        (tmp_path / "bin" / needed_by_spark).symlink_to(shutil.which(needed_by_spark))

    env = {
        key: value for key, value in os.environ.items() if key.startswith(("VECFERRY_TEST", "SPARK_LOCAL"))
    }
    env |= {"PATH": str(tmp_path / "bin"), "VECFERRY_TMPDIR": str(tmp_path / "unpacked")}
    settings = [f"-D{key}={value}" for key, value in {**LOOPBACK, **CATALOGS}.items()]

    output = java(SETTING["scala_2_13_spark"], *settings, "JavaJob", name, env=env, cwd=tmp_path)

    assert output[-1] == "3"
    assert [point["vector"] for point in points(name)] == [[1, 2], [1, 3], [1, 4]]
    assert list((tmp_path / "unpacked").iterdir()) == []
    wait_until(lambda: not any(str(tmp_path) in line for line in command_lines(workers())), 30)


def test_metrics_count_the_written_and_the_rejected_rows(spark, name, tmp_path, driver_log):
    clickhouse(f"CREATE TABLE {name} (id Int8) ENGINE = Memory")
    options = jdbc_options(dbtable=name, rejects=str(tmp_path / name))
    spark.range(125, 130, numPartitions=2).write.format("clickhouse").options(**options).mode("append").save()

    spark.sparkContext._jsc.sc().listenerBus().waitUntilEmpty()
    store = spark._jsparkSession.sharedState().statusStore()
    to_java = spark._jvm.scala.collection.JavaConverters

    def last_counts():
        for execution in reversed(list(to_java.seqAsJavaList(store.executionsList()))[-3:]):
            values = dict(to_java.mapAsJavaMap(store.executionMetrics(execution.executionId())).items())
            metrics = to_java.seqAsJavaList(execution.metrics())
            found = {each.name(): values.get(each.accumulatorId()) for each in metrics}
            if found.get("rows written"):
                return found["rows written"], found["rows rejected"]

    assert wait_until(last_counts, 30) == ("3", "2")
    assert any(name in line and "[spark_rows_rejected]" in line for line in driver_log().splitlines())


def test_the_tasks_notices_reach_the_drivers_log_and_stop_a_strict_job(spark, name, driver_log):
    create_collection(name, vectors={"size": 2, "distance": "Dot"})
    frame = spark.range(4, numPartitions=2).selectExpr("id % 3 as key", "array(3f, 4f) as v")
    writer = frame.write.format(QDRANT).options(**qdrant_options(name, id_field="key", embedding_field="v"))

    before = len(driver_log())
    writer.mode("append").save()
    assert "merged" in driver_log()[before:]

    with pytest.raises(Exception, match=r"\[refused\] The job is strict"):
        writer.option("strict", True).mode("overwrite").save()
    assert len(points(name)) == 3


def test_the_wheel_says_which_spark_its_formats_need():
    done = subprocess.run([sys.executable, "-c", "import vecferry_spark"], text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert ("need Spark 4.0 or newer" in done.stderr) == IS_SPARK_3
