import { optionError } from "../options/parse-options.ts";

/** The parts of `scheme://user:password@host:port/a/b?key=value`, with their percent escapes decoded. */
export interface ServerUrl {
  /** In lower case. */
  scheme: string;
  /** An IPv6 address keeps its brackets. */
  host: string;
  /** Undefined if the URL names none. */
  port?: number;
  user?: string;
  password?: string;
  /** The names between slashes, without empty ones. */
  path: string[];
  query: Record<string, string>;
}

/**
 * Takes the URL of a server apart. It refuses a query unless `allowQuery` is set, because a stray `?` usually belongs
 * to a name or password. No error repeats more of the URL than its scheme.
 */
export function parseServerUrl(url: string, { allowQuery = false } = {}): ServerUrl {
  const [, given = "", authority = "", rest = ""] = /^([^:/]*):(?:\/\/([^/]*)(.*))?/s.exec(url) ?? [];
  const scheme = given.toLowerCase();

  if ((allowQuery ? /#/ : /[?#]/).test(authority + rest)) {
    const refused = allowQuery ? "no fragment" : "no query and no fragment";
    const remedy =
      "Pass options with --from or --to, and write ? and # in a name or password as %3F and %23.";
    throw optionError(`A ${scheme}:// URL takes ${refused}. ${remedy}`);
  }

  const [location = "", query = ""] = (authority + rest).split(/\?(.*)/s);
  const [hostAndPort = "", ...path] = location.split("/");
  const server = parseAuthority(scheme, hostAndPort);
  const pairs = query.split("&").filter((pair) => pair !== "");

  return {
    scheme,
    host: server.hostname,
    port: server.port === "" ? undefined : Number(server.port),
    user: decodeUrlPart(server.username) || undefined,
    password: decodeUrlPart(server.password) || undefined,
    path: path.filter((name) => name !== "").map(decodeUrlPart),
    query: Object.fromEntries(
      pairs.map((pair) => {
        const [name = "", value = ""] = pair.split(/=(.*)/s);
        return [decodeUrlPart(name), decodeUrlPart(value)];
      }),
    ),
  };
}

function parseAuthority(scheme: string, authority: string): URL {
  // Under a scheme that it does not know, URL keeps a port of 80 or 443.
  const text = `server://${authority}`;
  if (URL.canParse(text) && new URL(text).hostname !== "") return new URL(text);

  const remedy = `Write ${scheme}://host:port/name, with any / in a password as %2F.`;
  throw optionError(`The ${scheme}:// URL has no valid host and port. ${remedy}`);
}

function decodeUrlPart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw optionError("The URL has a % that starts no valid escape. Write a % in a name or password as %25.");
  }
}
