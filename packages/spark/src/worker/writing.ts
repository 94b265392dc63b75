import { createHash } from "node:crypto";
import { readIpc } from "@vecferry/core";
import { openFormatSink } from "../formats/open-format.ts";
import { fromMarkedSchema, fromSparkBatch } from "./column-marks.ts";
import type { Command, Options } from "./protocol.ts";

export const begin: Command<"begin"> = async (request, { signal, warn }) => {
  const { schema, mode, streaming, options } = request;
  const sink = await openFormatSink(request, warn);
  const jobId = streaming && mode === "append" ? streamJobId(options) : undefined;

  return sink.begin(fromMarkedSchema(schema), mode, { jobId, distributed: true, signal, onWarning: warn });
};

/**
 * A micro-batch that is replayed after a restart must get the same generated ids, tokens and file names. The
 * driver is told neither the query nor the batch, so those are in each task's id, and the job's id stays the same.
 */
function streamJobId({ checkpointlocation, queryname }: Options): string {
  const stream = String(checkpointlocation ?? queryname);
  return createHash("sha256").update(stream).digest("hex").slice(0, 32);
}

export const write: Command<"write"> = async (request, { input, signal, warn }) => {
  const schema = fromMarkedSchema(request.schema);
  const sink = await openFormatSink(request, warn);
  const writer = await sink.open(request.job, { id: request.task, signal });

  try {
    let rows = 0;
    for await (const batch of await readIpc(input)) {
      await writer.write(fromSparkBatch(batch, schema, rows + 1));
      rows += batch.numRows;
    }
    return await writer.commit();
  } catch (error) {
    await writer.abort();
    throw error;
  }
};

export const commit: Command<"commit"> = async (request, { warn }) =>
  (await openFormatSink(request, warn)).commit(request.job, request.results);

export const abort: Command<"abort"> = async (request) => (await openFormatSink(request)).abort(request.job);
