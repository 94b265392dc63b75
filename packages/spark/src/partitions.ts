import type { ClusterOptions, Options } from "@vecferry/core/connector";
import { connectorsFor, load, openSource } from "@vecferry/locator";

/** How the connector of a path or URL spreads a read over a cluster, if it needs options for that. */
export async function clusterOptionsOf(locator: string): Promise<ClusterOptions | undefined> {
  for (const { spark } of connectorsFor(locator)) {
    const choose = spark && (await load(spark)).clusterOptions;
    if (choose) return choose;
  }
  return undefined;
}

/** The options with which a source has splits enough for a cluster. */
export async function clusterOptions(
  locator: string,
  options: Options,
  signal?: AbortSignal,
): Promise<Options> {
  const choose = await clusterOptionsOf(locator);
  return choose ? choose((each) => openSource(locator, each), options, signal) : options;
}
