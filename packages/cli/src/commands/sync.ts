import type { SyncPass } from "@vecferry/pipeline";
import { EXIT } from "../exit-code.ts";
import type { Run } from "../flags.ts";
import { readPlaces } from "../places.ts";
import { prepareSync, syncJob } from "../sync-job.ts";
import { jsonText } from "../terminal/json-text.ts";
import { tellNotices } from "../terminal/notice-lines.ts";
import { print, tell, warn } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { differenceLines, passSummary, syncSummary } from "../terminal/sync-summaries.ts";

export const run: Run = async (operands, flags, signal) => {
  const { from, to } = readPlaces(operands, flags);
  const watches = flags.watch !== undefined;
  const tellsPasses = !flags.quiet && (watches || flags.untilEqual);
  const display = flags.quiet ? undefined : new ProgressDisplay();

  const options = await prepareSync(from, to, flags, {
    signal,
    onProgress: display?.update,
    // A watch may run for days, so its warnings cannot wait for the summary.
    onWarning: watches ? warn : display?.warn,
    onMappingNote: flags.quiet ? undefined : tell,
  });
  const onPass = (pass: SyncPass) => {
    display?.pause();
    if (tellsPasses) tell(passSummary(pass));
  };
  const report = await syncJob({ ...options, on_pass: onPass }).finally(() => display?.stop());

  const differences = flags.dryRun ? differenceLines(report) : [];
  if (flags.json) await print(jsonText({ ok: true, ...report }));
  else if (differences.length > 0) await print(differences.join("\n"));

  tellNotices(report.notices);
  if (!flags.json && (!flags.quiet || report.rejected > 0)) tell(syncSummary(report, flags));
  return report.rejected > 0 ? EXIT.rejects : EXIT.done;
};
