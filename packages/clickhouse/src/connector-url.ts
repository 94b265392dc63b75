import { optionError, parseServerUrl } from "@vecferry/core/connector";

/** The parts of a `clickhouse+http://` URL, under the names of the connector's options. */
export interface ClickHouseAddress {
  /** The server's `http://` or `https://` address, without credentials. */
  url: string;
  database?: string;
  table?: string;
  user?: string;
  password?: string;
}

export function parseClickHouseUrl(text: string): ClickHouseAddress {
  const { scheme, host, port, user, password, path } = parseServerUrl(text);
  if (path.length > 2) {
    throw optionError("A ClickHouse URL ends in /database/table. Write a / in a name or password as %2F.");
  }

  const url = scheme.endsWith("s") ? `https://${host}:${port ?? 8443}` : `http://${host}:${port ?? 8123}`;
  const [database, table] = path;
  return { url, database, table, user, password };
}
