"""The catalogs `ch` and `q`, which sessions.py sets up."""

import json

import pytest
from pyspark.sql.functions import col
from servers import CLICKHOUSE, SECRET, clickhouse, create_collection, numbered_points, points, qdrant

pytestmark = pytest.mark.jar


@pytest.fixture
def sql(spark):
    yield lambda statement: [tuple(row) for row in spark.sql(statement).collect()]
    spark.sql("USE spark_catalog.default")


def test_creates_shows_and_drops_databases_and_tables(sql, name):
    sql("USE ch")
    sql(f"CREATE DATABASE {name}")
    sql(f"CREATE DATABASE IF NOT EXISTS {name}")
    assert (name,) in sql("SHOW DATABASES")

    sql(f"USE {name}")
    sql(
        "CREATE TABLE events (id BIGINT NOT NULL COMMENT 'it\\'s the key', "
        "at TIMESTAMP NOT NULL, note STRING) "
        "USING ClickHouse PARTITIONED BY (months(at)) COMMENT 'what happened' "
        "TBLPROPERTIES (engine = 'ReplacingMergeTree()', order_by = 'id', settings.index_granularity = 4096)"
    )
    assert sql("SHOW TABLES") == [(name, "events", False)]
    assert sql("DESCRIBE events")[0] == ("id", "bigint", "it's the key")
    assert ("order_by", "id") in sql("SHOW TBLPROPERTIES events")

    [[engine]] = clickhouse(f"SELECT engine_full FROM system.tables WHERE database = '{name}'")
    assert engine.startswith("ReplacingMergeTree PARTITION BY toYYYYMM(at) ORDER BY id")
    assert "index_granularity = 4096" in engine
    types = clickhouse(
        f"SELECT type FROM system.columns WHERE database = '{name}' AND name IN ('id', 'note')"
    )
    assert types == [["Int64"], ["Nullable(String)"]]

    for statement, error in {
        "CREATE TABLE events (id INT)": "TABLE_OR_VIEW_ALREADY_EXISTS",
        "CREATE TABLE other (id INT) TBLPROPERTIES (order_bi = 'id')": 'Did you mean "order_by"',
        "SELECT * FROM absent": "TABLE_OR_VIEW_NOT_FOUND",
        f"DROP DATABASE {name}": "SCHEMA_NOT_EMPTY",
    }.items():
        with pytest.raises(Exception, match=error):
            sql(statement)

    sql("ALTER TABLE events RENAME TO past")
    sql("DROP TABLE past")
    sql("DROP TABLE IF EXISTS past")
    sql(f"DROP DATABASE {name}")
    assert [name] not in clickhouse("SHOW DATABASES")


def test_inserts_overwrites_deletes_and_truncates(spark, sql, name):
    def rows():
        return clickhouse(f"SELECT id, part FROM {name} ORDER BY id")

    sql(
        f"CREATE TABLE ch.{name} USING ClickHouse PARTITIONED BY (part) TBLPROPERTIES (order_by = 'id') "
        "AS SELECT id, if(id < 2, 'a', 'b%') AS part FROM range(4)"
    )
    sql(f"INSERT INTO ch.{name} VALUES (4, 'c')")
    assert rows() == [[0, "a"], [1, "a"], [2, "b%"], [3, "b%"], [4, "c"]]

    sql(f"INSERT OVERWRITE ch.{name} PARTITION (part = 'a') VALUES (10)")
    assert rows() == [[2, "b%"], [3, "b%"], [4, "c"], [10, "a"]]

    spark.sql("SELECT 1L id, 'bb' part").writeTo(f"ch.{name}").overwrite(col("id") < 3)
    spark.sql("SELECT 'd' part, 20L id").writeTo(f"ch.{name}").append()
    assert rows() == [[1, "bb"], [3, "b%"], [4, "c"], [10, "a"], [20, "d"]]

    sql(f"DELETE FROM ch.{name} WHERE startswith(part, 'b%') OR id = 20")
    assert rows() == [[1, "bb"], [4, "c"], [10, "a"]]

    with pytest.raises(
        Exception, match=r'condition on "id" has no exact form|Cannot delete|cannot translate'
    ):
        sql(f"DELETE FROM ch.{name} WHERE id % 2 = 0")
    with pytest.raises(Exception, match="planned"):
        sql(f"INSERT OVERWRITE ch.{name} SELECT id, if(id = 3, raise_error('planned'), 'x') FROM range(4)")
    assert rows() == [[1, "bb"], [4, "c"], [10, "a"]]

    sql(f"INSERT OVERWRITE ch.{name} SELECT id + 1, part FROM ch.{name} WHERE id > 1")
    assert rows() == [[5, "c"], [11, "a"]]

    sql(f"TRUNCATE TABLE ch.{name}")
    assert rows() == []


def test_write_to_creates_a_table_that_gives_each_type_back(spark, name):
    frame = spark.sql(
        "SELECT 1L id, true b, 2Y y, 3S s, 1.5F f, 2.5D d, 12.50BD n, 'é' t, date'1960-03-05' day, "
        "timestamp'2024-03-05 10:20:30.123456' at, array(0.1F, 2F) v, array(array(1D), array()) m, "
        "map('k', array(1, null)) tags, named_struct('a', 1, 'b', string(null)) inner"
    )
    frame.writeTo(f"ch.{name}").tableProperty("order_by", "id").create()

    assert spark.table(f"ch.{name}").dtypes == frame.dtypes
    assert spark.table(f"ch.{name}").collect() == frame.collect()


def test_deletes_by_a_float_as_spark_compares_it(sql, name):
    clickhouse(f"CREATE TABLE {name} ENGINE = MergeTree ORDER BY x AS SELECT arrayJoin([0.25, 0.75, nan]) x")
    sql(f"DELETE FROM ch.{name} WHERE x > 0.5D")
    assert clickhouse(f"SELECT x FROM {name}") == [[0.25]]


def test_execute_command_runs_the_servers_own_sql(spark):
    options = spark._jvm.PythonUtils.toScalaMap({"url": CLICKHOUSE, "user": "writer", "password": SECRET})
    runner = "com.clickhouse.spark.ClickHouseCommandRunner"
    result = spark._jsparkSession.executeCommand(runner, "SELECT bitNot(0::UInt64) AS n", options)

    assert [json.loads(row.getString(0)) for row in result.collectAsList()] == [{"n": 2**64 - 1}]


def test_collections_are_tables_to_show_join_insert_into_and_delete_from(sql, name):
    create_collection(name, numbered_points(6))
    alias = {"create_alias": {"collection_name": name, "alias_name": f"{name}_live"}}
    qdrant("POST", "/collections/aliases", {"actions": [alias]})
    sql(f"CREATE TABLE ch.{name} AS SELECT id, concat('film ', id) AS title FROM range(4, 9)")

    sql("USE q")
    assert sql(f"SHOW TABLES LIKE '{name}*'") == [
        ("default", name, False),
        ("default", f"{name}_live", False),
    ]
    joined = f"SELECT title, vector[0] FROM {name}_live JOIN ch.default.{name} USING (id) ORDER BY id"
    assert sql(joined) == [("film 4", 4), ("film 5", 5)]

    sql(f"INSERT INTO {name} VALUES (6, array(6F, 0.5F), named_struct('even', true, 'n', 6))")
    assert points(name) == numbered_points(7)

    sql(f"DELETE FROM {name} WHERE NOT payload.even OR id = 0")
    assert points(name) == numbered_points(7)[2::2]

    with pytest.raises(Exception, match="cannot drop a table"):
        sql(f"DROP TABLE {name}")


def test_an_insert_between_collections_never_turns_text_into_a_number(sql, name):
    mixed = [{"id": n, "vector": [1, 2], "payload": {"key": key}} for n, key in enumerate([1, "a"])]
    create_collection(name, mixed)
    create_collection(f"{name}p", [{"id": 5, "vector": [1, 2], "payload": {"key": "17"}}])

    with pytest.raises(Exception, match="json_columns"):
        sql(f"INSERT INTO q.{name} SELECT * FROM q.{name}p")
    assert points(name) == mixed


def test_a_replaced_table_stays_until_its_replacement_is_whole(spark, sql, name):
    sql(f"CREATE TABLE ch.{name} AS SELECT id FROM range(3)")

    for query, error in {
        "AS SELECT if(id = 2, raise_error('planned'), id) AS id FROM range(3)": "planned",
        "TBLPROPERTIES (order_by = 'absent') AS SELECT 1L AS id": "absent",
    }.items():
        with pytest.raises(Exception, match=error):
            sql(f"CREATE OR REPLACE TABLE ch.{name} {query}")

    spark.table(f"ch.{name}").selectExpr("id + 10 AS n").write.mode("overwrite").saveAsTable(f"ch.{name}")
    assert clickhouse(f"SELECT n FROM {name} ORDER BY n") == [[10], [11], [12]]
    assert clickhouse(f"SHOW TABLES LIKE '%{name}%'") == [[name]]
