"""A job changes a DataFrame that it read from a collection, and writes it back."""

import pytest
from pyspark.sql.functions import col, lit
from servers import create_collection, points, qdrant_options
from sessions import QDRANT

PAYLOADS = [
    {"mixed": 42, "inner": {"a": 1}, "n": 1},
    {"mixed": "17", "n": 2},
    {"n": 3, "inner": {"b": True}},
]


def stored(spark, name, payloads, first_id=0):
    rows = [{"id": first_id + n, "vector": [1, 2], "payload": each} for n, each in enumerate(payloads)]
    create_collection(name, rows)
    return spark.read.format(QDRANT).options(**qdrant_options(name)).load()


def written(frame, name, **options):
    create_collection(name)
    frame.write.format(QDRANT).options(**qdrant_options(name, **options)).mode("append").save()
    return [point["payload"] for point in points(name)]


@pytest.mark.every_release
def test_with_field_keeps_the_other_values(spark, name):
    changed = col("payload").withField("added", lit("17")).withField("inner.c", lit(5)).dropFields("n")
    frame = stored(spark, name, PAYLOADS).withColumn("payload", changed)

    assert written(frame, f"{name}2") == [
        {"mixed": 42, "inner": {"a": 1, "c": 5}, "added": "17"},
        {"mixed": "17", "added": "17"},
        {"inner": {"b": True, "c": 5}, "added": "17"},
    ]


def test_a_shuffle_and_a_union_of_like_columns_keep_the_values(spark, name):
    frame = stored(spark, name, PAYLOADS)
    halves = frame.where("id < 1").union(frame.where("id >= 1"))
    assert written(halves.repartition(2), f"{name}2") == PAYLOADS


@pytest.mark.parametrize("json_first", [True, False])
def test_a_union_of_json_text_and_plain_text_is_refused(spark, name, json_first):
    mixed = stored(spark, name, [{"key": 17}, {"key": "a"}])
    plain = stored(spark, f"{name}p", [{"key": "17"}], first_id=5)

    with pytest.raises(Exception, match=r'Column "payload.key".*json_columns'):
        written(mixed.union(plain) if json_first else plain.union(mixed), f"{name}2")


def test_json_columns_says_which_text_is_json(spark, name):
    mixed = stored(spark, name, [{"key": 17}, {"key": "a"}])
    quoted = stored(spark, f"{name}p", [{"key": '"17"'}], first_id=5)

    payloads = written(quoted.union(mixed), f"{name}2", json_columns="payload.key")
    assert payloads == [{"key": 17}, {"key": "a"}, {"key": "17"}]
