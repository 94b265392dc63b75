"""What Spark pushes down saves work, and changes no answer."""

import socket
from contextlib import suppress
from functools import reduce
from threading import Thread
from urllib.parse import urlsplit

import pytest
from pyspark.sql import DataFrame
from pyspark.sql.functions import expr, lit
from servers import QDRANT_GRPC, clickhouse, create_collection, jdbc_options, numbered_points, qdrant_options
from sessions import QDRANT

pytestmark = pytest.mark.jar

NUMBERS = [0, 1, -1, 5, 2**53 + 1, -(2**63), None]
FLOATS = [0.1, 0.5, -0.0, 1.0, 3.5, None]
TEXTS = ["a", "A", "", "a%b", "a_b\\", "it's", "\uffff", "😀", "2024-03-05", "2024-03-05T00:00:00Z", None]

# `$` stands for the struct that holds the columns, if there is one.
PUSHED = [
    "id = 5",
    "id IN (1, 2, 99) OR id >= 40",
    "NOT (id < 3 OR $n = 0)",
    "$n = 9007199254740993",
    "$n != 1",
    "$n <=> 1",
    "NOT ($n <=> 1)",
    "$n IS NULL",
    "$n NOT IN (0, 1)",
    "$x > 0.5D",
    "$x <= 0.1D",
    "$x = 0D",
    "NOT ($x >= 1D)",
    "$t = 'a'",
    "$t > '\uffff'",
    "$t = '2024-03-05'",
    "startswith($t, 'a%') OR endswith($t, '\\\\')",
    "NOT contains($t, '_')",
    "$t IN ('', 'it\\'s')",
    "$flag = true AND $n IS NOT NULL",
]
LEFT_TO_SPARK = ["$t >= '2024-03-05'", "$n NOT IN (0, NULL) OR id = 1", "upper($t) = 'A'", "$n % 2 = 0"]


def row(n):
    values = {"n": NUMBERS[n % 7], "x": FLOATS[n % 6], "t": TEXTS[n % 11], "flag": [True, False, None][n % 3]}
    return {key: value for key, value in values.items() if value is not None or n % 2}


def plan_of(frame):
    return frame._jdf.queryExecution().executedPlan().toString()


def check(reader, pushed, left, prefix=""):
    """Compares the rows of each condition with those that Spark finds when nothing is pushed down."""
    pushed, left = ([each.replace("$", prefix) for each in group] for group in (pushed, left))
    conditions = [*pushed, *left]
    frame, plain = reader.load(), reader.option("pushdown", False).load()

    for condition in pushed:
        assert "Filter (" not in plan_of(frame.where(condition)), condition
        assert "PushedFilters: []" not in plan_of(frame.where(condition)), condition
    assert "PushedFilters: []" in plan_of(plain.where(pushed[0]))

    truths = plain.select("id", *map(expr, conditions)).collect()
    parts = [frame.where(each).select(lit(at).alias("at"), "id") for at, each in enumerate(conditions)]
    found = reduce(DataFrame.union, parts).collect()

    for at, condition in enumerate(conditions):
        expected = sorted(truth[0] for truth in truths if truth[at + 1])
        assert expected, f"{condition} tests nothing"
        assert sorted(each.id for each in found if each.at == at) == expected, condition

    assert frame.count() == len(truths)
    assert frame.where(pushed[1]).count() == sum(1 for truth in truths if truth[2])


def test_a_collection_gives_the_same_answers(spark, name):
    payloads = [{**row(n), "mixed": [1, "1", 1.5][n % 3]} for n in range(44)]
    create_collection(name, [{"id": n, "vector": [1, 2], "payload": each} for n, each in enumerate(payloads)])

    reader = spark.read.format(QDRANT).options(**qdrant_options(name))
    check(reader, PUSHED, [*LEFT_TO_SPARK, "$mixed = '1'", "$mixed = '\"1\"'"], "payload.")


def test_mixed_ids_give_the_same_answers(spark, name):
    uuid = "61f0c404-5cb3-11e7-907b-a6006ad3dba0"
    create_collection(name, [{"id": each, "vector": [1, 2]} for each in (5, 10, 2**64 - 1, uuid)])

    pushed = ["id = '5'", f"id IN ('{uuid}', '{2**64 - 1}', '010')"]
    check(spark.read.format(QDRANT).options(**qdrant_options(name)), pushed, ["id != '5'", "id < '5'"])


@pytest.mark.parametrize("kind", ["clickhouse", "parquet"])
def test_typed_columns_give_the_same_answers(spark, name, tmp_path, kind):
    columns = "id long, n long, x double, t string, flag boolean"
    frame = spark.createDataFrame([{"id": n, **row(n)} for n in range(44)], columns).selectExpr(
        "id",
        "n",
        "t",
        "flag",
        "if(id = 7, double('nan'), x) x",
        "float(x) f",
        "cast(id / 4 as decimal(9,2)) price",
        "date_add(date'1969-12-20', int(id)) day",
        "timestamp_micros(id * 1800000001) at",
    )
    if kind == "clickhouse":
        source, options = "clickhouse", jdbc_options(dbtable=name)
    else:
        source, options = "vecferry", {"path": f"{tmp_path}/out/"}
    frame.coalesce(1).write.format(source).options(**options).mode("append").save()

    typed = ["f = 0.1F", "f > 0.1F", "price <= 1.25", "day < date'1970-01-01'"]
    times = ["at > timestamp'1970-01-01 06:30:00.000002'", "at = timestamp'1970-01-01 06:00:00.000001'"]
    left = [*LEFT_TO_SPARK, "x = double('nan')"]
    check(spark.read.format(source).options(**options), [*PUSHED, *typed, *times], left)


@pytest.fixture
def meter():
    """A proxy to Qdrant's gRPC port. Gives its URL, and the list of the sizes of what Qdrant has sent."""
    server = urlsplit(QDRANT_GRPC)
    listener = socket.create_server(("127.0.0.1", 0))
    sizes = []

    def pipe(source, target, counted):
        with suppress(OSError), source:
            while data := source.recv(65536):
                counted.append(len(data))
                target.sendall(data)
            target.shutdown(socket.SHUT_WR)

    def accept():
        with suppress(OSError):
            while True:
                client = listener.accept()[0]
                upstream = socket.create_connection((server.hostname, server.port))
                Thread(target=pipe, args=(client, upstream, []), daemon=True).start()
                Thread(target=pipe, args=(upstream, client, sizes), daemon=True).start()

    Thread(target=accept, daemon=True).start()
    with listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}", sizes


def test_a_query_fetches_only_what_it_needs(spark, name, meter):
    url, sizes = meter
    stored = [{"id": n, "vector": [0.5] * 250, "payload": {"n": n, "text": "x" * 1000}} for n in range(500)]
    create_collection(name, stored, vectors={"size": 250, "distance": "Dot"})
    frame = spark.read.format(QDRANT).options(**qdrant_options(name, qdrant_url=url)).load()

    def fetched(query, expected):
        sizes.clear()
        assert query() == expected
        return sum(sizes)

    whole = fetched(lambda: len(frame.collect()), 500)
    assert whole > 1_000_000
    assert fetched(frame.count, 500) < whole / 100
    assert fetched(lambda: len(frame.where("id = 5").first().vector), 250) < whole / 50
    assert fetched(lambda: len(frame.limit(1).collect()), 1) < whole / 50
    assert fetched(lambda: frame.where("payload.text = 'y'").collect(), []) < whole / 50
    assert fetched(lambda: frame.selectExpr("max(payload.n)").first()[0], 499) < whole / 20

    assert "PushedAggregates: [COUNT(*)]" in plan_of(frame.groupBy().count())


def test_spark_learns_the_number_of_rows(spark, name):
    create_collection(name, numbered_points(500))
    frame = spark.read.format(QDRANT).options(**qdrant_options(name)).load()

    # Spark 4.3 asks for more than the size only if its cost-based optimizer is on.
    spark.conf.set("spark.sql.cbo.enabled", True)
    try:
        assert "rowCount=500" in frame._jdf.queryExecution().stringWithStats()
    finally:
        spark.conf.unset("spark.sql.cbo.enabled")


def test_the_option_limit_counts_rows_before_a_filter_of_the_dataframe(spark, name):
    clickhouse(f"CREATE TABLE {name} ENGINE = Memory AS SELECT toInt64(number) AS n FROM numbers(10)")
    frame = spark.read.format("clickhouse").options(**jdbc_options(dbtable=name, limit=4)).load()

    assert (frame.count(), frame.where("n >= 3").count()) == (4, 1)
