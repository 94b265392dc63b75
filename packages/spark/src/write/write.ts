import {
  checkTaskBalance,
  decodeSchema,
  IdRecorder,
  NoticeLog,
  type PackedIds,
  readIpc,
  throwIfAborted,
} from "@vecferry/core";
import { openFormat } from "../formats/open-format.ts";
import { commonOptions } from "../formats/options-for.ts";
import { sparkNotices } from "../notices.ts";
import { fromSparkBatch } from "../schema/from-spark-batch.ts";
import { trailChecker } from "../schema/json-trail.ts";
import { pack, unpack } from "../worker/opaque.ts";
import type { Command } from "../worker/protocol.ts";
import { fitBatch, fitSchema } from "./fitting.ts";
import { openRejectsSink, RejectsPart } from "./rejects-folder.ts";
import { MOST_IDS, openJobSink, type TaskOutcome, type WriteJob } from "./write-job.ts";

/** Writes one task's rows. The sink's task commits only if the input is whole. */
export const write: Command<"write"> = async (request, { input, signal }) => {
  const begun = unpack<WriteJob>(request.job);
  const format = await openFormat(request);
  const { strict, rejects: rejectsPath } = commonOptions(format);
  const sink = await openJobSink(format, begun);

  const schema = decodeSchema(begun.schema);
  const fitted = fitSchema(schema, begun.fitting);
  const checkJson = request.trail && !begun.trustsJson ? trailChecker(schema, request.trail) : undefined;

  const log = new NoticeLog({ strict });
  if (request.unconfirmed) {
    const message =
      "On this PySpark a failed task may leave rows that its next attempt doubles; use the jar.";
    log.report(sparkNotices.spark_input_unconfirmed(message));
  }

  const task = { id: request.task, signal };
  const rejects =
    begun.rejects &&
    new RejectsPart(await openRejectsSink(rejectsPath ?? "", request.folder), begun.rejects, task);

  let ids: PackedIds | undefined = begun.job.idColumns && [];
  const recorder = new IdRecorder((packed) => {
    ids?.push(...packed);
    if (!strict && ids && ids.length > MOST_IDS) ids = undefined;
  });
  const onId: typeof recorder.record = (id) => ids && recorder.record(id);

  const writer = await sink.open(begun.job, { ...task, onId, onNotice: log.report, onReject: rejects?.add });
  try {
    let sent = 0;
    for await (const batch of await readIpc(input)) {
      checkJson?.(batch);
      await writer.write(fitBatch(fromSparkBatch(batch, schema, sent + 1), fitted, begun.fitting));
      sent += batch.numRows;
    }

    throwIfAborted(signal);
    const result = await writer.commit();
    const { written } = result;
    const rejected = rejects?.count ?? 0;
    checkTaskBalance(sink, { ...result, sent, rejected });
    log.throwIfRefused();

    recorder.flush();
    const outcome: TaskOutcome = {
      result,
      rejected,
      rejectsResult: await rejects?.commit(),
      notices: log.reports(),
      ids: recorder.count === written ? ids : undefined,
    };
    return { written, rejected, outcome: pack(outcome) };
  } catch (error) {
    await writer.abort();
    await rejects?.abort();
    throw error;
  }
};
