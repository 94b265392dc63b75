import { resolve } from "node:path";
import {
  abortedError,
  type Guarantee,
  linkedController,
  optionError,
  parseOptions,
  settleMode,
  throwIfAborted,
  VecferryError,
  type WriteResult,
} from "@vecferry/core";
import { CopyRun } from "./copy-run.ts";
import { failureAdvice } from "./failure-advice.ts";
import { JobNotices } from "./job-notices.ts";
import { type CopyOptions, type CopySettings, copyOptionsSchema } from "./options.ts";
import { planCopy } from "./plan-copy.ts";
import type { Verification } from "./verify/verification.ts";

/** The counts are those of the whole job, earlier runs included. */
export interface CopyResult extends WriteResult {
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
  const parsed = parseOptions(copyOptionsSchema, options);
  const settings = { ...parsed, mode: settleMode(parsed.to, parsed.mode) };
  refuseConflicts(settings);

  throwIfAborted(settings.signal);
  const stop = linkedController([settings.signal]);
  const notices = new JobNotices(settings);
  try {
    return await runJob(settings, notices, stop);
  } catch (error) {
    throw error instanceof VecferryError
      ? error.amend(error.message, { notices: notices.log.notices() })
      : error;
  } finally {
    stop.abort();
  }
}

function refuseConflicts(settings: CopySettings): void {
  const { engine, rejects, checkpoint, schema, transform } = settings;

  if (schema && !transform)
    throw optionError('Option "schema" describes the output of a transform; there is none.');

  const paths = [settings.to.name, rejects, checkpoint, checkpoint && `${checkpoint}.ids`];
  const files = paths.flatMap((path) => (path ? [resolve(path)] : []));
  if (new Set(files).size < files.length) {
    throw optionError("The target, the rejects and the checkpoint each need a file of their own.");
  }

  for (const name of ["limit", "transform", "rejects", "on_reject", "checkpoint"] as const) {
    if (name === "transform" && engine?.hasTransform) continue;
    if (engine && settings[name] !== undefined) {
      throw optionError(
        `"${name}" needs all rows to pass through one process, so it cannot run on ${engine.name}.`,
      );
    }
  }
}

async function runJob(
  settings: CopySettings,
  notices: JobNotices,
  stop: AbortController,
): Promise<CopyResult> {
  const { signal } = stop;
  const started = performance.now();

  await settings.engine?.check?.({ signal });
  const planned = await planCopy(settings, notices, signal);
  const { record } = planned;
  const run = new CopyRun(settings, planned, notices, stop);

  const [resumed, alreadyFinished] = [run.rows.counts.sum.written, record.finished];
  const job = await run.run().catch((error) => {
    throw withAdvice(signal.aborted ? abortedError(signal) : error, settings, run);
  });
  const seconds = (performance.now() - started) / 1000;

  const { written, rejected } = job.skip ? { written: 0, rejected: 0 } : run.rows.counts.sum;
  const verification = job.skip ? undefined : await run.verification(job);
  return {
    read: written + rejected,
    written,
    rejected,
    merged: run.merged,
    resumed,
    status: job.skip ? "skipped" : alreadyFinished ? "already_finished" : "finished",
    guarantee: job.guarantee,
    splits: record.splits.length,
    seconds,
    rejects: rejected > 0 ? (run.rows.rejectsFile?.path ?? record.rejects?.path) : undefined,
    notices: notices.log.notices(),
    verification,
  };
}

/** Adds to an error what the job has left behind, and how to go on. */
function withAdvice(cause: unknown, settings: CopySettings, run: CopyRun): VecferryError {
  const error = VecferryError.from(cause);
  const state = run.stateAtFailure();
  if (!state) return error;

  const advice = failureAdvice(settings, state);
  return error.amend(`${error.message.replace(/(?<![.?])$/, ".")} ${advice}`, { written: state.written });
}
