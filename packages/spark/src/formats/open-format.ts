import { getKey, option, optionError, parseOptions } from "@vecferry/core";
import type { Options, SparkFormat } from "@vecferry/core/connector";
import { listConnectors, load, loadPlugins, resolveOptions } from "@vecferry/locator";
import { z } from "zod";
import type { Target } from "../worker/protocol.ts";
import { localSpecifier } from "../worker/user-files.ts";
import { vecferryFormat } from "./vecferry.ts";

/** What Spark adds for streams and for tables of its own catalog. */
const SPARKS_OWN = /^(checkpointlocation|queryname|path|owner|provider|location|external|option\..*)$/;

export function keepOptions(options: Options, isKept: (name: string) => boolean): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => isKept(name)));
}

/** Loads the job's plug-ins, and gives its format with the options that lead to its data. */
export async function openFormat(target: Target): Promise<SparkFormat> {
  const entries = Object.entries(target.options).map(([name, value]) => [name.toLowerCase(), value]);
  const { plugin, ...given }: Options = Object.fromEntries(entries);

  if (Object.keys(given).every((name) => name !== "path" && SPARKS_OWN.test(name))) {
    throw optionError(
      `The format ${target.format} got no options. Spark passes none from a table of its own catalog, ` +
        "so in SQL use CREATE TEMPORARY VIEW ... USING instead of CREATE TABLE ... USING.",
    );
  }

  const plugins = parseOptions(z.object({ plugin: option.list().default([]) }), { plugin }).plugin;
  await loadPlugins(
    plugins.map((each) => localSpecifier(each, target)),
    target.folder,
  );

  // A format may take a URL apart, so it must see the URL and not a reference to it.
  const options = {
    ...given,
    ...(given.url !== undefined && { url: resolveOptions({ url: given.url }).url }),
  };
  const format =
    target.format === "vecferry"
      ? vecferryFormat(options, target.folder)
      : await connectorsFormat(target.format, options);

  const { table } = target;
  const ofTable = table && format.tableOptions?.({ namespace: table.namespace.join("."), name: table.name });
  return {
    ...format,
    options: { ...keepOptions(format.options, (name) => !SPARKS_OWN.test(name)), ...ofTable },
  };
}

/** Joins the parts of a format that the connectors give. */
async function connectorsFormat(name: string, options: Options): Promise<SparkFormat> {
  let format: SparkFormat | undefined;

  for (const { spark } of listConnectors()) {
    const part = spark && getKey((await load(spark)).formats ?? {}, name)?.(options);
    if (part) format = { ...format, ...part, calls: { ...format?.calls, ...part.calls } };
  }

  if (!format)
    throw optionError(`No connector has the format "${name}". Name its package in the option "plugin".`);
  return format;
}
