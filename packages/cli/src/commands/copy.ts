import { existsSync, statSync } from "node:fs";
import { type ErrorCode, optionError, type PlainJson, VecferryError } from "@vecferry/core";
import type { Options } from "@vecferry/locator";
import { type CopyResult, copy, type Engine } from "@vecferry/pipeline";
import { type End, openEnds, portable, readEnds, refuseSameEnds } from "../ends.ts";
import { EXIT } from "../exit-code.ts";
import { type Flags, type Run, readChoice, readCount, readMode, readSelection } from "../flags.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print, tell, warn } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { counted, formatCount, formatDuration } from "../terminal/quantities.ts";
import { dryRun } from "./dry-run.ts";
import { verificationSummary } from "./verify.ts";

/** Secrets, and what may be changed to get a failed job through. Neither is part of a job's identity. */
const INCIDENTAL =
  /^(api_key|password|user|headers|ca_cert|timeout|(max_)?retries|backoff_factor|concurrency)$/i;

/** Failures that say nothing against the command itself. */
const MISHAPS: readonly ErrorCode[] = ["unavailable", "timeout", "rate_limited", "aborted", "io"];

export const run: Run = (operands, flags, signal) =>
  runCopy(operands, flags, signal).catch((error: unknown) => {
    // Once the target has begun, the pipeline counts the rows and says how to go on.
    if (!(error instanceof VecferryError) || error.written !== undefined || !MISHAPS.includes(error.code))
      throw error;
    throw error.amend(`${error.message} This run wrote no rows, so the job can simply be run again.`);
  });

const runCopy: Run = async (operands, flags, signal) => {
  const { from, to } = readEnds(operands, flags);
  const selection = readSelection(flags);
  const mode = readMode(flags);
  const concurrency = readCount("--concurrency", flags.concurrency, 1);
  refuseSameEnds(from, to);
  refuseStreams(from, to, flags);

  const engine = await chooseEngine(from, to, flags);
  if (engine)
    from.options = await (await import("@vecferry/spark")).clusterOptions(from.locator, from.options, signal);

  const { checkpoint, rejects, verify } = flags;
  const ends = await openEnds(from, to, { ...selection, checkpoint, verify, signal });
  const { source, sink, target, mapping } = ends;

  // Rows and a bar on one terminal would overwrite each other.
  const silent = flags.quiet || flags.dryRun || (to.locator === "-" && process.stdout.isTTY);
  const display = silent ? undefined : new ProgressDisplay();
  try {
    if (flags.dryRun) return await dryRun(ends, { mode, json: flags.json });
    if (!flags.quiet) for (const note of mapping.notes) tell(note);
    if (engine) await source.close();

    const result = await copy({
      from: source,
      to: sink,
      ...selection,
      mode,
      rejects,
      checkpoint,
      identity: { from: essential(from.options), to: essential(to.options) },
      verify: target,
      concurrency,
      engine,
      signal,
      on_progress: display?.update,
      on_warning: warn,
    });
    display?.stop();

    const json = { ok: true, source: source.name, target: sink.name, ...result };
    if (flags.json) await (to.locator === "-" ? tell : print)(jsonText(json));
    else if (!flags.quiet || result.rejected > 0) tell(summary(result, source.name, sink.name, flags));
    return result.rejected > 0 ? EXIT.rejects : EXIT.done;
  } finally {
    display?.stop();
    await source.close();
  }
};

function isStream({ locator }: End): boolean {
  const found = existsSync(locator) ? statSync(locator) : undefined;
  return locator === "-" || (found !== undefined && !found.isFile() && !found.isDirectory());
}

function refuseStreams(from: End, to: End, flags: Flags): void {
  if (!isStream(from) && !isStream(to)) return;

  const needsFiles = {
    "--verify": flags.verify,
    "--checkpoint": flags.checkpoint,
    "--engine spark": flags.engine?.toLowerCase() === "spark",
  };
  for (const [flag, given] of Object.entries(needsFiles)) {
    if (given)
      throw optionError(`${flag} cannot work with "-" or a pipe, whose rows pass only once. Use a file.`);
  }
}

async function chooseEngine(from: End, to: End, flags: Flags): Promise<Engine | undefined> {
  const { engine = "local", master } = flags;
  if (readChoice("--engine", engine, ["local", "spark"]) === "local") {
    if (master !== undefined) throw optionError("--master goes with --engine spark.");
    return undefined;
  }

  for (const flag of ["limit", "rejects", "checkpoint", "concurrency"] as const) {
    if (flags[flag] === undefined) continue;
    throw optionError(`--${flag} cannot work on a cluster. Leave it out, or use --engine local.`);
  }

  const { sparkEngine } = await import("@vecferry/spark");
  return sparkEngine({ master, from: portable(from), to: portable(to), on_warning: warn });
}

function essential(options: Options): PlainJson {
  const kept = Object.entries(options).filter(([name]) => !INCIDENTAL.test(name));
  return kept.map(([name, value]) => `${name.toLowerCase()}=${value}`).sort();
}

function summary(result: CopyResult, source: string, target: string, flags: Flags): string {
  const { written, resumed, rejected, seconds, status, verification } = result;
  if (status === "skipped") return `${target} exists, so nothing was copied (--mode ignore).`;

  const rate = `${formatCount((written - resumed) / seconds)} rows/s`;
  const earlier = resumed > 0 ? `, ${formatCount(resumed)} of them in earlier runs` : "";
  const copied =
    status === "finished"
      ? `Copied ${counted(written, "row")} from ${source} to ${target} in ${formatDuration(seconds)} (${rate})${earlier}.`
      : `This job has already finished, with ${counted(written, "row")}. To run it again, delete ${flags.checkpoint}.`;

  const rejects = rejected > 0 && `Rejected ${counted(rejected, "row")}: see ${result.rejects}.`;
  return [copied, rejects, verification && verificationSummary(verification)].filter(Boolean).join(" ");
}
