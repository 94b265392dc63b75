import { type Job, rowsText } from "@vecferry/core";
import type { CopySettings } from "./options.ts";

/** How far a failed job had come. */
export interface FailedJob {
  job: Job;
  /** Rows that the target has confirmed and keeps. */
  written: number;
  /** Further rows were sent, and may have reached the target. */
  hasUnconfirmedRows: boolean;
  /** A checkpoint holds its place. */
  resumable: boolean;
  /** The sink had been asked to commit. */
  committing: boolean;
  /** `strict`, `max_rejects` or a check before the commit stopped it, and would stop it again. */
  refused: boolean;
}

/** What a failed job has left in its target, and the way from there to an exact copy. */
export function failureAdvice({ to, mode, checkpoint }: CopySettings, failed: FailedJob): string {
  const { job, written, hasUnconfirmedRows, resumable, committing, refused } = failed;
  const rows = `${rowsText(written)} ${written === 1 ? "was" : "were"} written`;

  if (resumable && refused)
    return `${rows}. To go on from ${checkpoint}, run the job with options that allow this.`;
  if (resumable) return `${rows}. Run the same job again to go on from ${checkpoint}.`;

  const nothing = `Nothing was written to ${to.name}`;
  const untouched = refused ? `${nothing}.` : `${nothing}, so the job can simply be run again.`;

  if (job.guarantee === "atomic") {
    if (!committing) return untouched;
    return mode === "overwrite"
      ? `The job failed in its last step, and may have replaced ${to.name} or not. Run the job again.`
      : `The job failed in its last step. Check what ${to.name} holds before you run it again.`;
  }

  // The job may have created the target, which the same mode would now refuse or, worse, take for finished.
  const mayHaveCreatedTarget = !job.sequential && (mode === "error" || mode === "ignore");
  if (written === 0 && !hasUnconfirmedRows)
    return mayHaveCreatedTarget ? `${nothing}. Run the job again with mode overwrite.` : untouched;

  // A stream confirms nothing, and its encoder may hold rows back, so no count of them would be true.
  if (job.sequential) {
    return `Some rows may have reached ${to.name}, but the output is not complete. Discard that output before you run the job again.`;
  }

  const landed = hasUnconfirmedRows ? `${rows} for certain; others may have landed too.` : `${rows}.`;
  if (mayHaveCreatedTarget) return `${landed} Run the job again with mode overwrite.`;
  if (job.replaces) return `${landed} It is safe to run the job again, which replaces them.`;

  const overwrite = `or use mode overwrite if ${to.name} holds nothing else`;
  return `${landed} A new run would add them again. Remove them first, ${overwrite}.`;
}
