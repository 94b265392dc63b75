import { type FinishOptions, type Job, type Split, type TaskResult, VecferryError } from "@vecferry/core";
import type { CopySettings } from "./options.ts";
import type { RateLimiter } from "./rate-limiter.ts";
import type { RowReading } from "./read/row-reading.ts";
import { SplitTask } from "./split-task.ts";

interface Rewrite extends FinishOptions {
  reading: RowReading;
  rate: RateLimiter | undefined;
  splits: readonly Split[];
  /** The indices of the splits that share an id with an earlier split, in ascending order. */
  laterSplits: readonly number[];
}

/**
 * When splits have run side by side, either row of a shared id may have landed last. Writing the later splits again,
 * one after the other, makes the later row win. It resolves with the sink's new state for each of them.
 */
export async function rewriteLaterSplits(
  { to, engine }: CopySettings,
  job: Job,
  { reading, rate, splits, laterSplits, onStatus }: Rewrite,
): Promise<Map<number, TaskResult["state"]>> {
  if (!job.replaces) {
    const shared = `The split ${splits[laterSplits[0] ?? 0]?.id} shares ids with an earlier one`;
    const problem = `${shared}, and they ran side by side, so either row may have won in ${to.name}.`;
    const remedy = engine ? `Run the job without ${engine.name}` : "Run the job with concurrency 1";
    throw new VecferryError("invalid_row", `${problem} ${remedy}, or make the ids unique.`);
  }

  const states = new Map<number, TaskResult["state"]>();
  for (const index of laterSplits) {
    const place = `${states.size + 1} of ${laterSplits.length}`;
    onStatus?.(`Writing splits with repeated ids again, so that the later row wins (${place})`);

    // The first pass has recorded the rejects and the notices.
    const task = new SplitTask(reading, splits[index] as Split, { namesSplit: true, rate, onReject() {} });
    states.set(index, (await task.run(to, job)).state);
  }
  return states;
}
