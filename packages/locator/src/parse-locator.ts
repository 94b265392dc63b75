import { optionError, suggestion } from "@vecferry/core";

export interface FileLocator {
  connector: "files";
  /** A file, folder or glob, or `-`. */
  path: string;
}

export interface QdrantLocator {
  connector: "qdrant+grpc" | "qdrant+http";
  url: string;
  collection?: string;
}

export interface ClickHouseLocator {
  connector: "clickhouse";
  /** Without credentials. */
  url: string;
  database?: string;
  table?: string;
  user?: string;
  password?: string;
}

export type Locator = FileLocator | QdrantLocator | ClickHouseLocator;

const SCHEMES = new Map<string, { connector: Exclude<Locator["connector"], "files">; port: number }>([
  ["qdrant+grpc", { connector: "qdrant+grpc", port: 6334 }],
  ["qdrant+grpcs", { connector: "qdrant+grpc", port: 6334 }],
  ["qdrant+http", { connector: "qdrant+http", port: 6333 }],
  ["qdrant+https", { connector: "qdrant+http", port: 6333 }],
  ["clickhouse+http", { connector: "clickhouse", port: 8123 }],
  ["clickhouse+https", { connector: "clickhouse", port: 8443 }],
]);

const FORMS =
  "qdrant+grpc://host:6334/collection, qdrant+http://host:6333/collection or clickhouse+http://host:8123/database/table";

/** Takes a path or URL apart. A URL may hold a password, so no message repeats more of it than its scheme. */
export function parseLocator(text: string): Locator {
  if (text === "") throw optionError(`A source or target is empty. Give a path, or ${FORMS}.`);

  // Pasted with a space or quotes around it, a URL must not pass for a path, which messages repeat whole.
  const url = text.trim().replace(/^["'“‘<](.*)["'”’>]$/s, "$1");
  const match =
    /^([a-z][a-z\d+.-]+):\/\/([^/]*)(.*)$/is.exec(url) ?? /^((?:qdrant|clickhouse)\+\w+|jdbc):/i.exec(url);
  if (!match) return { connector: "files", path: text };

  const [, given = "", authority = "", path = ""] = match;
  const scheme = given.toLowerCase();
  if (scheme === "file") return { connector: "files", path: decode(path) };

  const known = SCHEMES.get(scheme);
  if (!known) {
    const hint = scheme.includes("+") ? suggestion(scheme, [...SCHEMES.keys()]) : "";
    throw optionError(`"${scheme}://" is not a scheme that vecferry knows.${hint} Give a path, or ${FORMS}.`);
  }
  if (/[?#]/.test(authority + path)) {
    const remedy =
      "Pass options with --from or --to, and write ? and # in a name or password as %3F and %23.";
    throw optionError(`A ${scheme}:// URL takes no query and no fragment. ${remedy}`);
  }

  const server = parseAuthority(scheme, authority);
  const origin = `${scheme.endsWith("s") ? "https" : "http"}://${server.hostname}:${server.port || known.port}`;
  const segments = path.split("/").filter((segment) => segment !== "");

  return known.connector === "clickhouse"
    ? clickhouseLocator(origin, server, segments)
    : qdrantLocator(known.connector, origin, server, segments);
}

function parseAuthority(scheme: string, authority: string): URL {
  // Under a scheme of our own, URL keeps a port of 80 or 443.
  const text = `${scheme}://${authority}`;
  if (URL.canParse(text) && new URL(text).hostname !== "") return new URL(text);

  const remedy = `Write ${scheme}://host:port/name, with any / in a password as %2F.`;
  throw optionError(`The ${scheme}:// URL has no valid host and port. ${remedy}`);
}

function qdrantLocator(
  connector: QdrantLocator["connector"],
  origin: string,
  server: URL,
  segments: string[],
): QdrantLocator {
  if (server.username || server.password) {
    throw optionError("A Qdrant URL takes no credentials. Pass the key as the option api_key=env:NAME.");
  }

  // A gateway may serve Qdrant under a path. `collections` comes from a REST address that was pasted.
  const prefix = segments.slice(0, segments.at(-2) === "collections" ? -2 : -1);
  if (prefix.length > 0 && connector === "qdrant+grpc") {
    throw optionError("A qdrant+grpc:// URL has one name after the port: that of the collection.");
  }

  const collection = segments.at(-1);
  return { connector, url: [origin, ...prefix].join("/"), collection: collection && decode(collection) };
}

function clickhouseLocator(url: string, server: URL, segments: string[]): ClickHouseLocator {
  if (segments.length > 2) {
    throw optionError("A ClickHouse URL ends in /database/table. Write a / in a name or password as %2F.");
  }

  const [database, table] = segments.map(decode);
  const [user, password] = [server.username, server.password].map((part) => decode(part) || undefined);
  return { connector: "clickhouse", url, database, table, user, password };
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw optionError("The URL has a % that starts no valid escape. Write a % in a name or password as %25.");
  }
}
