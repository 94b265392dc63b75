import { optionError } from "@vecferry/core";
import { placeKind, portableLocator } from "@vecferry/locator";
import type { Engine } from "@vecferry/pipeline";
import { type Flags, readChoice } from "./flags.ts";
import type { Place } from "./places.ts";
import { warn } from "./terminal/output.ts";

/** The engine that the flags name, if it is not the local one, and the source as that engine would split it. */
export async function chooseEngine(
  from: Place,
  to: Place,
  flags: Flags,
  { signal, transform }: { signal: AbortSignal; transform?: string },
): Promise<{ engine?: Engine; from: Place }> {
  const { engine = "local", master, plugin } = flags;
  if (readChoice("--engine", engine, ["local", "spark"]) === "local") {
    if (master !== undefined) throw optionError("--master goes with --engine spark.");
    return { from };
  }

  for (const flag of ["limit", "rejects", "checkpoint", "concurrency"] as const) {
    if (flags[flag] === undefined) continue;
    throw optionError(`--${flag} cannot work on a cluster. Leave it out, or use --engine local.`);
  }
  if (placeKind(from.locator) === "stream" || placeKind(to.locator) === "stream") {
    throw optionError('"-" and pipes cannot work on a cluster. Name files that the executors can reach.');
  }
  if (placeKind(to.locator) === "file") {
    throw optionError(
      "A single file as the target cannot work on a cluster. End it with / for a folder of parts.",
    );
  }

  const { clusterOptions, sparkEngine } = await import("@vecferry/spark");
  const split = { ...from, options: await clusterOptions(from.locator, from.options, signal) };
  const options = { master, from: portable(split), to: portable(to), plugin, transform, on_warning: warn };
  return { engine: sparkEngine(options), from: split };
}

/** An executor has another working folder than the command. */
function portable({ locator, options }: Place): Place {
  return { locator: portableLocator(locator), options };
}
