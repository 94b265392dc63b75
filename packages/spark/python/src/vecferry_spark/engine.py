"""The Spark driver of `vecferry copy --engine spark`.

The command sends two lines of JSON: the master, and then the work. This process answers each, with progress
in between, and stops as soon as its stdin closes.
"""

import json
import os
import re
import secrets
import socket
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from threading import Lock, Thread
from typing import Any

from pyspark import SparkConf, SparkContext, SparkFiles, StorageLevel

from .errors import VecferryError
from .worker import Message, exchange, version

# Spark hands the driver a task's error only as the text of a Java exception.
_FAILURE = "vecferry failure: "


def copy_split(
    request: dict[str, Any], listener: tuple[str, int, str], task: tuple[int, Any]
) -> Iterator[Message]:
    """Runs on an executor, and yields the stored ids in pieces and then the result.

    Spark has no channel for a running task's progress, so that goes by datagram.
    """
    host, port, token = listener
    index, split = task
    has_ids = False

    try:
        for message in exchange({**request, "split": split, "files": [SparkFiles.getRootDirectory()]}):
            if "ids" in message:
                has_ids = True
                yield {**message, "split": index}
            elif "progress" in message:
                with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as sender:
                    sender.sendto((token + json.dumps({**message, "split": index})).encode(), (host, port))
    except VecferryError as error:
        raise RuntimeError(_FAILURE + json.dumps({"code": error.code, "message": str(error)})) from None
    yield {**message, "has_ids": has_ids}


class Driver:
    def __init__(self) -> None:
        # The JVM inherits stdout and may print to it.
        self._output = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
        self._lock = Lock()

    def serve(self) -> None:
        greeting = json.loads(sys.stdin.buffer.readline())
        if greeting["version"] != version():
            found = f"vecferry-spark {version()} is installed"
            return self._fail("unsupported", f"{found}; this command needs {greeting['version']}.")

        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        conf = SparkConf().setAppName("vecferry copy").set("spark.ui.showConsoleProgress", "false")
        if greeting.get("master"):
            conf.setMaster(greeting["master"])

        try:
            context = SparkContext(conf=conf)
        except Exception as error:
            hint = "It needs Java 17 or newer, and a master such as local[*] or spark://host:7077."
            return self._fail("unavailable", f"Spark did not start: {_reason(error)} {hint}")

        with context:
            self._send({"ready": True})
            if line := sys.stdin.buffer.readline():
                Thread(target=self._run, args=(context, json.loads(line)), daemon=True).start()
                sys.stdin.buffer.read()

    def _run(self, context: SparkContext, work: dict[str, Any]) -> None:
        tasks = list(enumerate(work["splits"]))
        try:
            slots = max(1, min(len(tasks), context.defaultParallelism))
            request = {**work["request"], "version": version(), "concurrentTasks": slots}
            copy = partial(copy_split, request, self._listen(context.getConf()))

            # The ids wait on the executors' disks, and come to the driver one split at a time.
            messages = (
                context.parallelize(tasks, max(1, len(tasks))).flatMap(copy).persist(StorageLevel.DISK_ONLY)
            )
            results = messages.filter(lambda message: "result" in message).collect()
            if any(each["has_ids"] for each in results):
                for piece in messages.filter(lambda message: "ids" in message).toLocalIterator():
                    self._send(piece)
            self._send({"result": [each["result"] for each in results]})
        except Exception as error:
            if ours := re.search(_FAILURE + r"(\{.*\})", str(error)):
                self._send({"error": json.loads(ours[1])})
            else:
                self._fail("unavailable", f"The Spark job failed: {_reason(error)}")

    def _listen(self, conf: SparkConf) -> tuple[str, int, str]:
        """Passes on the tasks' progress. The copy does not depend on it, so a firewall may drop it."""
        host = conf.get("spark.driver.host", "localhost")
        token = secrets.token_hex(16)
        receiver = socket.socket(type=socket.SOCK_DGRAM)

        def relay() -> None:
            while True:
                datagram = receiver.recv(1024)
                if datagram.startswith(token.encode()):
                    self._send(json.loads(datagram[len(token) :]))

        with suppress(OSError):
            receiver.bind((conf.get("spark.driver.bindAddress", host), 0))
            Thread(target=relay, daemon=True).start()
        return host, receiver.getsockname()[1], token

    def _fail(self, code: str, message: str) -> None:
        self._send({"error": {"code": code, "message": message}})

    def _send(self, message: dict[str, Any]) -> None:
        with self._lock, suppress(BrokenPipeError):
            print(json.dumps(message), file=self._output, flush=True)


def _reason(error: Exception) -> str:
    """The messages in a Java exception, without its stack."""
    lines = [line.strip(": ") for line in str(error).splitlines() if line and not line[0].isspace()]
    return " ".join(line for line in lines if not line.startswith("An error occurred while"))[:1000]


if __name__ == "__main__":
    Driver().serve()
