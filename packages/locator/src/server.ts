import type { ClickHouseCatalog } from "@vecferry/clickhouse";
import {
  optionError,
  type ServerEntry,
  type ServerRequest,
  type ServerSupport,
} from "@vecferry/core/connector";
import { locate, parseLocator } from "./parse-locator.ts";
import { load, PATH_CONNECTOR } from "./registry.ts";
import type { Options } from "./resolve-options.ts";
import { findSide, ownOptions } from "./sides.ts";

/** A server, with what its connector can do there. Each method of `support` takes `request` first. */
export interface Server {
  /** The connector's name. */
  connector: string;
  support: ServerSupport;
  request: ServerRequest;
}

/** Opens the server that a URL names, without I/O. */
export async function openServer(
  text: string,
  options: Options = {},
  listeners: Pick<ServerRequest, "signal" | "onNotice"> = {},
): Promise<Server> {
  const { name, connectors, url } = locate(text);
  if (name === PATH_CONNECTOR || url === undefined) {
    throw optionError("This needs a server, such as qdrant+http://localhost:6333. For a file, try show.");
  }

  const definition = (await findSide(connectors, "source")) ?? (await findSide(connectors, "sink"));
  const request = { url, options: ownOptions(definition?.urlOptions, options), ...listeners };

  // A store's reader and writer may each offer some of the methods.
  const parts = await Promise.all(connectors.flatMap(({ server }) => (server ? [load(server)] : [])));
  return { connector: name, support: Object.assign({}, ...parts.reverse()), request };
}

/** What a server holds: its collections, or its databases with their tables. */
export async function listServer(text: string, { signal, ...options }: Options = {}): Promise<ServerEntry[]> {
  if (locate(text).name === PATH_CONNECTOR) {
    throw optionError(
      "Only a server can be listed, such as qdrant+http://localhost:6333. For a file, try show.",
    );
  }

  const { connector, support, request } = await openServer(text, options, {
    signal: signal as AbortSignal | undefined,
  });
  if (!support.list) throw optionError(`The connector ${connector} cannot list what a server holds.`);
  return support.list(request);
}

/** The catalog of the ClickHouse server that a URL names. Its database, if it has one, is the default. */
export async function openCatalog(text: string, options: Options = {}): Promise<ClickHouseCatalog> {
  const locator = parseLocator(text);
  if (locator.connector !== "clickhouse") {
    throw optionError("This needs a ClickHouse server, such as clickhouse+http://localhost:8123.");
  }

  const { connector, table, ...connection } = locator;
  if (table !== undefined) throw optionError("The URL must name a server or a database, not a table.");

  const { request } = await openServer(text, options);
  const { clickhouseCatalog } = await import("@vecferry/clickhouse");
  return clickhouseCatalog({ ...connection, ...request.options });
}
