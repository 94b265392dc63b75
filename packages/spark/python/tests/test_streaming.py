import pytest
from servers import clickhouse, collections, create_collection, jdbc_options, points, qdrant_options
from sessions import QDRANT


def drain(spark, folder, kind, options, mode="append", shape=lambda frame: frame):
    stream = shape(spark.readStream.schema("n long").json(str(folder / "in")))
    writer = stream.writeStream.format(kind).outputMode(mode).options(**options)
    query = writer.option("checkpointLocation", str(folder / "checkpoint")).trigger(availableNow=True).start()
    query.awaitTermination()


def arrive(folder, number):
    (folder / "in").mkdir(exist_ok=True)
    (folder / "in" / f"{number}.json").write_text(f'{{"n": {number}}}\n' * 2)


@pytest.mark.parametrize("target", ["qdrant", "clickhouse", "files"])
def test_a_replayed_micro_batch_doubles_no_row(spark, name, tmp_path, target):
    kind, options, stored = {
        "qdrant": (
            QDRANT,
            qdrant_options(name, create_collection=True),
            lambda: [point["payload"]["n"] for point in points(name)],
        ),
        "clickhouse": (
            "clickhouse",
            jdbc_options(dbtable=name),
            lambda: [n for [n] in clickhouse(f"SELECT n FROM {name}")],
        ),
        "files": (
            "vecferry",
            {"path": f"{tmp_path}/out/", "format": "jsonl"},
            lambda: [row.n for row in spark.read.json(f"{tmp_path}/out/*.jsonl").collect()],
        ),
    }[target]

    arrive(tmp_path, 1)
    drain(spark, tmp_path, kind, options)

    # As if the driver had died after the sink's commit and before its own.
    for marker in (tmp_path / "checkpoint" / "commits").iterdir():
        marker.unlink()
    arrive(tmp_path, 2)
    drain(spark, tmp_path, kind, options)
    drain(spark, tmp_path, kind, options)

    assert sorted(stored()) == [1, 1, 2, 2]


@pytest.mark.every_release
def test_complete_mode_replaces_the_target_with_each_micro_batch(spark, name, tmp_path):
    create_collection(name, vectors={})
    options = qdrant_options(name)

    for number in (1, 2):
        arrive(tmp_path, number)
        drain(spark, tmp_path, QDRANT, options, "complete", lambda frame: frame.groupBy().sum("n"))

    assert [point["payload"] for point in points(name)] == [{"sum(n)": 6}]
    assert len(collections(name)) == 1


@pytest.mark.jar
def test_update_mode_upserts_the_changed_rows(spark, name, tmp_path):
    create_collection(name, vectors={})

    for number in (1, 2):
        arrive(tmp_path, number)
        options = qdrant_options(name, id_field="id")
        drain(
            spark,
            tmp_path,
            QDRANT,
            options,
            "update",
            lambda rows: rows.selectExpr("1L id").groupBy("id").count(),
        )

    assert [point["payload"] for point in points(name)] == [{"count": 4}]
