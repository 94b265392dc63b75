import json
from datetime import date, datetime, timezone
from decimal import Decimal

import pytest
from pyspark.ml.linalg import Vectors
from servers import CLICKHOUSE, SECRET, clickhouse, jdbc_options

from vecferry_spark import VecferryError, create_clickhouse_views, execute_command

CONNECTION = {"url": CLICKHOUSE, "user": "writer", "password": SECRET}


def read(spark, **options):
    return spark.read.format("clickhouse").options(**jdbc_options(**options)).load()


def write(frame, mode, **options):
    frame.write.format("clickhouse").options(**jdbc_options(**options)).mode(mode).save()


def test_a_jdbc_read_takes_rows_outside_its_bounds_too(spark, name):
    clickhouse(
        f"CREATE TABLE {name} ENGINE = Memory AS SELECT nullIf(toInt64(number), 7) AS n FROM numbers(50)"
    )
    bounds = {"partitionColumn": "n", "lowerBound": 10, "upperBound": 40, "numPartitions": 3}
    frame = read(spark, dbtable=name, driver="com.clickhouse.jdbc.ClickHouseDriver", fetchsize=100, **bounds)

    assert frame.rdd.getNumPartitions() == 3
    assert sorted(7 if row.n is None else row.n for row in frame.collect()) == list(range(50))


@pytest.mark.every_release
def test_reads_each_type_exactly(spark):
    columns = {
        "18446744073709551615::UInt64": ("decimal(20,0)", Decimal(2**64 - 1)),
        "-5::Int128": ("decimal(38,0)", Decimal(-5)),
        "255::UInt8": ("smallint", 255),
        "'61f0c404-5cb3-11e7-907b-a6006ad3dba0'::UUID": ("string", "61f0c404-5cb3-11e7-907b-a6006ad3dba0"),
        "'ab'::FixedString(2)": ("binary", b"ab"),
        "'1.25'::Decimal32(2)": ("decimal(9,2)", Decimal("1.25")),
        "toDate('2024-03-05')": ("date", date(2024, 3, 5)),
        "toDateTime(86400, 'Asia/Tokyo')": ("timestamp", datetime.fromtimestamp(86400)),
        "map('k', [1::Int32, NULL])": ("map<string,array<int>>", {"k": [1, None]}),
        "(1, 'x')::Tuple(a Int8, b LowCardinality(String))": ("struct<a:tinyint,b:string>", (1, "x")),
        "toIntervalMonth(14)": ("string", "P1Y2M"),
        "NULL": ("void", None),
    }
    frame = read(spark, query="SELECT " + ", ".join(f"{sql} AS c{n}" for n, sql in enumerate(columns)))

    [row] = frame.collect()
    assert [(kind, value) for (_, kind), value in zip(frame.dtypes, row, strict=True)] == [*columns.values()]


def test_a_value_that_spark_cannot_hold_is_an_error(spark):
    with pytest.raises(Exception, match=r'column "wide".*does not fit decimal\(38,0\)'):
        read(spark, query="SELECT bitShiftLeft(1::UInt256, 200) AS wide").collect()


def test_creates_appends_to_and_overwrites_a_table(spark, name):
    moment = datetime(2024, 3, 5, 10, 20, 30, 123456, timezone.utc)
    frame = spark.createDataFrame(
        [(1, moment, [0.5]), (2, None, [])], "id long, at timestamp, v array<float>"
    )
    stored = f"SELECT id, toUnixTimestamp64Micro(at), v FROM {name} ORDER BY id"
    first = [1, 1709634030123456, [0.5]]

    write(frame, "append", dbtable=name, batchsize=1000, isolationLevel="NONE", numPartitions=2)
    write(frame.where("id = 1"), "append", dbtable=name)
    assert clickhouse(stored) == [first, first, [2, None, []]]

    write(frame.where("id = 2"), "overwrite", dbtable=name, truncate=True)
    assert clickhouse(stored) == [[2, None, []]]


def test_a_jdbc_job_writes_ml_vectors_and_columns_in_another_case(spark, name):
    clickhouse(f"CREATE TABLE {name} (id Int64, v Array(Float32)) ENGINE = Memory")
    frame = spark.createDataFrame(
        [(1, Vectors.dense([0.5, 2])), (2, Vectors.sparse(2, [1], [5]))], ["ID", "v"]
    )

    write(frame, "append", dbtable=name, SaveMode="append")
    assert clickhouse(f"SELECT * FROM {name} ORDER BY id") == [[1, [0.5, 2]], [2, [0, 5]]]


@pytest.mark.every_release
def test_a_time_in_the_where_option_is_in_the_sessions_zone(spark):
    # The session is in India, where 05:30 is midnight in UTC.
    query = "SELECT toInt64(number) AS n, toDateTime(86400 + 3600 * n, 'UTC') AS at FROM numbers(8)"

    def hours(where):
        return sorted(row.n for row in read(spark, query=query, where=where, columns="n").collect())

    assert hours("at >= '1970-01-02 06:30:00' and not at >= '1970-01-02 08:30'") == [1, 2]
    assert hours("at = '1970-01-02 05:30:00' or at > '1970-01-02 06:30:00Z'") == [0, 7]


def test_rejects_go_to_a_folder_and_the_other_rows_arrive(spark, name, tmp_path):
    clickhouse(f"CREATE TABLE {name} (id Int8, x Float64) ENGINE = Memory")
    frame = spark.range(126, 130, numPartitions=2).selectExpr("id", "if(id = 129, double('nan'), 0.5d) as x")
    write(frame, "append", dbtable=name, rejects=str(tmp_path / "rejects"))

    assert clickhouse(f"SELECT id FROM {name} ORDER BY id") == [[126], [127]]
    lines = [line for part in tmp_path.glob("rejects/*.jsonl") for line in part.read_text().splitlines()]
    assert [(each["column"], each["position"], each["row"]) for each in map(json.loads, lines)] == [
        ("id", 1, {"id": 128, "x": 0.5}),
        ("id", 2, '{"id":129,"x":NaN}'),
    ]


def test_a_view_sees_what_was_inserted_into_it(spark, name):
    execute_command(f"CREATE DATABASE {name}", **CONNECTION)
    connection = {**CONNECTION, "database": name}
    table = "(id Int64, part Int8) ENGINE = MergeTree PARTITION BY part ORDER BY id"
    execute_command(f"CREATE TABLE `odd.name` {table}", **connection)
    execute_command("INSERT INTO `odd.name` VALUES (1, 1), (2, 2)", **connection)

    assert create_clickhouse_views(spark, prefix=name, **connection) == [f"{name}odd.name"]
    view = f"`{name}odd.name`"
    assert spark.sql(f"SELECT sum(id) FROM {view}").first()[0] == 3

    spark.sql(f"INSERT INTO {view} VALUES (11, 1), (12, 3)")
    assert spark.sql(f"SELECT sum(id) FROM {view}").first()[0] == 26
    assert execute_command("SELECT sum(id) AS total FROM `odd.name`", **connection) == [{"total": 26}]


@pytest.mark.wheel
@pytest.mark.once
def test_a_failed_command_raises_the_servers_reason():
    with pytest.raises(VecferryError, match="no_such_table") as caught:
        execute_command("SELECT * FROM no_such_table", **CONNECTION)
    assert caught.value.code == "not_found"
