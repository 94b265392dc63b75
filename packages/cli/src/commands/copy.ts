import { type ErrorCode, VecferryError } from "@vecferry/core";
import { type CopyReport, copyJob, prepareCopy } from "../copy-job.ts";
import { EXIT } from "../exit-code.ts";
import { type Flags, isStdout, type Run } from "../flags.ts";
import { type Place, readPlaces } from "../places.ts";
import { jsonText } from "../terminal/json-text.ts";
import { tellNotices } from "../terminal/notice-lines.ts";
import { print, tell } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { copySummary } from "../terminal/summaries.ts";

/** The failures after which the same command may well succeed. */
const PASSING_FAILURES: readonly ErrorCode[] = ["unavailable", "timeout", "rate_limited", "aborted", "io"];

export const run: Run = (operands, flags, signal) =>
  runCopy(operands, flags, signal).catch((error: unknown) => {
    // Once the target has begun, the pipeline counts the rows and says how to go on.
    const beforeTarget = error instanceof VecferryError && error.written === undefined;
    if (!beforeTarget || !PASSING_FAILURES.includes(error.code)) throw error;
    throw error.amend(`${error.message} This run wrote no rows, so the job can simply be run again.`);
  });

const runCopy: Run = async (operands, flags, signal) => {
  const { from, to } = readPlaces(operands, flags);
  if (flags.dryRun) {
    const { dryRun } = await import("./dry-run.ts");
    return dryRun(await prepareCopy(from, to, flags, { signal }), flags);
  }

  // Rows and a bar on one terminal would overwrite each other.
  const silent = flags.quiet || (isStdout(to.locator) && process.stdout.isTTY);
  const display = silent ? undefined : new ProgressDisplay();
  const report = await copyJob(from, to, flags, {
    signal,
    onProgress: display?.update,
    onWarning: display?.warn,
    onMappingNote: flags.quiet ? undefined : tell,
  }).finally(() => display?.stop());

  await printReport(report, to, flags);
  return report.rejected > 0 ? EXIT.rejects : EXIT.done;
};

async function printReport(report: CopyReport, to: Place, flags: Flags): Promise<void> {
  const notices = [...report.notices, ...(report.verification?.notices ?? [])];

  if (!flags.json) {
    tellNotices(notices);
    if (!flags.quiet || report.rejected > 0) tell(copySummary(report, flags.checkpoint));
    return;
  }

  // When the rows go to stdout, the summary goes to stderr, and nothing else may then spoil its JSON.
  const json = jsonText({ ok: true, ...report });
  if (isStdout(to.locator)) return tell(json);

  tellNotices(notices);
  await print(json).catch((error: VecferryError) => {
    // Failing to print the summary is no reason to copy the rows again.
    throw error.amend(`The copy finished, but its summary is lost. ${error.message}`, {
      written: report.written,
    });
  });
}
