import type { Source } from "@vecferry/core";
import { openSource, parseLocator } from "@vecferry/locator";
import type { Options } from "./worker/protocol.ts";

/** A task costs about as much to start as a few thousand points do to read. */
const POINTS_OF_ONE_TASK = 20_000;

/**
 * A Qdrant source's options with `partitions` chosen by the collection's size, unless they name it. More points
 * get both more and longer tasks: 2 for 50,000, 8 for a million, 224 for a billion.
 */
export async function withPartitions(
  open: (options: Options) => Source | Promise<Source>,
  options: Options,
  signal?: AbortSignal,
): Promise<Options> {
  if (Object.keys(options).some((name) => name.toLowerCase() === "partitions")) return options;

  const source = await open({ ...options, payload_as: "json" });
  const { estimatedRows = 0 } = await source.plan({ signal });
  return { ...options, partitions: Math.max(1, Math.ceil(Math.sqrt(estimatedRows / POINTS_OF_ONE_TASK))) };
}

/** The options with which a source has splits enough for a cluster. Only Qdrant's has a single one otherwise. */
export async function clusterOptions(
  locator: string,
  options: Options,
  signal?: AbortSignal,
): Promise<Options> {
  if (!parseLocator(locator).connector.startsWith("qdrant")) return options;
  return withPartitions((each) => openSource(locator, each), options, signal);
}
