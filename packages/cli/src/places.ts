import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { optionError } from "@vecferry/core";
import { type Locator, type Options, parseLocator } from "@vecferry/locator";
import { connectorOptions, type Flags } from "./flags.ts";

/** A source or target as the user gave it, with its options resolved. */
export interface End {
  locator: string;
  options: Options;
}

export function readEnds([source = "", target = ""]: string[], flags: Flags): { from: End; to: End } {
  return {
    from: { locator: source, options: connectorOptions(flags, "from") },
    to: { locator: target, options: connectorOptions(flags, "to") },
  };
}

/** A `stream` is `-`, a pipe or a device. A glob, and a file that is not there yet, count as `file`. */
export function kindOf({ locator }: End): "server" | "stream" | "folder" | "file" {
  const parsed = parseLocator(locator);
  if (parsed.connector !== "files") return "server";

  const found = existsSync(parsed.path) ? statSync(parsed.path) : undefined;
  if (parsed.path.endsWith("/") || found?.isDirectory()) return "folder";
  return parsed.path === "-" || (found && !found.isFile()) ? "stream" : "file";
}

/** A job that reads what it writes may never end, or double every row. The pipeline guards files. */
export function refuseSameEnds(from: End, to: End): void {
  const place = placeOf(parseLocator(from.locator));
  if (place !== undefined && place === placeOf(parseLocator(to.locator))) {
    throw optionError("The source and the target are the same. Copy to another name.");
  }
}

function placeOf(locator: Locator): string | undefined {
  if (locator.connector === "files") return undefined;

  const server = locator.url.toLowerCase().replace(/\/\/(127\.0\.0\.1|\[::1\]):/, "//localhost:");
  if (locator.connector === "clickhouse") return JSON.stringify([server, locator.database, locator.table]);
  return JSON.stringify([server.replace(/:6334$/, ":6333"), locator.collection]);
}

/** For another process, which has another working folder. */
export function portable({ locator, options }: End): End {
  const parsed = parseLocator(locator);
  if (parsed.connector !== "files") return { locator, options };
  return { locator: resolve(parsed.path) + (parsed.path.endsWith("/") ? "/" : ""), options };
}
