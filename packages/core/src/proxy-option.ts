import { BlockList, isIP } from "node:net";
import { decodePercents } from "./decode-percents.ts";
import { option } from "./options/option.ts";
import { optionError } from "./options/parse-options.ts";

/**
 * The value of the `proxy` option: a proxy's address, or `env` for the one that the environment names.
 * @internal
 */
export type ProxySetting = URL | "env";

/**
 * The proxy that the requests to one server go through.
 * @internal
 */
export interface HttpProxy {
  /** Its address without the login, so that a message may show it. */
  url: URL;
  /** The headers that log in to the proxy. They are for the proxy alone and must not reach the server. */
  headers: Record<string, string>;
  /** What to pass to `redact`. */
  secrets: string[];
}

const WANTED = "an address that starts with http:// or https://";

/**
 * The `proxy` option of every connector that speaks HTTP or gRPC. Its value may hold a password.
 * @internal
 */
export function proxyOption() {
  return option
    .custom<string | URL, ProxySetting>(`${WANTED}, or env`, (value) => {
      const text = String(value).trim();
      return text.toLowerCase() === "env" ? "env" : parseProxyUrl(text);
    })
    .optional()
    .describe("a proxy's URL, or env to obey HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY");
}

function parseProxyUrl(text: string): URL | undefined {
  return /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

/**
 * The proxy to use for `target`, or undefined to connect directly. Only `env` consults the environment.
 * @internal
 */
export function resolveProxy(
  setting: ProxySetting | undefined,
  target: URL,
  protocol: "http" | "grpc" = "http",
): HttpProxy | undefined {
  const url = setting === "env" ? proxyFromEnvironment(target, protocol) : setting;
  if (!url) return undefined;
  if (!url.username && !url.password) return { url: new URL(url.origin), headers: {}, secrets: [] };

  const password = decodePercents(url.password);
  const login = Buffer.from(`${decodePercents(url.username)}:${password}`).toString("base64");
  return {
    url: new URL(url.origin),
    headers: { "proxy-authorization": `Basic ${login}` },
    secrets: [login, password, url.password],
  };
}

function proxyFromEnvironment(target: URL, protocol: "http" | "grpc"): URL | undefined {
  const exempt = readVariable("no_proxy")?.value.split(/[\s,]+/) ?? [];
  if (exempt.some((entry) => entry !== "" && exempts(entry.toLowerCase(), target))) return undefined;

  // As in curl, the target's scheme chooses the variable. gRPC's own clients take either, after grpc_proxy.
  const [own, other] = target.protocol === "https:" ? ["https", "http"] : ["http", "https"];
  const prefixes = protocol === "grpc" ? ["grpc", own, other, "all"] : [own, "all"];
  const variable = prefixes.map((prefix) => readVariable(`${prefix}_proxy`)).find(Boolean);
  if (!variable) return undefined;

  const url = parseProxyUrl(variable.value.includes("://") ? variable.value : `http://${variable.value}`);
  if (url) return url;
  throw optionError(`Option "proxy" is env, but the variable ${variable.name} is not ${WANTED}.`);
}

/** The lower-case spelling wins, and an empty variable counts as not set. */
function readVariable(lowerCase: string): { name: string; value: string } | undefined {
  return [lowerCase, lowerCase.toUpperCase()]
    .map((name) => ({ name, value: process.env[name]?.trim() ?? "" }))
    .find(({ value }) => value !== "");
}

/** An entry of NO_PROXY is `*`, a domain with its subdomains, an IP address or a CIDR block, perhaps with a port. */
function exempts(entry: string, target: URL): boolean {
  if (entry === "*") return true;

  const { host, port } = hostAndPort(target);
  const withPort = isIP(entry) ? null : /^(\[.*\]|[^:]*):(\d+)$/.exec(entry);
  if (withPort && Number(withPort[2]) !== port) return false;

  const pattern = (withPort?.[1] ?? entry).replace(/[[\]]/g, "");
  if (isIP(host)) return blockContains(pattern, host);

  const domain = pattern.replace(/^\*?\.|\.$/g, "");
  return `.${host.replace(/\.$/, "")}`.endsWith(`.${domain}`);
}

function blockContains(block: string, host: string): boolean {
  const [family, maxBits] = isIP(host) === 6 ? (["ipv6", 128] as const) : (["ipv4", 32] as const);
  const [address = "", bits = String(maxBits)] = block.split("/");
  if (isIP(address) !== isIP(host) || !/^\d+$/.test(bits) || Number(bits) > maxBits) return false;

  const list = new BlockList();
  list.addSubnet(address, Number(bits), family);
  return list.check(host, family);
}

/** What a socket needs of a URL: the host without an IPv6 address's brackets, and the port even if it is implied. */
export function hostAndPort({ hostname, port, protocol }: URL): { host: string; port: number } {
  return { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || (protocol === "https:" ? 443 : 80)) };
}
