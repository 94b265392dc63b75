"""One warm Spark session. Each line on stdin is a job as JSON, and is answered by a line on stdout."""

import json
import sys

from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[*]").getOrCreate()
spark.sparkContext.setLogLevel("ERROR")
print("null", flush=True)

for line in sys.stdin:
    job = json.loads(line)

    if "parquet" in job:
        rows = spark.read.parquet(job["parquet"])
        writer = rows.write.format(job["format"]).options(**job["options"], schema=rows.schema.json())
        totals = writer.mode("append").save()
    else:
        points = spark.read.format(job["format"]).options(**job["options"]).load()
        totals = points.selectExpr("count(*)", "sum(id)", "sum(size(vector))", "sum(payload.year)").first()

    print(json.dumps(totals), flush=True)
