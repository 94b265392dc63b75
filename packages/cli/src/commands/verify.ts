import { optionError, type Source } from "@vecferry/core";
import { describeVerification, verify } from "@vecferry/pipeline";
import { EXIT } from "../exit-code.ts";
import type { Run } from "../flags.ts";
import { openPlaces } from "../open-places.ts";
import { readPlaces } from "../places.ts";
import { readRowOptions } from "../row-options.ts";
import { jsonText } from "../terminal/json-text.ts";
import { tellNotices } from "../terminal/notice-lines.ts";
import { print, tell } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { verificationSummary } from "../terminal/summaries.ts";

export const run: Run = async (operands, flags, signal) => {
  const { from, to } = readPlaces(operands, flags);
  if (to.locator === "-") throw optionError('The target cannot be "-". Give the stream as the source.');

  const { rows } = await readRowOptions(flags);
  const onMappingNote = flags.quiet ? undefined : tell;
  const { source, sink, target } = await openPlaces(from, to, { ...rows, readBack: true, onMappingNote });

  const display = flags.quiet ? undefined : new ProgressDisplay();
  const report = await verify({
    from: source,
    to: target as Source,
    sink,
    ...rows,
    allow_extra: flags.allowExtra,
    strict: flags.strict,
    rate: flags.rate,
    signal,
    on_progress: display?.update,
    on_warning: display?.warn,
  }).finally(() => display?.stop());

  if (flags.json) await print(jsonText(report));
  else if (!report.ok) await print(describeVerification(report));

  tellNotices(report.notices);
  if (!flags.json && !(flags.quiet && report.ok)) tell(verificationSummary(report));
  return report.ok ? EXIT.done : EXIT.failed;
};
