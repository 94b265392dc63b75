import { createHash, randomUUID } from "node:crypto";
import { type Job, type Plan, stringifyJson, type Value, VecferryError } from "@vecferry/core";
import { type Checkpoint, readCheckpoint } from "./checkpoint-file.ts";
import type { CopySettings } from "./options.ts";

function digest(value: unknown): string {
  return createHash("sha256")
    .update(stringifyJson(value as Value, { nonFinite: true }))
    .digest("hex");
}

/** The record of a job that has not begun. */
export function newRecord(settings: CopySettings, plan: Plan): Checkpoint {
  const { from, to, mode, columns, filters, limit, transform, identity } = settings;

  return {
    from: from.name,
    to: to.name,
    identity: digest({ mode, columns, filters, limit, transform: transform !== undefined, identity }),
    input: digest([plan.fingerprint ?? null, plan.schema.fields.map(String)]),
    jobId: randomUUID(),
    splits: plan.splits,
    filters: plan.filters,
    states: plan.splits.map(() => null),
    finished: false,
  };
}

/** The record that an earlier run left at `path`, if any. One of another job or another input is refused. */
export async function earlierRecord(path: string, current: Checkpoint): Promise<Checkpoint | undefined> {
  const saved = await readCheckpoint(path);
  if (!saved) return undefined;

  const refuse = (problem: string, remedy: string) =>
    new VecferryError("mismatch", `The checkpoint ${path} ${problem}. ${remedy}`);

  if (saved.from !== current.from || saved.to !== current.to) {
    throw refuse(`belongs to another job, from ${saved.from} to ${saved.to}`, "Give this job its own file.");
  }
  if (saved.identity !== current.identity) {
    const remedy = "Run it with the options it had, or delete the checkpoint to start over.";
    throw refuse("belongs to another job: the same source and target, with other options", remedy);
  }
  if (saved.input !== current.input) {
    const remedy = "Delete the checkpoint to start over; use mode overwrite to drop the rows copied so far.";
    throw refuse(`cannot be resumed, because ${current.from} has changed since it was made`, remedy);
  }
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
export function resumptionWarning({ from, to }: CopySettings, job: Job, how: Resumption): string | undefined {
  if (how === "split") {
    const effect =
      "a resumed job copies each unfinished split again, and cannot tell if the source has changed";
    return `${from.name} does not give its rows in a fixed order: ${effect}.`;
  }
  if (how === "row") return undefined;

  const cause = job.resumable ? `${from.name} has no fixed order` : `${to.name} is written in one piece`;
  return `This job cannot resume part-way, because ${cause}: if it is interrupted, the same command starts over.`;
}
