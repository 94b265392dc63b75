import type { SyncCounts, SyncPass } from "@vecferry/pipeline";
import type { Flags } from "../flags.ts";
import type { SyncReport } from "../sync-job.ts";
import { counted, formatCount, formatDuration } from "./quantities.ts";

/** `2 added, 1 changed, 0 deleted, 0 extra, 97 unchanged`. */
export function countsText(counts: SyncCounts): string {
  const always = ["added", "changed", "deleted", "extra", "unchanged"] as const;
  const rare = (["merged", "rejected"] as const).filter((kind) => counts[kind] > 0);
  return [...always, ...rare].map((kind) => `${formatCount(counts[kind])} ${kind}`).join(", ");
}

/** The line for one pass of a sync that repeats. */
export function passSummary(pass: Omit<SyncPass, "first" | "notices">): string {
  const scope = pass.since === undefined ? "" : `, from ${pass.since} on`;
  return `Pass ${pass.pass}${scope}: ${countsText(pass)} (${formatDuration(pass.seconds)}).`;
}

/** The line that closes a sync. */
export function syncSummary(report: SyncReport, flags: Flags): string {
  const { source, target, passes, seconds, extra, rejected, rejects } = report;
  const time = `${passes > 1 ? `${formatCount(passes)} passes and ` : ""}${formatDuration(seconds)}`;

  const sentences = [
    flags.dryRun
      ? `Nothing was written. A sync of ${source} to ${target} would give: ${countsText(report)}.`
      : `Synced ${source} to ${target} in ${time}: ${countsText(report)}.`,
    extra > 0 && !flags.delete && "To delete the extra rows, add --delete.",
    rejected > 0 && rejects !== undefined && `See ${rejects} for the ${counted(rejected, "rejected row")}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** A line for each kind of difference that a dry run has found, followed by its first ids. */
export function differenceLines({ added, changed, deleted, extra, first }: SyncReport): string[] {
  const kinds = [
    [added, "to add", first.added],
    [changed, "to change", first.changed],
    [deleted + extra, deleted > 0 ? "to delete" : "extra in the target", first.extra],
  ] as const;

  return kinds.flatMap(([count, words, examples]) => {
    if (count === 0) return [];

    const lines = examples.map(({ id, detail }) => `  ${id}${detail ? `: ${detail}` : ""}`);
    if (count > examples.length) lines.push(`  and ${formatCount(count - examples.length)} more`);
    return [`${formatCount(count)} ${words}:`, ...lines];
  });
}
