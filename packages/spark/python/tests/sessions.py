import os
import shutil
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pyspark
from pyspark.sql import SparkSession
from servers import CLICKHOUSE, QDRANT_GRPC, SETTING

QDRANT = "io.qdrant.spark.Qdrant"
FRONT = SETTING["front"]
IS_SPARK_3 = pyspark.__version__.startswith("3.")

# Each JVM of the tests ends before the optimizing compiler would pay off.
SHORT_RUN = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"

CATALOGS = {
    "spark.sql.catalog.ch": "com.clickhouse.spark.ClickHouseCatalog",
    "spark.sql.catalog.ch.host": urlsplit(CLICKHOUSE).hostname,
    "spark.sql.catalog.ch.protocol": "http",
    "spark.sql.catalog.ch.http_port": str(urlsplit(CLICKHOUSE).port),
    "spark.sql.catalog.ch.user": "writer",
    "spark.sql.catalog.ch.password": "env:VECFERRY_TEST_KEY",
    "spark.sql.catalog.ch.database": "default",
    "spark.sql.catalog.q": "io.vecferry.spark.QdrantCatalog",
    "spark.sql.catalog.q.qdrant_url": QDRANT_GRPC,
    "spark.sql.catalog.q.api_key": "env:VECFERRY_TEST_KEY",
}

LOOPBACK = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}
LOOPBACK_FLAGS = [word for key, value in LOOPBACK.items() for word in ("--conf", f"{key}={value}")]

# Two executors, each a process of its own.
CLUSTER = "local-cluster[2,1,1024]"


def session(master, folder, **settings):
    """The session for `master`. One for another master is stopped first, as a process can have only one."""
    active = SparkSession.getActiveSession()
    if active and active.sparkContext.master == master:
        return active
    if active:
        active.stop()

    config = {**LOOPBACK, "spark.sql.shuffle.partitions": "2", **log_settings(folder), **settings}
    if FRONT == "jar":
        config |= {**jar_settings(folder), **CATALOGS}
    return SparkSession.builder.master(master).config(map=config).getOrCreate()


def log_settings(folder):
    """The driver logs only what vecferry says, into driver.log."""
    lines = [
        "rootLogger.level = off",
        "rootLogger.appenderRef.file.ref = file",
        "appender.file.type = File",
        "appender.file.name = file",
        f"appender.file.fileName = {folder / 'driver.log'}",
        "logger.vecferry.name = io.vecferry",
        "logger.vecferry.level = warn",
    ]
    (folder / "log4j2.properties").write_text("\n".join(lines))
    return {"spark.driver.extraJavaOptions": f"-Dlog4j2.configurationFile={folder / 'log4j2.properties'}"}


def jar_settings(folder):
    """The two jars, as --jars or as --packages. The latter looks only in a repository on disk."""
    if not SETTING.get("packages"):
        return {"spark.jars": ",".join(SETTING["jars"])}

    resolver = f'<ibiblio name="disk" m2compatible="true" root="{Path(SETTING["repository"]).as_uri()}"/>'
    text = f'<ivysettings><settings defaultResolver="disk"/><resolvers>{resolver}</resolvers></ivysettings>'
    (folder / "ivy.xml").write_text(text)
    return {
        "spark.jars.packages": ",".join(SETTING["coordinates"]),
        "spark.jars.ivySettings": str(folder / "ivy.xml"),
        "spark.jars.ivy": str(folder / "ivy"),
    }


def cluster_settings(folder):
    """Speculation is on, but no task is slow enough for it until a test lowers the multiplier."""
    # Spark speculates only on another host, so this `java` gives each executor a loopback address of its own.
    java = folder / "java-home" / "bin" / "java"
    java.parent.mkdir(parents=True, exist_ok=True)
    java.write_text(f"""#!/bin/bash
words=("$@")
for at in "${{!words[@]}}"; do
  [ "${{words[at]}}" = --executor-id ] && id=${{words[at + 1]}}
  [ "${{words[at]}}" = --hostname ] && words[at + 1]=127.0.0.$((id + 2))
done
exec {shutil.which("java")} {SHORT_RUN} "${{words[@]}}"
""")
    java.chmod(0o755)

    return {
        "spark.executorEnv.JAVA_HOME": str(java.parents[1]),
        "spark.executorEnv.PYTHONPATH": str(Path(__file__).parent),
        # A task that looks for a block on a killed executor would otherwise try for 15 seconds.
        "spark.shuffle.io.maxRetries": "0",
        "spark.speculation": "true",
        "spark.speculation.quantile": "0.5",
        "spark.speculation.multiplier": "1000000",
        "spark.speculation.efficiency.enabled": "false",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "1000",
    }


def workers():
    """The Node workers that this test run has caused, orphans included."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            is_worker = any(word.endswith("bundle/worker.js") for word in process.cmdline())
            if is_worker and process.environ().get("VECFERRY_TEST_RUN") == os.environ["VECFERRY_TEST_RUN"]:
                found.append(process)
    return found


def ask_each(processes, question):
    """The answers of those processes that are still alive, since any of them can end while it is asked."""
    answers = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            answer = question(process)
            # A process that is ending has lost its memory, and with it its arguments and its program's path.
            if process.cmdline():
                answers.append(answer)
    return answers


def command_lines(processes):
    return ask_each(processes, lambda process: " ".join(process.cmdline()))


def orphans():
    """The workers whose JVM or Python process has ended."""
    parents = ask_each(workers(), lambda worker: (worker, psutil.Process(worker.ppid()).name()))
    return [worker for worker, parent in parents if not parent.startswith(("java", "python"))]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return outcome
