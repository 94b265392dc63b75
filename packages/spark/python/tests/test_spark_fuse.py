"""Jobs written for spark-fuse."""

import json
from decimal import Decimal

import numpy
import pytest
from pyspark.ml.linalg import Vectors
from pyspark.sql import Row
from servers import QDRANT_HTTP, SECRET, create_collection, numbered_points, points

from vecferry_spark import (
    QDRANT_CONFIG_OPTION,
    QDRANT_FORMAT,
    QDRANT_SCHEMA_OPTION,
    VecferryError,
    build_qdrant_config,
    build_qdrant_write_config,
    register_qdrant_data_source,
    write_qdrant_points,
)


def reader(spark, name, **options):
    config = build_qdrant_config(spark, QDRANT_HTTP, collection=name, api_key=SECRET, **options)
    return spark.read.format(QDRANT_FORMAT).option(QDRANT_CONFIG_OPTION, json.dumps(config))


def as_dicts(frame):
    return sorted((row.asDict(recursive=True) for row in frame.collect()), key=lambda row: row["id"])


@pytest.mark.every_release
def test_reads_rows_with_an_inferred_payload(spark, name):
    register_qdrant_data_source(spark)
    create_collection(name, [*numbered_points(2), {"id": 2, "vector": [2, 2], "payload": {"late": ["x"]}}])

    frame = reader(spark, name, with_vectors=True, page_size=2).load()
    assert frame.columns == ["id", "payload", "vector"]
    assert as_dicts(frame)[1:] == [
        {"id": 1, "payload": {"n": 1, "even": False, "late": None}, "vector": [1, 0.5]},
        {"id": 2, "payload": {"n": None, "even": None, "late": ["x"]}, "vector": [2, 2]},
    ]


def test_takes_filter_offset_limit_and_payload_keys(spark, name):
    create_collection(name, numbered_points(20))
    even = {"must": [{"key": "even", "match": {"value": True}}]}

    frame = reader(
        spark, name, source_config={"filter": even, "limit": 9}, offset=5, limit=2, with_payload="n"
    ).load()
    assert as_dicts(frame) == [{"id": 6, "payload": {"n": 6}}, {"id": 8, "payload": {"n": 8}}]


@pytest.mark.parametrize("way", ["option", "reader", "config"])
def test_reads_with_an_explicit_schema(spark, name, way):
    payload = {"n": 3, "other": 1, "parts": [{"a": 1, "b": 2}]}
    create_collection(name, [{"id": 1, "vector": [1, 0.5], "payload": payload}])
    schema = spark.createDataFrame(
        [],
        "id string, payload struct<n:int,absent:string,parts:array<struct<a:long>>>, vector array<double>",
    ).schema

    read = reader(spark, name, schema=schema if way == "config" else None, with_vectors=True)
    if way == "option":
        read = read.option(QDRANT_SCHEMA_OPTION, schema.json())
    frame = (read.schema(schema) if way == "reader" else read).load()

    assert frame.schema == schema
    assert as_dicts(frame) == [
        {"id": "1", "payload": {"n": 3, "absent": None, "parts": [{"a": 1}]}, "vector": [1, 0.5]}
    ]


def test_reads_an_empty_collection(spark, name):
    create_collection(name)
    assert reader(spark, name).load().collect() == []


def test_writes_ml_vectors_into_a_collection_that_it_creates(spark, name):
    rows = [(1, Vectors.dense([1, 2, 3]), "a", 0), (2, Vectors.sparse(3, [1], [5]), "b", 0)]
    frame = spark.createDataFrame(rows, ["key", "features", "title", "left_out"])
    config = build_qdrant_write_config(
        QDRANT_HTTP,
        collection=name,
        api_key=SECRET,
        id_field="key",
        vector_field="features",
        payload_fields="title",
        create_collection=True,
        distance="Dot",
    )
    frame.write.format(QDRANT_FORMAT).option(QDRANT_CONFIG_OPTION, json.dumps(config)).mode("append").save()

    assert points(name) == [
        {"id": 1, "payload": {"title": "a"}, "vector": [1, 2, 3]},
        {"id": 2, "payload": {"title": "b"}, "vector": [0, 5, 0]},
    ]


@pytest.mark.wheel
@pytest.mark.once
def test_writes_records_without_a_session(name):
    records = [
        {
            "id": 2**64 - 1,
            "vector": numpy.array([1, 2], "float32"),
            "price": Decimal("1.50"),
            "payload": {"a": 1},
        },
        Row(id=1, vector=["3", "4.5"], whole=2.0),
        {"id": 2, "vector": Vectors.sparse(2, [1], [5])},
    ]
    options = {"collection": name, "api_key": SECRET, "create_collection": True, "distance": "Dot"}

    assert write_qdrant_points(iter(records), QDRANT_HTTP, **options) == 3
    assert points(name) == [
        {"id": 1, "payload": {"whole": 2.0}, "vector": [3, 4.5]},
        {"id": 2, "payload": {}, "vector": [0, 5]},
        {"id": 2**64 - 1, "payload": {"price": "1.50", "payload": {"a": 1}}, "vector": [1, 2]},
    ]
    assert isinstance(points(name)[0]["payload"]["whole"], float)


@pytest.mark.parametrize("bad", [{"id": 1}, {"id": 1, "vector": [float("nan"), 1]}, {"id": object()}, [1]])
@pytest.mark.wheel
@pytest.mark.once
def test_names_the_record_that_cannot_be_written(name, bad):
    create_collection(name)
    with pytest.raises(VecferryError, match="Row 2"):
        write_qdrant_points([{"id": 0, "vector": [1, 2]}, bad], QDRANT_HTTP, collection=name, api_key=SECRET)


@pytest.mark.parametrize("options", [{"limit": 0}, {"infer_schema": False}, {"collection": " "}])
@pytest.mark.wheel
@pytest.mark.once
def test_a_wrong_config_is_a_value_error(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        build_qdrant_config(None, QDRANT_HTTP, **{"collection": "c", **options})


@pytest.mark.wheel
@pytest.mark.once
def test_an_option_that_spark_fuse_ignores_is_a_warning():
    with pytest.warns(match='"page_sise".*Did you mean "page_size"'):
        config = build_qdrant_config(None, QDRANT_HTTP + "/", collection=" c ", page_sise=5)
    assert (config["endpoint"], config["collection"]) == (QDRANT_HTTP, "c")
