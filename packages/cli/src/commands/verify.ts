import { optionError } from "@vecferry/core";
import { describeVerification } from "@vecferry/pipeline";
import { EXIT } from "../exit-code.ts";
import type { Run } from "../flags.ts";
import { readPlaces } from "../places.ts";
import { jsonText } from "../terminal/json-text.ts";
import { tellNotices } from "../terminal/notice-lines.ts";
import { print, tell } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { verificationSummary } from "../terminal/summaries.ts";
import { verifyJob } from "../verify-job.ts";

export const run: Run = async (operands, flags, signal) => {
  const { from, to } = readPlaces(operands, flags);
  if (to.locator === "-") throw optionError('The target cannot be "-". Give the stream as the source.');

  const display = flags.quiet ? undefined : new ProgressDisplay();
  const report = await verifyJob(from, to, flags, {
    signal,
    onProgress: display?.update,
    onWarning: display?.warn,
    onMappingNote: flags.quiet ? undefined : tell,
  }).finally(() => display?.stop());

  if (flags.json) await print(jsonText(report));
  else if (!report.ok) await print(describeVerification(report));

  tellNotices(report.notices);
  if (!flags.json && !(flags.quiet && report.ok)) tell(verificationSummary(report));
  return report.ok ? EXIT.done : EXIT.failed;
};
