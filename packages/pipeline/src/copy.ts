import { resolve } from "node:path";
import {
  abortedError,
  type Guarantee,
  linkedController,
  type Notice,
  NoticeLog,
  optionError,
  type Plan,
  parseOptions,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import { aftermath } from "./aftermath.ts";
import type { Checkpoint } from "./checkpoint-file.ts";
import { CopyRun } from "./copy-run.ts";
import { namesFile } from "./names-file.ts";
import { type CopyOptions, type CopySettings, copyOptionsSchema } from "./options.ts";
import { planRequest } from "./plan-request.ts";
import { earlierRecord, newRecord, resumption } from "./resume.ts";
import type { Verification } from "./verification.ts";
import { prepareVerify, verifyCopy } from "./verify-copy.ts";

/** The counts are those of the whole job, earlier runs included. */
export interface CopyResult {
  /** Always `written` plus `rejected`. */
  read: number;
  written: number;
  rejected: number;
  /** Of `written`, the rows that gave way to another row of this job with the same id. */
  merged: number;
  notices: Notice[];
  /** Of `written`, the rows that earlier runs had confirmed. */
  resumed: number;
  /** `skipped`: the mode is `ignore` and the target exists. `already_finished`: so the checkpoint says. */
  status: "finished" | "skipped" | "already_finished";
  guarantee: Guarantee;
  splits: number;
  seconds: number;
  /** The file that holds the rejected rows. */
  rejects?: string;
  verification?: Verification;
}

/** Copies the rows of a source to a sink. It resolves only when every row is stored or rejected. */
export async function copy(options: CopyOptions): Promise<CopyResult> {
  const settings = parseOptions(copyOptionsSchema, options);
  refuseConflicts(settings);

  throwIfAborted(settings.signal);
  const stop = linkedController([settings.signal]);
  try {
    return await runJob(settings, stop);
  } finally {
    stop.abort();
  }
}

function refuseConflicts(settings: CopySettings): void {
  const { engine, rejects, checkpoint, schema, transform } = settings;

  if (schema && !transform)
    throw optionError('Option "schema" describes the output of a transform; there is none.');

  const files = [settings.to.name, rejects, checkpoint].flatMap((path) => (path ? [resolve(path)] : []));
  if (new Set(files).size < files.length) {
    throw optionError("The target, the rejects and the checkpoint each need a file of their own.");
  }

  for (const name of ["limit", "transform", "rejects", "on_reject", "checkpoint"] as const) {
    if (engine && settings[name] !== undefined) {
      throw optionError(
        `"${name}" needs all rows to pass through one process, so it cannot run on ${engine.name}.`,
      );
    }
  }
}

async function runJob(settings: CopySettings, stop: AbortController): Promise<CopyResult> {
  const { from, to, engine } = settings;
  const { signal } = stop;
  const started = performance.now();

  await engine?.check?.({ signal });
  const log = new NoticeLog({ strict: settings.strict, onWarning: settings.on_warning });
  const plan = await from.plan({ ...planRequest({ ...settings, signal }), onNotice: log.report });
  if (namesFile([from.name, plan.splits], to.name)) {
    throw optionError(`${to.name} is both read and written by this copy. Write to another name.`);
  }

  const record = await recordFor(settings, plan);
  const run = new CopyRun(settings, plan, record, stop, log);
  if (settings.verify && !record.job) record.hadRows = await prepareVerify(settings, run.schema, signal);

  const [resumed, alreadyFinished] = [run.tally.sum.written, record.finished];
  const job = await run.run().catch((error) => {
    throw failure(signal.aborted ? abortedError(signal) : error, settings, run, record);
  });

  const { written, rejected } = run.tally.sum;
  const result: CopyResult = {
    read: written + rejected,
    written,
    rejected,
    merged: 0,
    notices: log.notices(),
    resumed,
    status: job.skip ? "skipped" : alreadyFinished ? "already_finished" : "finished",
    guarantee: job.guarantee,
    splits: record.splits.length,
    seconds: (performance.now() - started) / 1000,
    rejects: rejected > 0 ? (run.rejects?.path ?? record.rejects?.path) : undefined,
  };
  if (job.skip) return result;

  const hadRows = record.hadRows ?? settings.mode === "append";
  return {
    ...result,
    verification: await verifyCopy(settings, { written, rejected, schema: run.schema, hadRows }),
  };
}

/** The record to go on with: that of an earlier run, or a new one. */
async function recordFor(settings: CopySettings, plan: Plan): Promise<Checkpoint> {
  const fresh = newRecord(settings, plan);
  const saved =
    settings.checkpoint === undefined ? undefined : await earlierRecord(settings.checkpoint, fresh);
  if (!saved) return fresh;

  if (!saved.job) {
    if (settings.mode !== "ignore") return { ...fresh, jobId: saved.jobId };
    const problem = `An earlier run stopped as it began, and may have left ${saved.to} empty, which mode ignore would keep.`;
    throw new VecferryError("mismatch", `${problem} Check it, and delete ${settings.checkpoint}.`);
  }

  const onlyCommitLeft = saved.states.every((state) => state?.result);
  if (onlyCommitLeft || resumption(settings, plan, saved.job) !== "restart") return saved;

  await settings.to.abort(saved.job);
  return fresh;
}

/** Adds to an error what the job has left behind, and how to go on. */
function failure(cause: unknown, settings: CopySettings, run: CopyRun, { job }: Checkpoint): VecferryError {
  const error = VecferryError.from(cause);
  if (!job) return error;

  const { resumable, committing } = run;
  const written = job.guarantee !== "atomic" || resumable ? run.tally.sum.written : 0;
  const outcome = aftermath(settings, { job, written, resumable, committing });
  return error.amend(`${error.message.replace(/(?<![.?])$/, ".")} ${outcome}`, { written });
}
