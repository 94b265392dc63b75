import { type ErrorCode, optionError, type PlainJson, VecferryError } from "@vecferry/core";
import { parseLocator } from "@vecferry/locator";
import { type CopyResult, copy } from "@vecferry/pipeline";
import { openEnds } from "../ends.ts";
import { EXIT } from "../exit-code.ts";
import { type Flags, type Run, readCount, readMode, readSelection } from "../flags.ts";
import { type End, kindOf, readEnds, refuseSameEnds } from "../places.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print, tell, warn } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { counted, formatCount, formatDuration } from "../terminal/quantities.ts";
import { chooseEngine } from "./choose-engine.ts";
import { dryRun } from "./dry-run.ts";
import { verificationSummary } from "./verify.ts";

/** Secrets, and what may be changed to get a failed job through. Neither is part of a job's identity. */
const INCIDENTAL =
  /^(api_key|password|user|headers|ca_cert|timeout|(max_)?retries|backoff_factor|concurrency)$/i;
/** Incidental for Qdrant. ClickHouse knows a repeated insert only if it is cut in the same places. */
const SIZES = /^(page_size|page_bytes|batch_size|batch_bytes)$/i;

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
  const { from: given, to } = readEnds(operands, flags);
  const selection = readSelection(flags);
  const mode = readMode(flags);
  const concurrency = readCount("--concurrency", flags.concurrency, 1);
  refuseSameEnds(given, to);
  refuseStreams(given, to, flags);

  const { engine, from } = await chooseEngine(given, to, flags, signal);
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
      identity: { from: essential(from), to: essential(to) },
      verify: target,
      concurrency,
      engine,
      signal,
      on_progress: display?.update,
      on_warning: warn,
    });
    display?.stop();

    const json = { ok: true, source: source.name, target: sink.name, ...result };
    if (flags.json) await printSummary(json, to);
    else if (!flags.quiet || result.rejected > 0) tell(summary(result, source.name, sink.name, flags));
    return result.rejected > 0 ? EXIT.rejects : EXIT.done;
  } finally {
    display?.stop();
    await source.close();
  }
};

/** The summary makes way for the rows. Failing to print it is no reason to copy them again. */
async function printSummary(json: CopyResult, to: End): Promise<void> {
  if (to.locator === "-") return tell(jsonText(json));

  await print(jsonText(json)).catch((error: VecferryError) => {
    throw error.amend(`The copy finished, but its summary is lost. ${error.message}`, {
      written: json.written,
    });
  });
}

function refuseStreams(from: End, to: End, { verify, checkpoint }: Flags): void {
  const flag = verify ? "--verify" : checkpoint && "--checkpoint";
  if (flag && (kindOf(from) === "stream" || kindOf(to) === "stream")) {
    throw optionError(`${flag} cannot work with "-" or a pipe, whose rows pass only once. Use a file.`);
  }
}

function essential({ locator, options }: End): PlainJson {
  const qdrant = parseLocator(locator).connector.startsWith("qdrant");
  const kept = Object.entries(options).filter(
    ([name]) => !INCIDENTAL.test(name) && !(qdrant && SIZES.test(name)),
  );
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
