import type { ClusterOptions } from "../../connector/spark.ts";

/** A task costs about as much to start as a few thousand points do to read. */
const POINTS_OF_ONE_TASK = 20_000;

/**
 * Chooses `partitions` by the collection's size, unless the options name it. More points get both more and longer
 * tasks: 2 for 50,000, 8 for a million, 224 for a billion.
 * @internal
 */
export const partitionsBySize: ClusterOptions = async (open, options, signal) => {
  if (Object.keys(options).some((name) => name.toLowerCase() === "partitions")) return options;

  const source = await open({ ...options, payload_as: "json" });
  const { estimatedRows = 0 } = await source.plan({ signal });
  return { ...options, partitions: Math.max(1, Math.ceil(Math.sqrt(estimatedRows / POINTS_OF_ONE_TASK))) };
};
