"""The format `vecferry`."""

import json
import subprocess
from pathlib import Path

import pyspark
import pytest
from plugins import PLUGIN
from servers import (
    BUCKET,
    DOT,
    QDRANT_GRPC,
    QDRANT_HTTP,
    SECRET,
    create_collection,
    numbered_points,
    points,
    qdrant,
)
from sessions import LOOPBACK_FLAGS, QDRANT


@pytest.mark.every_release
def test_points_come_back_from_a_dataframe_as_they_were(spark, name):
    stored = [
        {"id": 1, "payload": {"mixed": 1, "big": 2**64 - 1, "": 1}, "vector": [3, 4]},
        {
            "id": "61f0c404-5cb3-11e7-907b-a6006ad3dba0",
            "payload": {"mixed": "1", "rare": {"x": [1.5]}},
            "vector": {"s": {"indices": [2**32 - 1], "values": [0.5]}},
        },
    ]
    create_collection(name, stored, vectors=DOT, sparse_vectors={"s": {}})

    frame = spark.read.format("vecferry").option("api_key", SECRET).load(f"qdrant+{QDRANT_HTTP}/{name}")
    frame.write.format("vecferry").option("api_key", SECRET).mode("append").save(
        f"qdrant+{QDRANT_HTTP}/{name}2"
    )

    assert points(f"{name}2") == stored
    assert qdrant("GET", f"/collections/{name}2")["config"]["params"]["vectors"] == DOT


@pytest.mark.parametrize("kind", ["parquet", "jsonl"])
def test_writes_and_reads_a_folder_of_files(spark, tmp_path, kind):
    frame = spark.range(6, numPartitions=2).selectExpr("id", "array(id / 4) as v")
    frame.write.format("vecferry").option("format", kind).mode("overwrite").save(f"{tmp_path}/out/")

    assert sorted(spark.read.format("vecferry").load(f"file:{tmp_path}/out").collect()) == frame.collect()
    natively = spark.read.format(kind.removesuffix("l")).load(f"{tmp_path}/out/*.{kind}")
    assert sorted(natively.select("id", "v").collect()) == frame.collect()


@pytest.mark.jar
def test_nested_values_and_their_nulls_survive_many_batches(spark, tmp_path):
    frame = spark.range(20_000, numPartitions=1).selectExpr(
        "id",
        "if(id % 3 = 0, null, array_repeat(float(id), int(id % 13))) as v",
        "if(id % 5 = 4, null, map(string(id), array(id, null))) as tags",
        "if(id % 2 = 1, null, struct(nullif(string(id % 7), '0') as t, array(struct(id)) as items)) as inner",
    )
    frame.write.format("vecferry").mode("append").save(f"{tmp_path}/out/")

    assert spark.read.format("vecferry").load(f"{tmp_path}/out/").collect() == frame.collect()


@pytest.mark.once
def test_overwrites_and_reads_a_folder_in_object_storage(spark, name):
    for rows in (9, 4):
        frame = spark.range(rows, numPartitions=2).selectExpr("id", "array(id / 4) as v")
        frame.write.format("vecferry").mode("overwrite").save(f"{BUCKET}/{name}/")

    assert sorted(spark.read.format("vecferry").load(f"{BUCKET}/{name}/").collect()) == frame.collect()


@pytest.mark.every_release
def test_sql_selects_from_and_inserts_into_a_view(spark, name):
    create_collection(name, numbered_points(2))
    locator = QDRANT_GRPC.replace("http", "qdrant+grpc") + f"/{name}"
    key = "env:VECFERRY_TEST_KEY"
    spark.sql(f"CREATE TEMPORARY VIEW {name} USING vecferry OPTIONS (path '{locator}', api_key '{key}')")

    spark.sql(f"INSERT INTO {name} SELECT id + 2, vector, payload FROM {name} WHERE id < 2")
    assert spark.sql(f"SELECT count(*), sum(payload.n) FROM {name}").first() == (4, 2)


@pytest.mark.wheel
def test_a_catalog_table_says_what_to_do_instead(spark, name):
    create_collection(name, numbered_points(2))
    options = f"qdrant_url '{QDRANT_GRPC}', collection_name '{name}', api_key 'env:VECFERRY_TEST_KEY'"
    spark.sql(f"CREATE TABLE {name} USING `{QDRANT}` OPTIONS ({options})")

    with pytest.raises(Exception, match="CREATE TEMPORARY VIEW"):
        spark.sql(f"INSERT INTO {name} SELECT * FROM {name}")


def test_a_plugin_adds_its_scheme(spark, tmp_path):
    (tmp_path / "plugin.mjs").write_text(PLUGIN)
    (tmp_path / "rows.jsonl").write_text('{"id": 7}\n')

    reader = spark.read.format("vecferry").option("plugin", str(tmp_path / "plugin.mjs"))
    assert reader.load(f"mirror://{tmp_path}/rows.jsonl").collect() == [(7,)]


def test_a_misspelt_option_is_refused(spark, tmp_path):
    with pytest.raises(Exception, match='Did you mean "where"'):
        spark.read.format("vecferry").option("wher", "id = 1").load(f"{tmp_path}/rows.jsonl")


@pytest.mark.wheel
@pytest.mark.once
def test_scala_finds_the_formats(name, tmp_path):
    create_collection(name)
    options = {"qdrant_url": QDRANT_GRPC, "collection_name": name, "api_key": SECRET}
    calls = "".join(f".option({json.dumps(key)}, {json.dumps(value)})" for key, value in options.items())
    job = (
        f'spark.sql("select 1L id, array(1f, 2f) v").write.format("{QDRANT}"){calls}'
        '.option("id_field", "id").option("embedding_field", "v").mode("append").save()\n'
    )

    shell = Path(pyspark.__file__).parent / "bin" / "spark-shell"
    command = [shell, "--master", "local[1]", *LOOPBACK_FLAGS]
    output = subprocess.run(command, input=job, text=True, cwd=tmp_path, capture_output=True, timeout=400)

    assert points(name) == [{"id": 1, "payload": {}, "vector": [1, 2]}], output.stdout + output.stderr
