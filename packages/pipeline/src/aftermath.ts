import type { Job } from "@vecferry/core";
import type { CopySettings } from "./options.ts";

/** How far a failed job had come. */
export interface Progress {
  job: Job;
  /** Rows that the target has confirmed and keeps. */
  written: number;
  /** A checkpoint holds its place. */
  resumable: boolean;
  /** The sink had been asked to commit. */
  committing: boolean;
}

/** What a failed job has left in its target, and the way from there to an exact copy. */
export function aftermath({ to, mode, checkpoint }: CopySettings, progress: Progress): string {
  const { job, written, resumable, committing } = progress;
  const rows = `${written.toLocaleString("en-US")} ${written === 1 ? "row was" : "rows were"} written`;

  if (resumable) return `${rows}. Run the same job again to go on from ${checkpoint}.`;

  if (job.guarantee === "atomic") {
    if (!committing) return `Nothing was written to ${to.name}, so the job can simply be run again.`;
    return mode === "overwrite"
      ? `The job failed in its last step, and may have replaced ${to.name} or not. Run the job again.`
      : `The job failed in its last step. Check what ${to.name} holds before you run it again.`;
  }

  const landed = `${rows} for certain; others may have landed too.`;
  if (job.sequential) return `${landed} Discard that output before you run the job again.`;

  // The target is this job's own, and the same mode would now refuse it or, worse, take it for finished.
  if (mode === "error" || mode === "ignore") return `${landed} Run the job again with mode overwrite.`;
  if (job.replaces) return `${landed} It is safe to run the job again, which replaces them.`;

  const overwrite = `or use mode overwrite if ${to.name} holds nothing else`;
  return `${landed} A new run would add them again. Remove them first, ${overwrite}.`;
}
