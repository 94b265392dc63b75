import { optionError, type Plan, type ScanRequest } from "@vecferry/core";
import { type Checkpoint, readCheckpoint } from "./checkpoint/checkpoint-file.ts";
import { checkSameJob, inputDigest, newRecord, recordToGoOnWith } from "./checkpoint/resume.ts";
import type { JobNotices } from "./job-notices.ts";
import { namesFile } from "./names-file.ts";
import type { CopySettings } from "./options.ts";
import { planRequest } from "./read/plan-request.ts";
import { SourceCount } from "./source-count.ts";

/** A copy whose source is planned, and whose target is still untouched by this run. */
export interface PlannedCopy {
  request: ScanRequest;
  plan: Plan;
  sourceCount: SourceCount;
  /** That of an earlier run, or a new one. */
  record: Checkpoint;
}

/** Counts and plans the source, and settles whether the job starts anew or goes on from its checkpoint. */
export async function planCopy(
  settings: CopySettings,
  notices: JobNotices,
  signal: AbortSignal,
): Promise<PlannedCopy> {
  const { from, to, checkpoint } = settings;

  const planWith = async (request: ScanRequest) => {
    const sourceCount = new SourceCount(from, request);
    await sourceCount.start();
    return { request, sourceCount, plan: await from.plan(request) };
  };

  let planned = await planWith({ ...planRequest({ ...settings, signal }), onNotice: notices.aboutJob });
  if (namesFile([from.name, planned.plan.splits], to.name)) {
    throw optionError(`${to.name} is both read and written by this copy. Write to another name.`);
  }

  const fresh = { ...newRecord(settings, planned.plan), sourceCount: planned.sourceCount.before };
  const saved = checkpoint === undefined ? undefined : await readCheckpoint(checkpoint);
  if (!saved) return { ...planned, record: fresh };
  checkSameJob(settings, saved);

  // A job that an earlier release began goes on with the rows that it asked for then.
  if (saved.job && saved.columns === undefined && saved.input !== fresh.input) {
    const earlierRequest = { ...planned.request, wantsVectors: undefined, forCopy: undefined, onNotice() {} };
    const earlier = await planWith(earlierRequest);
    if (inputDigest(earlier.plan) === saved.input) planned = earlier;
  }

  const record = await recordToGoOnWith(
    settings,
    planned.plan,
    { saved, fresh },
    { signal, onNotice: notices.aboutJob },
  );
  if (record === saved) {
    notices.restore(saved);
    planned.sourceCount.before = saved.sourceCount ?? planned.sourceCount.before;
  }
  return { ...planned, record };
}
