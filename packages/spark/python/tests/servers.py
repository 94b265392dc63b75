"""The servers that `npm run test:spark` started, reached without any of vecferry's code."""

import json
import os
from urllib.request import ProxyHandler, Request, build_opener

SETTING = json.loads(os.environ["VECFERRY_TEST_SETTING"])
SECRET = SETTING["secret"]
QDRANT_HTTP = SETTING["qdrant_http"]
QDRANT_GRPC = SETTING["qdrant_grpc"]
CLICKHOUSE = SETTING["clickhouse"]
BUCKET = SETTING["bucket"]

DOT = {"size": 2, "distance": "Dot"}

_open = build_opener(ProxyHandler({})).open


def qdrant(method, path, body=None):
    headers = {"api-key": SECRET, "content-type": "application/json"}
    data = None if body is None else json.dumps(body).encode()
    with _open(Request(QDRANT_HTTP + path, data, headers, method=method)) as answer:
        return json.load(answer)["result"]


def create_collection(name, points=(), **config):
    qdrant("PUT", f"/collections/{name}", config or {"vectors": DOT})
    if points:
        qdrant("PUT", f"/collections/{name}/points?wait=true", {"points": list(points)})


def numbered_points(count):
    return [{"id": n, "vector": [n, 0.5], "payload": {"n": n, "even": n % 2 == 0}} for n in range(count)]


def points(name):
    body = {"limit": 1_000_000, "with_vector": True}
    return qdrant("POST", f"/collections/{name}/points/scroll", body)["points"]


def count(name):
    return qdrant("POST", f"/collections/{name}/points/count", {"exact": True})["count"]


def collections(prefix):
    names = (each["name"] for each in qdrant("GET", "/collections")["collections"])
    return [name for name in names if name.startswith(prefix)]


def clickhouse(sql):
    headers = {"x-clickhouse-user": "writer", "x-clickhouse-key": SECRET}
    url = f"{CLICKHOUSE}/?default_format=JSONCompactEachRow&output_format_json_quote_64bit_integers=0"
    with _open(Request(url, sql.encode(), headers)) as answer:
        return [json.loads(line) for line in answer]


def qdrant_options(name, **options):
    return {"qdrant_url": QDRANT_GRPC, "collection_name": name, "api_key": SECRET, **options}


def jdbc_options(**options):
    url = CLICKHOUSE.replace("http://", "jdbc:ch://") + "/default"
    return {"url": url, "user": "writer", "password": SECRET, **options}
