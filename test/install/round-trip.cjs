// Usage: node round-trip.cjs import|require NAME QDRANT_HTTP QDRANT_GRPC CLICKHOUSE
// Sends one point through every connector of the installed packages, and prints it.
const [loader, name, http, grpc, clickhouseUrl] = process.argv.slice(2);
const load = async (folder) =>
  loader === "import" ? import(`@vecferry/${folder}`) : require(`@vecferry/${folder}`);

async function main() {
  const { float } = await load("core");
  const { copy } = await load("pipeline");
  const { fileSink, fileSource } = await load("files");
  const { clickhouseSink, clickhouseSource } = await load("clickhouse");
  const [writerHttp, readerHttp, writerGrpc, readerGrpc] = await Promise.all(
    ["writer-http", "reader-http", "writer-grpc", "reader-grpc"].map(load),
  );
  await Promise.all(["locator", "pgvector", "spark"].map(load));

  const point = { id: 2n ** 64n - 1n, vector: [0, 1], payload: { rating: float(8) } };
  const file = { path: `${name}.parquet` };
  const table = { url: clickhouseUrl, table: name };
  const again = `${name}_again`;

  await writerGrpc.writeQdrant([point], { qdrant_url: grpc, collection_name: name, create_collection: true });
  await copy({
    from: readerGrpc.qdrantSource({ endpoint: grpc, collection: name, with_vectors: true }),
    to: fileSink(file),
  });
  await copy({ from: fileSource(file), to: clickhouseSink({ ...table, create_table: true }) });
  await copy({
    from: clickhouseSource(table),
    to: writerHttp.qdrantSink({ endpoint: http, collection: again, create_collection: true }),
  });
  await copy({
    from: readerHttp.qdrantSource({ endpoint: http, collection: again, with_vectors: true }),
    to: fileSink({ path: "-" }),
  });
}

main();
