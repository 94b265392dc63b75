import { checkEmptyOverwrite, type Job, type NoticeHandler, rowsText } from "@vecferry/core";
import type { SplitResult } from "./engine.ts";
import type { JobRejects } from "./job-rejects.ts";
import { pipelineNotices } from "./notices.ts";
import type { CopySettings } from "./options.ts";
import type { SourceCount } from "./source-count.ts";

interface BalanceChecks {
  job: Job;
  rejects: JobRejects;
  sourceCount: SourceCount;
  signal: AbortSignal;
  onNotice: NoticeHandler;
}

/** Checks the counts of all splits against the job's limits and the source's own count. */
export async function checkBalance(
  { to, mode, transform }: CopySettings,
  results: readonly SplitResult[],
  { job, rejects, sourceCount, signal, onNotice }: BalanceChecks,
): Promise<void> {
  const sum = (key: "written" | "rejected" | "skipped" | "taken" | "unreadable") =>
    results.reduce((total, result) => total + (result[key] ?? 0), 0);
  const [written, rejected, taken, unreadable] = [
    sum("written"),
    sum("rejected"),
    sum("taken"),
    sum("unreadable"),
  ];

  rejects.check(rejected, written + rejected);

  // An engine that was written before there was a balance hands back only the rows written.
  const knowsTaken = results.every((result) => result.taken !== undefined);
  await sourceCount.check({ taken: knowsTaken ? taken : written, unreadable }, onNotice);
  await checkEmptyOverwrite(to, job, { mode, written, rejected }, { signal, onNotice });

  const returned = written + rejected + sum("skipped") - unreadable;
  if (transform && knowsTaken && returned !== taken) {
    const message = `The transform was given ${rowsText(taken)} and returned ${rowsText(returned)}.`;
    onNotice(pipelineNotices.transform_changed_count(message, Math.abs(returned - taken)));
  }
}
