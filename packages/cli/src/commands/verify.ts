import { optionError, type Source } from "@vecferry/core";
import { describeVerification, type Verification, verify } from "@vecferry/pipeline";
import { openEnds } from "../ends.ts";
import { EXIT } from "../exit-code.ts";
import { type Run, readSelection } from "../flags.ts";
import { readEnds } from "../places.ts";
import { jsonText } from "../terminal/json-text.ts";
import { print, tell } from "../terminal/output.ts";
import { ProgressDisplay } from "../terminal/progress-display.ts";
import { counted, formatCount } from "../terminal/quantities.ts";

export const run: Run = async (operands, flags, signal) => {
  const { from, to } = readEnds(operands, flags);
  const selection = readSelection(flags);
  if (to.locator === "-") throw optionError('The target cannot be "-". Give the stream as the source.');

  const { source, sink, target, mapping } = await openEnds(from, to, { ...selection, verify: true, signal });
  if (!flags.quiet) for (const note of mapping.notes) tell(note);
  const display = flags.quiet ? undefined : new ProgressDisplay();

  try {
    const report = await verify({
      from: source,
      to: target as Source,
      sink,
      ...selection,
      allow_extra: flags.allowExtra,
      signal,
      on_progress: display?.update,
    });
    display?.stop();

    if (flags.json) await print(jsonText(report));
    else if (!report.ok) await print(describeVerification(report));

    if (!flags.json && !(flags.quiet && report.ok)) tell(verificationSummary(report));
    return report.ok ? EXIT.done : EXIT.failed;
  } finally {
    display?.stop();
    await source.close();
  }
};

export function verificationSummary({
  ok,
  matched,
  replaced,
  extra,
  sourceRows,
  targetRows,
}: Verification): string {
  if (!ok) {
    const sizes = `The source has ${counted(sourceRows, "row")} and the target ${formatCount(targetRows)}`;
    return `The two sides differ. ${sizes}; matching: ${formatCount(matched)}.`;
  }

  const facts = [
    `Verified: ${counted(matched, "row")} ${matched === 1 ? "matches" : "match"}`,
    replaced > 0 && `${formatCount(replaced)} gave way to a later row of the same id`,
    extra.count > 0 && `the target also holds ${counted(extra.count, "other row")}`,
  ];
  return `${facts.filter(Boolean).join("; ")}.`;
}
