"""`vecferry copy --engine spark`."""

import json
import os
import shlex
import signal
import subprocess
from uuid import UUID

import psutil
import pytest
from plugins import PLUGIN
from servers import (
    BUCKET,
    CLICKHOUSE,
    QDRANT_GRPC,
    SECRET,
    SETTING,
    clickhouse,
    collections,
    count,
    create_collection,
    numbered_points,
    points,
)
from sessions import CLUSTER, LOOPBACK_FLAGS, ask_each, command_lines, wait_until, workers

KEY = "api_key=env:VECFERRY_TEST_KEY"

pytestmark = pytest.mark.engine


def locator(name):
    return QDRANT_GRPC.replace("http", "qdrant+grpc") + f"/{name}"


@pytest.fixture
def copy(tmp_path):
    started = []

    def start(*words, master="local[2]", **variables):
        command = [*SETTING["command"], "copy", *words, "--engine", "spark", "--master", master]
        submit = shlex.join([*LOOPBACK_FLAGS, "pyspark-shell"])
        env = {**os.environ, "PYSPARK_SUBMIT_ARGS": submit, **variables}
        pipe = subprocess.PIPE
        started.append(subprocess.Popen(command, env=env, cwd=tmp_path, text=True, stdout=pipe, stderr=pipe))
        return started[-1]

    yield start
    for process in started:
        process.kill()


def finish(process):
    stdout, stderr = process.communicate(timeout=400)
    assert SECRET not in stdout + stderr
    return process.returncode, stdout, stderr


def test_survives_a_lost_executor_and_verifies(copy, name):
    create_collection(name, numbered_points(6000))
    options = [
        "--from",
        KEY,
        "--from",
        "partitions=3",
        "--to",
        KEY,
        "--to",
        "batch_size=2",
        "--to",
        "concurrency=1",
    ]
    flags = ["--where", "payload.even = true", "--verify", "--json"]
    process = copy(locator(name), locator(f"{name}2"), *options, *flags, master=CLUSTER)

    wait_until(lambda: collections(f"{name}2") and count(f"{name}2") > 0, 300)
    family = psutil.Process(process.pid).children(True)
    assert SECRET not in " ".join(command_lines(family))
    next(each for each in wait_until(workers)[0].parents() if each.name() == "java").kill()

    status, stdout, stderr = finish(process)
    assert status == 0, stderr
    assert json.loads(stdout)["written"] == 3000
    assert points(f"{name}2") == numbered_points(6000)[::2]


def test_balances_reshapes_and_runs_a_plugin_and_a_transform_on_the_executors(copy, name, tmp_path):
    (tmp_path / "plugin.mjs").write_text(PLUGIN)
    (tmp_path / "double.mjs").write_text(
        "export default (rows) => rows.map((row) => ({ ...row, n: 2 * row.n }));"
    )
    (tmp_path / "rows").mkdir()
    keys = [str(UUID(int=n)) for n in range(3)]
    for part, numbers in enumerate([(0, 1), (1, 2)]):
        rows = [json.dumps({"key": keys[n], "n": n, "vector": [3, 4], "junk": 1}) for n in numbers]
        (tmp_path / "rows" / f"{part}.jsonl").write_text("\n".join(rows))
    with (tmp_path / "rows" / "1.jsonl").open("a") as last:
        last.write("\n" + json.dumps({"key": keys[0], "n": 9, "vector": [3], "junk": 1}))

    reshaping = ["--rename", "key=id", "--drop", "junk", "--set", "tenant=a", "--transform", "double.mjs"]
    flags = ["--plugin", "./plugin.mjs", "--to", KEY, "--rate", "1000", "--max-rejects", "1", "--json"]
    status, stdout, stderr = finish(copy(f"mirror://{tmp_path}/rows", locator(name), *reshaping, *flags))

    assert status == 3, stderr
    result = json.loads(stdout)
    assert [result[name] for name in ("read", "written", "rejected", "merged")] == [5, 4, 1, 1]
    assert any("Cosine" in notice["message"] for notice in result["notices"])
    assert [(point["id"], point["payload"]) for point in points(name)] == [
        (keys[n], {"n": 2 * n, "tenant": "a"}) for n in range(3)
    ]


def test_the_executors_read_and_write_object_storage(copy, name, tmp_path):
    def run_here(*words):
        return subprocess.check_output([*SETTING["command"], *words], cwd=tmp_path, text=True)

    rows = '{"id":1,"vector":[0.5,2.5]}\n{"id":2,"vector":[1.5,0.25]}\n'
    (tmp_path / "rows.jsonl").write_text(rows)
    run_here("copy", "rows.jsonl", f"{BUCKET}/{name}.jsonl")

    status, _, stderr = finish(
        copy(f"{BUCKET}/{name}.jsonl", f"{BUCKET}/{name}/", "--mode", "overwrite", "--verify")
    )
    assert status == 0, stderr
    assert run_here("show", f"{BUCKET}/{name}/", "--json") == rows


@pytest.mark.parametrize(
    ("second", "message"),
    [('{"id": 8, "vector": [1]}', 'column "vector"'), ('{"id": 7, "vector": [3, 4]}', "were merged")],
    ids=["bad row", "merged row"],
)
def test_a_strict_overwrite_fails_with_our_message_and_leaves_the_target(
    copy, name, tmp_path, second, message
):
    create_collection(name, numbered_points(2))
    (tmp_path / "rows.jsonl").write_text('{"id": 7, "vector": [1, 2]}\n' + second)

    flags = ["--to", KEY, "--mode", "overwrite", "--strict"]
    status, _, stderr = finish(copy("rows.jsonl", locator(name), *flags))
    assert status == 1
    assert message in stderr
    assert "Traceback" not in stderr
    assert (points(name), collections(name)) == (numbered_points(2), [name])


def test_ctrl_c_stops_spark_and_drops_the_staging_table(copy, name):
    server = CLICKHOUSE.replace("http://", "clickhouse+http://writer@") + "/default"
    password = "password=env:VECFERRY_TEST_KEY"
    clickhouse(f"CREATE VIEW {name} AS SELECT number FROM system.numbers WHERE sleep(0.1) = 0")
    process = copy(
        f"{server}/{name}", f"{server}/{name}2", "--from", password, "--to", password, "--mode", "overwrite"
    )

    wait_until(workers, 300)
    family = psutil.Process(process.pid).children(True)
    process.send_signal(signal.SIGINT)

    assert finish(process)[0] != 0
    wait_until(lambda: not any(ask_each(family, lambda each: each.is_running())), 30)
    assert clickhouse(f"SHOW TABLES LIKE '%{name}2%'") == []


def test_refuses_at_the_start_what_cannot_work(copy, name):
    status, _, stderr = finish(copy(locator(name), "out.jsonl", "--checkpoint", "state.json"))
    assert status == 2
    assert "checkpoint" in stderr


def test_says_how_to_get_spark(copy, name):
    create_collection(name)
    status, _, stderr = finish(copy(locator(name), "out/", "--from", KEY, PYSPARK_PYTHON="/no/such/python"))
    assert status != 0
    assert "pip install pyspark" in stderr
