import {
  IdCounter,
  type Job,
  type NoticeHandler,
  NoticeLog,
  refuseEmptyOverwrite,
  settleMerged,
} from "@vecferry/core";
import { openFormat } from "../formats/open-format.ts";
import { commonOptions } from "../formats/options-for.ts";
import { sparkNotices } from "../notices.ts";
import { unpack } from "../worker/opaque.ts";
import type { Command } from "../worker/protocol.ts";
import { openRejectsSink } from "./rejects-folder.ts";
import { openJobSink, type TaskOutcome, type WriteJob } from "./write-job.ts";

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
  refuseEmptyOverwrite(begun.mode, { written, rejected });
  await reportMerged(begun.job, outcomes, written, onNotice);

  const results = outcomes.map(({ result }) => result);
  await (await openJobSink(format, begun)).commit(begun.job, results, { signal, onNotice });
  return { written, rejected };
};

/** Reports the rows that gave way to another with the same id, if every task could send its ids. */
async function reportMerged(job: Job, outcomes: TaskOutcome[], written: number, onNotice: NoticeHandler) {
  if (!job.idColumns || outcomes.some(({ ids }) => ids === undefined)) return;

  const counter = new IdCounter();
  try {
    for (const [task, { ids = [] }] of outcomes.entries()) counter.add(task, ids);
    settleMerged(job, await counter.finish(), { written, uncounted: 0 }, onNotice);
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
