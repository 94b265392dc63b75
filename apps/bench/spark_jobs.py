"""One warm Spark session. Each line on stdin is a job as JSON, and is answered by a line on stdout.

The argument is the class path to add, which may be empty.
"""

import json
import sys

from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[*]").config("spark.driver.extraClassPath", sys.argv[1]).getOrCreate()
spark.sparkContext.setLogLevel("ERROR")
print("null", flush=True)

for line in sys.stdin:
    job = json.loads(line)

    if "dialect" in job:
        totals = spark._jvm.org.apache.spark.sql.jdbc.JdbcDialects.registerDialect(getattr(spark._jvm, job["dialect"])())
    elif "parquet" in job:
        rows = spark.read.parquet(job["parquet"])
        schema = {"schema": rows.schema.json()} if "qdrant" in job["format"] else {}
        totals = rows.write.format(job["format"]).options(**job["options"], **schema).mode("append").save()
    else:
        points = spark.read.format(job["format"]).options(**job["options"]).load()
        prefix = "payload." if "payload" in points.columns else ""
        # The job looks at every column, so that none is pruned from the read.
        others = ", ".join(f"count({prefix}{key})" for key in ("title", "category", "score", "published"))
        sums = ["count(*)", "sum(id)", "sum(size(vector))", f"sum({prefix}year)", f"array({others})"]
        totals = points.selectExpr(*sums).first()[:4]

    print(json.dumps(totals), flush=True)
