import {
  checkEmptyOverwrite,
  IdCounter,
  type Job,
  type NoticeHandler,
  NoticeLog,
  settleMerged,
} from "@vecferry/core";
import { openFormat } from "../formats/open-format.ts";
import { commonOptions } from "../formats/options-for.ts";
import { sparkNotices } from "../notices.ts";
import { unpack } from "../worker/opaque.ts";
import type { Command } from "../worker/protocol.ts";
import { openRejectsSink } from "./rejects-folder.ts";
import { MOST_IDS, openJobSink, type TaskOutcome, type WriteJob } from "./write-job.ts";

/** Publishes what the accepted attempts wrote, and resolves with the job's balance. */
export const commit: Command<"commit"> = async (request, channel) => {
  const { signal } = channel;
  const begun = unpack<WriteJob>(request.job);
  const outcomes = request.outcomes.map((each) => unpack<TaskOutcome>(each));
  const format = await openFormat(request);
  const { strict, rejects: rejectsPath } = commonOptions(format);

  const written = outcomes.reduce((sum, { result }) => sum + result.written, 0);
  const rejected = outcomes.reduce((sum, outcome) => sum + outcome.rejected, 0);

  const log = new NoticeLog({ strict });
  const onNotice: NoticeHandler = (report) => {
    channel.onNotice(report);
    log.report(report);
  };

  // The rejects come first, so that they can be read even if they are why the job fails.
  if (begun.rejects && rejectsPath !== undefined) {
    const sink = await openRejectsSink(rejectsPath, request.folder);
    const parts = outcomes.flatMap(({ rejectsResult }) => rejectsResult ?? []);
    await (rejected > 0 ? sink.commit(begun.rejects, parts, { signal }) : sink.abort(begun.rejects));
    if (rejected > 0)
      onNotice(sparkNotices.spark_rows_rejected(`Rows were set aside in ${sink.name}.`, rejected));
  }

  for (const report of outcomes.flatMap(({ notices }) => notices)) onNotice(report);
  const sink = await openJobSink(format, begun);
  await checkEmptyOverwrite(sink, begun.job, { mode: begun.mode, written, rejected }, { signal, onNotice });
  await reportMerged(begun.job, outcomes, { written, strict }, onNotice);

  const results = outcomes.map(({ result }) => result);
  await sink.commit(begun.job, results, { signal, onNotice });
  return { written, rejected };
};

/** Reports the rows that gave way to another with the same id, or that they could not be counted. */
async function reportMerged(
  job: Job,
  outcomes: TaskOutcome[],
  { written, strict }: { written: number; strict: boolean },
  onNotice: NoticeHandler,
) {
  if (!job.idColumns) return;

  const counter = new IdCounter();
  try {
    let uncounted = 0;
    for (const [task, { ids, result }] of outcomes.entries()) {
      if (ids) counter.add(task, ids);
      else uncounted += result.written;
    }

    const count = await counter.finish();
    if (uncounted > 0 && !strict) {
      count.problem ??= `A task sends the driver at most ${MOST_IDS.toLocaleString("en-US")} ids, unless the option "strict" is set.`;
    }
    settleMerged(job, count, { written, uncounted }, onNotice);
  } finally {
    counter.close();
  }
}

export const abort: Command<"abort"> = async (request) => {
  const begun = unpack<WriteJob>(request.job);
  const format = await openFormat(request);
  const { rejects: rejectsPath = "" } = commonOptions(format);

  try {
    await (await openJobSink(format, begun)).abort(begun.job);
  } finally {
    if (begun.rejects) await (await openRejectsSink(rejectsPath, request.folder)).abort(begun.rejects);
  }
};
