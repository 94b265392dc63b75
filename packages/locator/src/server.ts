import type { ClickHouseCatalog } from "@vecferry/clickhouse";
import { optionError } from "@vecferry/core";
import { SOURCES } from "./connectors.ts";
import { clickhouseConnection, ownOptions } from "./open.ts";
import { parseLocator } from "./parse-locator.ts";
import type { Options } from "./resolve-options.ts";

/** A Qdrant collection, a ClickHouse table, or a database that has none. */
export interface ServerEntry {
  collection?: string;
  aliases?: string[];
  database?: string;
  table?: string;
  engine?: string;
  rows?: number | bigint;
}

/** Listed only when a URL names them. */
const BUILT_IN_DATABASES = ["system", "information_schema"];

/** The catalog of the ClickHouse server that a URL names. Its database, if it has one, is the default. */
export async function openCatalog(text: string, options: Options = {}): Promise<ClickHouseCatalog> {
  const locator = parseLocator(text);
  if (locator.connector !== "clickhouse") {
    throw optionError("This needs a ClickHouse server, such as clickhouse+http://localhost:8123.");
  }
  if (locator.table !== undefined)
    throw optionError("The URL must name a server or a database, not a table.");

  const settings = { ...clickhouseConnection(locator), ...ownOptions(SOURCES.clickhouse, options) };
  const { clickhouseCatalog } = await import("@vecferry/clickhouse");
  return clickhouseCatalog(settings as never);
}

/** What a server holds: its collections, or its databases with their tables. */
export async function listServer(text: string, options: Options = {}): Promise<ServerEntry[]> {
  const locator = parseLocator(text);
  if (locator.connector === "files") {
    throw optionError(
      "Only a server can be listed, such as qdrant+http://localhost:6333. For a file, try show.",
    );
  }
  if (locator.connector === "clickhouse")
    return listTables(await openCatalog(text, options), locator.database);
  if (locator.collection !== undefined) {
    throw optionError("The URL must name a server, not a collection. For a collection, try show or schema.");
  }

  const settings = { endpoint: locator.url, ...ownOptions(SOURCES[locator.connector], options) };
  const reader =
    locator.connector === "qdrant+grpc" ? import("@vecferry/reader-grpc") : import("@vecferry/reader-http");
  const collections = await (await reader).listCollections(settings as never);
  return collections.map(({ name, points, aliases }) => ({ collection: name, rows: points, aliases }));
}

async function listTables(catalog: ClickHouseCatalog, only: string | undefined): Promise<ServerEntry[]> {
  const entries: ServerEntry[] = [];

  for (const database of only === undefined ? await catalog.listDatabases() : [only]) {
    if (only === undefined && BUILT_IN_DATABASES.includes(database.toLowerCase())) continue;

    const tables = await catalog.listTables(database);
    if (tables.length === 0 && only === undefined) entries.push({ database });
    for (const { name, engine, rows } of tables) entries.push({ database, table: name, engine, rows });
  }
  return entries;
}
