"""Jobs written for qdrant-spark."""

from datetime import date, datetime, timezone
from decimal import Decimal
from uuid import UUID

import pytest
from servers import (
    DOT,
    SECRET,
    collections,
    count,
    create_collection,
    numbered_points,
    points,
    qdrant,
    qdrant_options,
)
from sessions import IS_SPARK_3, QDRANT

MULTI = {**DOT, "multivector_config": {"comparator": "max_sim"}}
COLUMNS = {"a": [1.0, 2.0], "b": [3.0, 4.0], "i": [7, 9], "m": [[1.5, 2.0], [3.0, 4.0]], "text": "é"}
TYPES = "id long, a array<float>, b array<float>, i array<int>, m array<array<float>>, text string"


def write(frame, name, mode="append", /, **options):
    options = qdrant_options(name, **{"schema": frame.schema.json(), **options})
    frame.write.format(QDRANT).options(**options).mode(mode).save()


def sparse(values):
    return {"indices": COLUMNS["i"], "values": COLUMNS[values]}


def sparse_options(values, names):
    indices = ",".join("i" for _ in values.split(","))
    return {
        "sparse_vector_value_fields": values,
        "sparse_vector_index_fields": indices,
        "sparse_vector_names": names,
    }


LAYOUTS = {
    "unnamed": ({"embedding_field": "a"}, COLUMNS["a"], "bim"),
    "one named": ({"embedding_field": "a", "vector_name": "x"}, {"x": COLUMNS["a"]}, "bim"),
    "several named": (
        {"vector_fields": "a, b", "vector_names": "x, y"},
        {"x": COLUMNS["a"], "y": COLUMNS["b"]},
        "im",
    ),
    "one sparse": (sparse_options("a", "s"), {"s": sparse("a")}, "bm"),
    "several sparse": (sparse_options("a,b", "s,t"), {"s": sparse("a"), "t": sparse("b")}, "m"),
    "dense with sparse": (
        {"embedding_field": "a", "vector_name": "x", **sparse_options("b", "s")},
        {"x": COLUMNS["a"], "s": sparse("b")},
        "m",
    ),
    "one multivector": ({"multi_vector_fields": "m", "multi_vector_names": "p"}, {"p": COLUMNS["m"]}, "abi"),
    "several multivectors": (
        {"multi_vector_fields": "m,m", "multi_vector_names": "p,q"},
        {"p": COLUMNS["m"], "q": COLUMNS["m"]},
        "abi",
    ),
    "no vector, with an option that does nothing": ({"vector_name": "x"}, {}, "abim"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_writes_each_layout(spark, name, layout):
    options, vector, others = LAYOUTS[layout]
    named = {"vectors": {"x": DOT, "y": DOT, "p": MULTI, "q": MULTI}, "sparse_vectors": {"s": {}, "t": {}}}
    create_collection(name, **({} if layout == "unnamed" else named))

    frame = spark.createDataFrame([{"id": 2**63 - 1, **COLUMNS}], TYPES)
    write(frame, name, id_field="id", **options)

    payload = {key: COLUMNS[key] for key in [*others, "text"]}
    assert points(name) == [{"id": 2**63 - 1, "payload": payload, "vector": vector}]


def test_takes_the_other_options_and_passes_over_unknown_ones(spark, name):
    create_collection(name, vectors=DOT, sharding_method="custom")
    for key in ("eu", 7):
        qdrant("PUT", f"/collections/{name}/shards", {"shard_key": key})

    frame = spark.range(10, numPartitions=2).selectExpr("id", "array(1f, 2f) as vector")
    options = {"batch_size": 3, "retries": 0, "wait": True, "comment": "nightly", "mode": "overwrite"}
    write(frame, name, embedding_field="vector", shard_key_selector="eu, 7", **options)

    assert count(name) == 20
    assert collections(name) == [name]
    stored = points(name)
    assert sorted(point["payload"]["id"] for point in stored) == list(range(10))
    assert all(UUID(point["id"]).version == 4 for point in stored)


def test_columns_named_like_a_point_stay_payload(spark, name):
    create_collection(name, vectors={})
    write(spark.sql("select 1 as id, 'text' as payload"), name)

    assert [point["payload"] for point in points(name)] == [{"id": 1, "payload": "text"}]


@pytest.mark.every_release
def test_writes_payload_values_exactly(spark, name):
    create_collection(name)
    moment = datetime(2024, 3, 5, 10, 20, 30, 123456, timezone.utc)
    row = (
        1,
        [1.0, 2.0],
        Decimal("12.50"),
        date(2024, 3, 5),
        moment,
        b"\0\xff",
        {"k": [1, None]},
        (3, None),
        1.0,
    )
    types = (
        "id int, v array<double>, price decimal(9,2), day date, at timestamp, raw binary, "
        "tags map<string,array<long>>, inner struct<a:short,b:string>, whole double"
    )
    variant = "map('x', array(1))" if IS_SPARK_3 else """parse_json('{"x":[1]}')"""
    frame = spark.createDataFrame([row], types).selectExpr("*", f"{variant} as open")
    write(frame, name, id_field="id", embedding_field="v")

    [point] = points(name)
    assert point["payload"] == {
        "price": "12.50",
        "day": "2024-03-05",
        "at": "2024-03-05T10:20:30.123456Z",
        "raw": "AP8=",
        "tags": {"k": [1, None]},
        "inner": {"a": 3, "b": None},
        "whole": 1.0,
        "open": {"x": [1]},
    }
    assert isinstance(point["payload"]["whole"], float)


@pytest.mark.every_release
def test_overwrite_replaces_the_collection_only_if_every_task_succeeds(spark, name):
    create_collection(name, numbered_points(5))
    frame = spark.range(100, 104, numPartitions=2)
    options = {"id_field": "id", "embedding_field": "v"}

    spoilt = frame.selectExpr("id", "if(id = 103, array(1f), array(1f, 2f)) as v")
    with pytest.raises(Exception, match='Row 2, column "v"'):
        write(spoilt, name, "overwrite", **options)
    assert points(name) == numbered_points(5)
    assert collections(name) == [name]

    write(frame.selectExpr("id", "array(1f, 2f) as v"), name, "overwrite", **options)
    assert [point["id"] for point in points(name)] == [100, 101, 102, 103]


@pytest.mark.parametrize("mapping", [{}, {"id_field": "id", "embedding_field": "vector"}])
def test_points_that_were_read_are_written_back_as_points(spark, name, mapping):
    create_collection(name, numbered_points(3))
    create_collection(f"{name}2")
    frame = spark.read.format(QDRANT).options(**qdrant_options(name)).load()

    write(frame, f"{name}2", **mapping)
    assert points(f"{name}2") == numbered_points(3)


def test_a_null_in_a_long_vector_is_an_error_and_never_a_zero(spark, name):
    create_collection(name, vectors={"size": 200, "distance": "Dot"})
    floats = "transform(sequence(0, 199), n -> if(n = 130 and id = 1, null, float(n)))"
    frame = spark.range(2, numPartitions=1).selectExpr("id", f"{floats} as v")

    with pytest.raises(Exception, match='Row 2, column "v"'):
        write(frame.repartition(1).sortWithinPartitions("id"), name, id_field="id", embedding_field="v")


def test_reads_in_partitions(spark, name):
    create_collection(name, numbered_points(300))
    frame = spark.read.format(QDRANT).options(**qdrant_options(name, partitions=3)).load()

    rows = frame.selectExpr("*", "spark_partition_id() as part").collect()
    assert len({row.part for row in rows}) == 3
    assert sorted((row.id, row.vector, row.payload.n) for row in rows) == [
        (n, [n, 0.5], n) for n in range(300)
    ]


def test_a_filter_on_a_dataframe_does_not_reach_its_next_query(spark, name):
    create_collection(name, numbered_points(10))
    frame = spark.read.format(QDRANT).options(**qdrant_options(name)).load()

    assert (frame.where("id > 6").count(), frame.count()) == (3, 10)


def test_pushes_down_where_columns_and_limit(spark, name):
    create_collection(name, numbered_points(300))
    options = qdrant_options(name, partitions=3, columns="id,payload.n")
    reader = spark.read.format(QDRANT).options(**options).option("where", "payload.even = true and id >= 10")

    frame = reader.load()
    assert frame.schema.simpleString() == "struct<id:bigint,payload:struct<n:bigint>>"
    assert sorted(row.payload.n for row in frame.collect()) == list(range(10, 300, 2))
    assert reader.option("limit", 120).load().count() == 120


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"collection_name": "absent"}, 'The collection "absent" on .* does not exist'),
        ({"vector_fields": "a,b", "vector_names": "x"}, "must have the same length"),
        ({"api_key": f"wrong-{SECRET}"}, "(?i)api.key"),
    ],
)
def test_our_message_reaches_the_exception(spark, name, options, message):
    with pytest.raises(Exception, match=message) as caught:
        write(spark.range(1), name, **options)
    assert SECRET not in str(caught.value)
