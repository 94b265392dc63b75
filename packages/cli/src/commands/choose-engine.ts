import { optionError } from "@vecferry/core";
import type { Engine } from "@vecferry/pipeline";
import { type Flags, readChoice } from "../flags.ts";
import { type End, kindOf, portable } from "../places.ts";
import { warn } from "../terminal/output.ts";

/** The engine that the flags name, if it is not the local one, and the source as that engine would split it. */
export async function chooseEngine(
  from: End,
  to: End,
  flags: Flags,
  signal: AbortSignal,
): Promise<{ engine?: Engine; from: End }> {
  const { engine = "local", master } = flags;
  if (readChoice("--engine", engine, ["local", "spark"]) === "local") {
    if (master !== undefined) throw optionError("--master goes with --engine spark.");
    return { from };
  }

  for (const flag of ["limit", "rejects", "checkpoint", "concurrency"] as const) {
    if (flags[flag] === undefined) continue;
    throw optionError(`--${flag} cannot work on a cluster. Leave it out, or use --engine local.`);
  }
  if (kindOf(from) === "stream" || kindOf(to) === "stream") {
    throw optionError('"-" and pipes cannot work on a cluster. Name files that the executors can reach.');
  }
  if (kindOf(to) === "file") {
    throw optionError(
      "A single file as the target cannot work on a cluster. End it with / for a folder of parts.",
    );
  }

  const { clusterOptions, sparkEngine } = await import("@vecferry/spark");
  const split = { ...from, options: await clusterOptions(from.locator, from.options, signal) };
  return {
    engine: sparkEngine({ master, from: portable(split), to: portable(to), on_warning: warn }),
    from: split,
  };
}
