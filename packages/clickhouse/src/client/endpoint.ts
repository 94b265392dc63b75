import { decodePercents, type HttpProxy, optionError, resolveProxy } from "@vecferry/core";
import type { ConnectionConfig } from "../options.ts";

export interface Endpoint {
  /** Scheme, host and port. It holds no secret. */
  origin: string;
  user: string;
  password: string;
  database?: string;
  proxy?: HttpProxy;
  /** What must not show in a message. */
  secrets: string[];
}

const JDBC = /^jdbc:(?:ch|clickhouse)(?::(https?))?:\/\//i;
const URL_KEYS = ["user", "password", "database", "ssl"];

/** Works out where to connect, and as whom. An option wins over the same part of the URL. */
export function toEndpoint(config: ConnectionConfig): Endpoint {
  const url = toUrl(config);
  const unknown = [...url.searchParams.keys()].find((key) => !URL_KEYS.includes(key));
  if (unknown !== undefined) {
    throw optionError(`The query of "url" may hold only ${URL_KEYS.join(", ")}; pass the rest as options.`);
  }

  const part = (key: string, encoded: string) => url.searchParams.get(key) ?? decodePercents(encoded);
  const user = config.user ?? (part("user", url.username) || "default");
  const password = config.password ?? part("password", url.password);
  const path = url.pathname.replace(/^\/|\/$/g, "");
  if (path.includes("/"))
    throw optionError('The path of "url" is the database alone; name the table in "table".');

  const headerValues = Object.values(config.headers ?? {}).map((text) =>
    text.replace(/^(Bearer|Basic) /i, ""),
  );
  const proxy = resolveProxy(config.proxy, new URL(url.origin));
  return {
    proxy,
    origin: url.origin,
    user,
    password,
    database: config.database ?? (part("database", path) || undefined),
    secrets: [
      Buffer.from(`${user}:${password}`).toString("base64"),
      password,
      ...headerValues,
      ...(proxy?.secrets ?? []),
    ],
  };
}

function toUrl({ url, host, protocol, http_port }: ConnectionConfig): URL {
  if (url === undefined) {
    if (host === undefined) throw optionError('Give "url", such as http://localhost:8123, or "host".');

    const name = /^[\da-f:]*:[\da-f:]*:[\da-f:.]*$/i.test(host) ? `[${host}]` : host;
    const text = `${protocol ?? "http"}://${name}:${http_port ?? 8123}`;
    if (/[/@?#]/.test(host) || !URL.canParse(text)) {
      throw optionError('Option "host" must be a bare host name; pass a whole address as "url".');
    }
    return new URL(text);
  }

  if ((host ?? protocol ?? http_port) !== undefined) {
    throw optionError('Give either "url", or "host" with "protocol" and "http_port".');
  }

  const jdbc = JDBC.exec(url);
  const secure = /[?&]ssl=true(&|$)/.test(url);
  const text = url.replace(JDBC, `${jdbc?.[1] ?? "http"}://`).replace(/^http:/i, secure ? "https:" : "http:");
  if (!/^https?:\/\/[^#]*$/i.test(text) || !URL.canParse(text)) {
    throw optionError(
      'Option "url" must be like http://host:8123 or jdbc:ch://host:8123/db, with odd characters percent-encoded.',
    );
  }

  const parsed = new URL(text);
  // URL hides a port that is its scheme's default, so look at the text.
  if (jdbc && !/\/\/[^/?]*:\d+([/?]|$)/.test(text))
    parsed.port = parsed.protocol === "https:" ? "8443" : "8123";
  return parsed;
}
