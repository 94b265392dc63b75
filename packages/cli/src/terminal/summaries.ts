import type { Verification } from "@vecferry/pipeline";
import type { CopyReport } from "../copy-job.ts";
import { counted, formatCount, formatDuration } from "./quantities.ts";

/** The line that closes a copy. */
export function copySummary(report: CopyReport, checkpoint: string | undefined): string {
  const { source, target, written, resumed, rejected, merged, seconds, status, verification } = report;
  if (status === "skipped") return `${target} exists, so nothing was copied (--mode ignore).`;

  const rate = `${formatCount((written - resumed) / seconds)} rows/s`;
  const earlier = resumed > 0 ? `, ${formatCount(resumed)} of them in earlier runs` : "";
  const sentences = [
    status === "finished"
      ? `Copied ${counted(written, "row")} from ${source} to ${target} in ${formatDuration(seconds)} (${rate})${earlier}.`
      : `This job has already finished, with ${counted(written, "row")}. To run it again, delete ${checkpoint}.`,
    merged > 0 &&
      `${formatCount(merged)} of them merged with a row of the same id, which leaves ${formatCount(written - merged)}.`,
    rejected > 0 &&
      (report.rejects === undefined
        ? `Rejected ${counted(rejected, "row")}; to keep such rows, add --rejects FILE.`
        : `Rejected ${counted(rejected, "row")}: see ${report.rejects}.`),
    verification && verificationSummary(verification),
  ];
  return sentences.filter(Boolean).join(" ");
}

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
