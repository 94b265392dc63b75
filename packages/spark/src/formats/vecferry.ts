import { optionError } from "@vecferry/core";
import type { Options, SparkFormat } from "@vecferry/core/connector";
import { openSink, openSource, optionNames, portableLocator } from "@vecferry/locator";
import { clusterOptionsOf } from "../partitions.ts";

/** Any source or target of the command, named by the argument of `load` or `save`. */
export function vecferryFormat({ path, ...options }: Options, folder?: string): SparkFormat {
  if (typeof path !== "string" || path === "-") {
    throw optionError(
      'The format vecferry needs one path or URL, as load("docs.parquet") or the option "path".',
    );
  }

  const locator = executorsLocator(path, folder);
  return {
    options,
    source: async () => ({
      names: await optionNames(locator, "source"),
      open: (own) => openSource(locator, own),
      clusterOptions: await clusterOptionsOf(locator),
    }),
    sink: async () => ({ names: await optionNames(locator, "sink"), open: (own) => openSink(locator, own) }),
  };
}

/** An executor has another working folder than the driver. Spark writes a local path as `file:/data`. */
export function executorsLocator(path: string, folder?: string): string {
  return portableLocator(path.replace(/^file:(?=\/[^/])/, ""), folder);
}
