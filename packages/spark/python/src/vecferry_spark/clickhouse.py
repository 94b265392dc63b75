"""What a Python data source cannot be: a command runner and a catalog."""

import json
from typing import Any

from pyspark.sql import SparkSession

from .formats import CLICKHOUSE_FORMAT
from .json_text import to_json
from .session import hide_secrets
from .worker import call


def execute_command(sql: str, **connection: Any) -> list[dict[str, Any]]:
    """Runs one statement of ClickHouse's own SQL, and returns its rows, if any, as JSON values."""
    rows = call(
        {"command": "run_command", "format": CLICKHOUSE_FORMAT, "options": connection, "statement": sql}
    )
    return [json.loads(row) for row in rows]


def create_clickhouse_views(spark: SparkSession, *, prefix: str = "", **connection: Any) -> list[str]:
    """Makes each table of a database a temporary view to select from and insert into. Returns their names."""
    hide_secrets(spark)
    options = {
        name: value if isinstance(value, str) else to_json(value).decode()
        for name, value in connection.items()
        if value is not None
    }

    views = []
    for table in call(
        {"command": "list_tables", "format": CLICKHOUSE_FORMAT, "options": connection, "namespace": []}
    ):
        view = prefix + table
        frame = spark.read.format(CLICKHOUSE_FORMAT).options(**options, table=table).load()
        frame.createOrReplaceTempView("`" + view.replace("`", "``") + "`")
        views.append(view)
    return views
