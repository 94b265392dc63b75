import { resolve } from "node:path";
import { optionError } from "@vecferry/core";
import { openSink, openSource, optionNames, parseLocator } from "@vecferry/locator";
import type { Options } from "../worker/protocol.ts";
import type { Format } from "./format.ts";

/** Any source or target of the command, named by the argument of `load` or `save`. */
export function vecferryFormat({ path, ...options }: Options, folder = "."): Format {
  if (typeof path !== "string" || path === "-") {
    throw optionError(
      'The format vecferry needs one path or URL: load("qdrant+grpc://host:6334/collection"), or the option "path".',
    );
  }

  const locator = portableLocator(path, folder);
  return {
    options,
    source: async () => ({
      names: await optionNames(locator, "source"),
      open: (own) => openSource(locator, own),
    }),
    sink: async () => ({ names: await optionNames(locator, "sink"), open: (own) => openSink(locator, own) }),
  };
}

/** An executor has another working folder than the driver. Spark writes a local path as `file:/data`. */
function portableLocator(text: string, folder: string): string {
  const locator = parseLocator(text.replace(/^file:(?=\/[^/])/, ""));
  if (locator.connector !== "files") return text;

  const namesFolder = /[/\\]$/.test(locator.path);
  return resolve(folder, locator.path) + (namesFolder ? "/" : "");
}
