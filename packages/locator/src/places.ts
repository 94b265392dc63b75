import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Connector } from "@vecferry/core/connector";
import { type Located, locate } from "./parse-locator.ts";
import { PATH_CONNECTOR } from "./registry.ts";
import type { Options } from "./resolve-options.ts";

/** A `stream` is `-`, a pipe or a device. A glob, and a file that is not there yet, count as `file`. */
export type PlaceKind = "server" | "stream" | "folder" | "file";

/** The host of a URL, after its scheme and any credentials. */
const HOST = /^([^/]*\/\/(?:[^/]*@)?)(\[[^\]]*\]|[^/:?]*)/;

/** What a path or URL leads to. A remote path is a folder if it ends in a slash. */
export function placeKind(text: string): PlaceKind {
  const located = locate(text);
  if (located.name !== PATH_CONNECTOR) return "server";

  const path = localPath(located);
  if (path === undefined) return /^[^?]*\/(\?|$)|^s3:\/\/[^/]*$/i.test(located.url ?? "") ? "folder" : "file";
  if (path === "-") return "stream";

  // Without bigint, the stat of a pipe makes Node's next import stop following symbolic links.
  const found = existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  if (namesFolder(path) || found?.isDirectory()) return "folder";
  return found && !found.isFile() ? "stream" : "file";
}

/** The locator for a process with another working folder: a local path becomes absolute, and all else stays. */
export function portableLocator(text: string, folder = "."): string {
  const path = localPath(locate(text));
  if (path === undefined || path === "-") return text;
  return resolve(folder, path) + (namesFolder(path) ? "/" : "");
}

/** Whether two URLs name the same collection or table, as far as their text can tell. */
export function isSamePlace(first: string, second: string): boolean {
  const place = identify(first);
  return place !== undefined && place === identify(second);
}

/**
 * The options that a resumed job must keep, as sorted `name=value` text. It leaves out secrets and the options that
 * only tune a job. Checkpoints hold a digest of this list, so its form must not change.
 */
export function identityOptions(text: string, options: Options): string[] {
  const changeable = locate(text)
    .connectors.flatMap(({ secretOptions = [], tuningOptions = [] }) => [...secretOptions, ...tuningOptions])
    .map((name) => name.toLowerCase());

  return Object.entries(options)
    .filter(([name]) => !changeable.includes(name.toLowerCase()))
    .map(([name, value]) => `${name.toLowerCase()}=${value}`)
    .sort();
}

function localPath({ name, url, address }: Located): string | undefined {
  const isLocal = name === PATH_CONNECTOR && (url === undefined || /^file:/i.test(url));
  return isLocal ? (address as { path: string }).path : undefined;
}

function namesFolder(path: string): boolean {
  return path.endsWith("/") || (process.platform === "win32" && path.endsWith("\\"));
}

function identify(text: string): string | undefined {
  const { name, connectors, url } = locate(text);
  if (url === undefined) return undefined;

  const connector = connectors[0] as Connector;
  const address = connector.parseUrl(
    url.replace(HOST, (_, before: string, host: string) => {
      return before + (["127.0.0.1", "[::1]"].includes(host) ? "localhost" : host.toLowerCase());
    }),
  );
  if (connector.identify) return connector.identify(address);

  const parts = Object.entries(address).filter(([key]) => !connector.secretOptions?.includes(key));
  return JSON.stringify([name, parts]);
}
