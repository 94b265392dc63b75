import { createHash, randomUUID } from "node:crypto";
import {
  type Job,
  type NoticeHandler,
  type NoticeReport,
  type Plan,
  stringifyJson,
  type Value,
  VecferryError,
} from "@vecferry/core";
import { pipelineNotices } from "../notices.ts";
import type { CopySettings } from "../options.ts";
import { encodeReshaping } from "../reshape/reshaping.ts";
import type { Checkpoint } from "./checkpoint-file.ts";

function digest(value: unknown): string {
  return createHash("sha256")
    .update(stringifyJson(value as Value, { nonFinite: true }))
    .digest("hex");
}

function identityDigest(settings: CopySettings): string {
  const { mode, columns, filters, limit, transform, identity } = settings;
  const reshaping = encodeReshaping(settings);
  return digest({ mode, columns, filters, limit, transform: transform !== undefined, identity, reshaping });
}

export function inputDigest(plan: Plan): string {
  return digest([plan.fingerprint ?? null, plan.schema.fields.map(String)]);
}

/** The record of a job that has not begun. */
export function newRecord(settings: CopySettings, plan: Plan): Checkpoint {
  return {
    from: settings.from.name,
    to: settings.to.name,
    identity: identityDigest(settings),
    input: inputDigest(plan),
    columns: digest(plan.schema.fields.map(String)),
    jobId: randomUUID(),
    splits: plan.splits,
    filters: plan.filters,
    states: plan.splits.map(() => null),
    finished: false,
    inOrder: true,
  };
}

function refusal({ checkpoint }: CopySettings, problem: string, remedy: string): VecferryError {
  return new VecferryError("mismatch", `The checkpoint ${checkpoint} ${problem}. ${remedy}`);
}

/** Refuses the record of another job. */
export function checkSameJob(settings: CopySettings, saved: Checkpoint): void {
  const { from, to } = settings;
  if (saved.from !== from.name || saved.to !== to.name) {
    throw refusal(
      settings,
      `belongs to another job, from ${saved.from} to ${saved.to}`,
      "Give this job its own file.",
    );
  }
  if (saved.identity === identityDigest(settings)) return;

  // The first release recorded the default mode even where the sink's own mode ran.
  const asFirstRecorded = saved.columns === undefined && to.mode !== undefined;
  if (asFirstRecorded && saved.identity === identityDigest({ ...settings, mode: "append" })) return;

  const remedy = "Run it with the options it had, or delete the checkpoint to start over.";
  throw refusal(settings, "belongs to another job: the same source and target, with other options", remedy);
}

/** Chooses between an earlier run's record and a new one. It refuses to go on with an input that has changed. */
export async function recordToGoOnWith(
  settings: CopySettings,
  plan: Plan,
  { saved, fresh }: { saved: Checkpoint; fresh: Checkpoint },
  options: { signal: AbortSignal; onNotice: NoticeHandler },
): Promise<Checkpoint> {
  const { from, to, mode, checkpoint } = settings;

  const changed = saved.input !== inputDigest(plan);
  const sameColumns = saved.columns === undefined || saved.columns === fresh.columns;
  if (changed && (!from.confirmResume || !sameColumns || saved.finished)) {
    const remedy = "Delete the checkpoint to start over; use mode overwrite to drop the rows copied so far.";
    throw refusal(settings, `cannot be resumed, because ${from.name} has changed since it was made`, remedy);
  }

  if (!saved.job) {
    if (mode !== "ignore") return { ...fresh, jobId: saved.jobId };
    const problem = `An earlier run stopped as it began, and may have left ${saved.to} empty, which mode ignore would keep.`;
    throw new VecferryError("mismatch", `${problem} Check it, and delete ${checkpoint}.`);
  }

  const onlyCommitLeft = saved.states.every((state) => state?.result);
  if (!onlyCommitLeft && resumption(settings, plan, saved.job) === "restart") {
    await to.abort(saved.job);
    return fresh;
  }

  if (!saved.finished) await from.confirmResume?.({ splits: saved.splits, changed }, options);
  return saved;
}

/**
 * How a later run can go on with a job: at the first unconfirmed row, with each unfinished split from its start,
 * or by starting over.
 */
export type Resumption = "row" | "split" | "restart";

/** Throws when no later run could finish the job without doubling rows. */
export function resumption({ from, to }: CopySettings, plan: Plan, job: Job): Resumption {
  if (job.resumable && plan.fingerprint !== undefined) return "row";
  if (job.resumable && job.replaces) return "split";
  if (job.guarantee === "atomic") return "restart";

  const cause = job.resumable
    ? `${from.name} does not give its rows in a fixed order`
    : `${to.name} cannot tell a row that is sent again from a new one`;
  const remedy = "Run it without a checkpoint, or with mode overwrite where the target has it.";
  throw new VecferryError("unsupported", `This job cannot be resumed: ${cause}. ${remedy}`);
}

/** What the user should know at the start of a job that cannot be resumed at the row. */
export function resumptionNotice(
  { from, to }: CopySettings,
  job: Job,
  how: Resumption,
): NoticeReport | undefined {
  if (how === "split") {
    const effect =
      "a resumed job copies each unfinished split again, and cannot tell if the source has changed";
    return pipelineNotices.resume_repeats_splits(
      `${from.name} does not give its rows in a fixed order: ${effect}.`,
    );
  }
  if (how === "row") return undefined;

  const cause = job.resumable ? `${from.name} has no fixed order` : `${to.name} is written in one piece`;
  const effect = "if it is interrupted, the same command starts over";
  return pipelineNotices.resume_starts_over(`This job cannot resume part-way, because ${cause}: ${effect}.`);
}
