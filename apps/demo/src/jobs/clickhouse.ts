import { clickhouseCatalog, clickhouseSink, clickhouseSource } from "@vecferry/clickhouse";
import { startClickHouse } from "@vecferry/testkit";
import { compare } from "../compare.ts";
import { collectionSink, copyStep, filmsSource } from "../ends.ts";
import * as report from "../report.ts";
import type { Stage } from "../stage.ts";

const TOP_GENRES = `
  SELECT JSONExtractString(payload, 'Major Genre') AS genre,
         count() AS films,
         round(avg(JSONExtract(payload, 'IMDB Rating', 'Nullable(Float64)')), 2) AS rating
  FROM {table:Identifier}
  WHERE genre != ''
  GROUP BY genre
  ORDER BY films DESC
  LIMIT 5`;

export async function clickhouse(stage: Stage): Promise<void> {
  report.heading("Copy the collection to ClickHouse and back, and ask its payloads a question in SQL");
  const connection = await connect(stage);
  const catalog = clickhouseCatalog(connection);
  const [table, returned] = [stage.name("films"), stage.name("returned")];
  stage.onClose(() => catalog.sql("DROP TABLE IF EXISTS {table:Identifier}", { params: { table } }));

  await copyStep(stage, "collection → table", {
    from: filmsSource(stage),
    to: clickhouseSink({ ...connection, table, create_table: true }),
  });
  await copyStep(stage, "table → collection", {
    from: clickhouseSource({ ...connection, table }),
    to: collectionSink(stage, returned),
  });
  await compare(stage, returned);

  const genres = await catalog.sql(TOP_GENRES, { params: { table }, signal: stage.signal });
  report.table([
    ["Genre", "Films", "Mean rating"],
    ...genres.map(({ genre, films, rating }) => [genre, films, rating]),
  ]);
}

async function connect(stage: Stage) {
  const { CLICKHOUSE_USER: user, CLICKHOUSE_PASSWORD: password } = process.env;
  if (stage.clickhouseUrl) return { url: stage.clickhouseUrl, user, password };

  const server = await startClickHouse();
  stage.onClose(server.stop);
  return { url: server.url };
}
