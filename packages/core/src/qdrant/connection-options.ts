import { decodePercents } from "../decode-percents.ts";
import { option } from "../options/option.ts";
import { type ProxySetting, proxyOption, resolveProxy } from "../proxy-option.ts";
import type { ConnectionSettings } from "./connection.ts";

/** An `http://` or `https://` address. With `defaultPort`, one that names no port gets it. */
export function addressOption(defaultPort?: number) {
  return option.custom<string | URL, URL>("an address that starts with http:// or https://", (value) => {
    const text = String(value).trim();
    if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;

    const url = new URL(text);
    // URL hides a port that is its scheme's default, so look at the text.
    const namesPort = /^https?:\/\/[^/?#]*:\d+(?:[/?#]|$)/i.test(text);
    if (defaultPort !== undefined && !namesPort) url.port = String(defaultPort);
    return url;
  });
}

/** The options of every Qdrant connector that concern the connection. */
export const connectionOptions = {
  api_key: option.token().optional().describe("sent as the api-key header"),
  headers: option.headers().optional().describe("further headers for every request"),
  ca_cert: option.certificate().optional().describe("PEM text of a private certificate authority"),
  proxy: proxyOption(),
  timeout: option.seconds(0.001).default(30).describe("seconds for one request"),
  backoff_factor: option.seconds().default(0.5).describe("seconds before the first retry; doubles each time"),
  /** Stops the work when it aborts. */
  signal: option.signal().optional(),
};

/** The address and retry options, as spark-fuse names them. */
export function endpointOptions(defaultPort?: number) {
  return {
    endpoint: addressOption(defaultPort).describe("the server's address"),
    collection: option.name().describe("the collection or alias"),
    max_retries: option.integer(0).default(3).describe("further attempts after a transient failure"),
  };
}

/**
 * The names that qdrant-spark and the gRPC writer have for the options of `endpointOptions`.
 * @internal
 */
export const ENDPOINT_SYNONYMS = new Map([
  ["qdrant_url", "endpoint"],
  ["collection_name", "collection"],
  ["retries", "max_retries"],
]);

/**
 * Gives those options the names that `endpointOptions` has.
 * @internal
 */
export function withEndpointNames<Value>(options: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      ENDPOINT_SYNONYMS.get(name.toLowerCase()) ?? name,
      value,
    ]),
  );
}

interface ConnectionOptions {
  api_key?: string;
  headers?: Record<string, string>;
  ca_cert?: string;
  proxy?: ProxySetting;
  timeout: number;
}

export function connectionSettings(url: URL, options: ConnectionOptions): ConnectionSettings {
  return {
    url,
    apiKey: options.api_key,
    headers: options.headers,
    caCert: options.ca_cert,
    proxy: options.proxy,
    timeout: options.timeout,
  };
}

/** What a transport needs of its settings, worked out once for both. */
export function resolveSettings(
  { url, apiKey, headers, proxy: setting }: ConnectionSettings,
  protocol: "http" | "grpc" = "http",
) {
  const proxy = resolveProxy(setting, url, protocol);
  const login =
    url.username || url.password ? `${decodePercents(url.username)}:${decodePercents(url.password)}` : "";
  const basic = login && Buffer.from(login).toString("base64");
  const prefix = url.pathname.replace(/\/+$/, "");

  return {
    prefix,
    proxy,
    address: url.origin + prefix,
    headers: {
      ...(basic && { authorization: `Basic ${basic}` }),
      ...headers,
      ...(apiKey && { "api-key": apiKey }),
    },
    secrets: [
      apiKey,
      basic,
      ...(proxy?.secrets ?? []),
      decodePercents(url.password),
      ...Object.values(headers ?? {}).map((text) => text.replace(/^(Bearer|Basic) /i, "")),
    ],
  };
}
