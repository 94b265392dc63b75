import { suggestion } from "@vecferry/core";
import { type Connector, optionError } from "@vecferry/core/connector";
import { connectorsNamed, listConnectors, PATH_CONNECTOR } from "./registry.ts";

export interface FileLocator {
  connector: "files";
  /** A file, folder or glob, `-`, or the URL of a remote file. */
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

/** A path or URL, with the connector that it leads to. */
export interface Located {
  /** The connector's name. */
  name: string;
  /** The registry's entries of that name, the one that decides first. */
  connectors: Connector[];
  /** The URL without the spaces or quotes around it. It is undefined for a path. */
  url?: string;
  address: object;
}

/** An `http://` or `https://` URL on one of these ports was meant for a database, unless it names a file. */
const DATABASE_PORT = /^\w+:\/\/[^/]*:(6333|6334|8123)(\/|$)/;
const NAMES_FILE = /^\w+:\/\/[^/]*\/[^?#]*\.\w+([?#]|$)/;

/**
 * Takes a path or URL apart. The result has the name of the connector, and the parts that this connector finds in the
 * URL. For a connector that `Locator` does not describe, give the type of its parts.
 */
export function parseLocator<Parts extends { connector: string } = Locator>(text: string): Parts {
  const { name, address } = locate(text);
  return { ...address, connector: name } as Parts;
}

/** The registry's entries that a path or URL leads to, the one that decides first. */
export function connectorsFor(text: string): readonly Connector[] {
  return locate(text).connectors;
}

/** Finds the connector of a path or URL. A URL may hold a password, so no message repeats more of it than its scheme. */
export function locate(text: string): Located {
  if (text === "") throw optionError(`A source or target is empty. Give a path, or ${serverForms()}.`);

  // A URL that was pasted with a space or quotes around it must not pass for a path, which messages repeat whole.
  const url = text.trim().replace(/^["'“‘<](.*)["'”’>]$/s, "$1");
  const scheme = schemeOf(url);
  if (scheme === undefined) {
    return { name: PATH_CONNECTOR, connectors: connectorsNamed(PATH_CONNECTOR), address: { path: text } };
  }

  const connector = listConnectors().findLast(({ schemes }) => schemes.includes(scheme));
  if (!connector) throw unknownScheme(scheme);

  if ((scheme === "http" || (scheme === "https" && DATABASE_PORT.test(url))) && !NAMES_FILE.test(url)) {
    throw optionError(`This ${scheme}:// URL names no file. For a database, write ${serverForms()}.`);
  }

  const { name } = connector;
  return { name, connectors: connectorsNamed(name), url, address: connector.parseUrl(url) };
}

function schemeOf(url: string): string | undefined {
  const [, given, slashes] = /^([a-z][a-z\d+.-]+):(\/\/)?/i.exec(url) ?? [];
  const scheme = given?.toLowerCase();
  if (scheme === undefined || slashes) return scheme;

  // A server's URL with a slash missing is still no path. Other names with a colon are.
  const isServer = listConnectors().some(
    ({ name, schemes }) =>
      name !== PATH_CONNECTOR && schemes.some((each) => each.split("+")[0] === scheme.split("+")[0]),
  );
  const looksLikeUrl = scheme.includes("+") || url[scheme.length + 1] === "/";
  return scheme === "jdbc" || (isServer && looksLikeUrl) ? scheme : undefined;
}

function unknownScheme(scheme: string): Error {
  const known = listConnectors().flatMap(({ schemes }) => schemes);
  return optionError(
    `"${scheme}://" is not a scheme that vecferry knows.${suggestion(scheme, known)} ` +
      `Give a path, or ${serverForms()}. For another store, add its connector with --plugin.`,
  );
}

/** How the URLs of all servers are written, for a message. */
function serverForms(): string {
  const forms = listConnectors()
    .filter(({ name }) => name !== PATH_CONNECTOR)
    .map(({ urlForms, schemes }) => urlForms?.[0]?.form ?? `${schemes[0]}://…`);
  const distinct = [...new Set(forms)];
  return `${distinct.slice(0, -1).join(", ")} or ${distinct.at(-1)}`;
}
