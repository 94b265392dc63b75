"""What a Spark task must know, and the Python data source API does not tell it."""

import os
import re
import struct
import sys
from datetime import datetime
from pathlib import Path
from typing import Any

from pyspark import SparkFiles, TaskContext

# What the JVM sends to its Python worker after the last row of a task whose input was whole.
_END_OF_STREAM = struct.pack("!i", -4)

_SESSION_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def context() -> TaskContext:
    found = TaskContext.get()
    assert found
    return found


def shipped_folders() -> list[str]:
    """Where this machine keeps the job's files. Spark 4 gives a session a folder inside the root."""
    own = os.path.abspath(SparkFiles.getRootDirectory())
    parent, name = os.path.split(own)
    return [own, parent] if _SESSION_ID.fullmatch(name) else [own]


def places() -> dict[str, Any]:
    """The parts of a task's request that name this machine's folders."""
    files = shipped_folders()
    task = context()
    query = task.getLocalProperty("spark.sql.execution.id")
    if query is None:
        return {"files": files}

    folder = os.path.join(files[0], "vecferry-json", query)
    return {
        "files": files,
        "trail": {"folder": folder, "stage": task.stageId(), "attempt": task.taskAttemptId()},
    }


def session_zone() -> str | None:
    """The session's time zone, or None if this task cannot know it."""
    setting = "spark.sql.session.timeZone"
    settings = _worker_variable("runner_conf")
    zone: str | None = (settings and settings.get(setting, None)) or context().getLocalProperty(setting)
    if zone or context().getLocalProperty("spark.sql.execution.id") is None:
        return zone

    # A SQL query passes on each setting that the session has, so this session has the machine's zone.
    name = os.environ.get("TZ") or str(Path("/etc/localtime").resolve())
    name = name.lstrip(":").rpartition("zoneinfo/")[2]
    if not name.startswith("/"):
        return name
    return "UTC" if datetime.now().astimezone().tzname() == "UTC" else None


def can_confirm_input() -> bool:
    return hasattr(_worker_variable("infile"), "peek")


def input_was_whole() -> bool:
    """Call it once the rows have ended, and only if `can_confirm_input`.

    When the task's input fails or its attempt is killed, Spark ends the rows as it ends whole ones. The
    difference comes next on the socket: an end marker, or nothing. This looks, and leaves it for PySpark.
    """
    try:
        following = _worker_variable("infile").peek(len(_END_OF_STREAM))[: len(_END_OF_STREAM)]
    except OSError:
        return False
    return bool(following) and _END_OF_STREAM.startswith(following)


def _worker_variable(name: str) -> Any:
    """A local variable of the function in pyspark/worker.py that runs this task."""
    frame = sys._getframe().f_back
    while frame:
        if Path(frame.f_code.co_filename).parts[-2:] == ("pyspark", "worker.py") and name in frame.f_locals:
            return frame.f_locals[name]
        frame = frame.f_back
    return None
