import {
  type JobLeftover,
  optionError,
  type ServerEntry,
  type ServerRequest,
  type ServerSupport,
} from "@vecferry/core/connector";
import { type ClickHouseCatalog, clickhouseCatalog } from "./catalog.ts";
import { parseClickHouseUrl } from "./connector-url.ts";

/** These databases are listed only when a URL names them. */
const BUILT_IN_DATABASES = ["system", "information_schema"];

function openCatalog({ url, options, signal }: ServerRequest): ClickHouseCatalog {
  const { table, ...connection } = parseClickHouseUrl(url);
  if (table !== undefined) throw optionError("The URL must name a server or a database, not a table.");
  return clickhouseCatalog({ ...connection, signal, ...options });
}

/** The commands that concern a whole ClickHouse server, or one of its databases. */
export const clickhouseServer: ServerSupport = {
  async list(server) {
    const catalog = openCatalog(server);
    const named = parseClickHouseUrl(server.url).database;
    const entries: ServerEntry[] = [];

    for (const database of named === undefined ? await catalog.listDatabases() : [named]) {
      if (named === undefined && BUILT_IN_DATABASES.includes(database.toLowerCase())) continue;

      const tables = await catalog.listTables(database);
      if (tables.length === 0 && named === undefined) entries.push({ database });
      for (const { name, engine, rows } of tables) entries.push({ database, table: name, engine, rows });
    }
    return entries;
  },

  async listLeftovers(server) {
    const leftovers = await openCatalog(server).listLeftovers();
    return leftovers.map(({ database, name, rows, lastActive, inUse, reason }) => ({
      name: `${database}.${name}`,
      description: `table of an overwrite${lastActive ? `, last written to at ${lastActive}` : ""}`,
      rows,
      keptBecause: inUse ? reason : undefined,
    }));
  },

  removeLeftover(server, { name }: JobLeftover) {
    // A database's name may hold a dot, and that of a leftover does not.
    const dot = name.lastIndexOf(".");
    return openCatalog(server).removeLeftover({ database: name.slice(0, dot), name: name.slice(dot + 1) });
  },

  sql: (server, statement, params) => openCatalog(server).query(statement, { params, signal: server.signal }),
};
