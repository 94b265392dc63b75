import { type NoticeHandler, refuseEmptyOverwrite, rowsText } from "@vecferry/core";
import type { SplitResult } from "./engine.ts";
import type { JobRejects } from "./job-rejects.ts";
import { pipelineNotices } from "./notices.ts";
import type { CopySettings } from "./options.ts";
import type { SourceCount } from "./source-count.ts";

interface BalanceChecks {
  rejects: JobRejects;
  sourceCount: SourceCount;
  onNotice: NoticeHandler;
}

/** Checks the counts of all splits against the job's limits and the source's own count. */
export async function checkBalance(
  { mode, transform }: CopySettings,
  results: readonly SplitResult[],
  { rejects, sourceCount, onNotice }: BalanceChecks,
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
  refuseEmptyOverwrite(mode, { written, rejected });

  // An engine that was written before there was a balance hands back only the rows written.
  if (results.some((result) => result.taken === undefined))
    return sourceCount.check({ taken: written, unreadable }, onNotice);
  await sourceCount.check({ taken, unreadable }, onNotice);

  const returned = written + rejected + sum("skipped") - unreadable;
  if (transform && returned !== taken) {
    const message = `The transform was given ${rowsText(taken)} and returned ${rowsText(returned)}.`;
    onNotice(pipelineNotices.transform_changed_count(message, Math.abs(returned - taken)));
  }
}
