import type { RecordBatch, Schema } from "apache-arrow";
import type { Sink } from "../contract/sink.ts";
import { SingleTaskJob, type WriteJobOptions, type WriteResult } from "./single-task-job.ts";

/** Runs a whole job of one task: begins, writes the batches and commits, or aborts at any failure. */
export async function writeJob(
  sink: Sink,
  schema: Schema,
  batches: Iterable<RecordBatch> | AsyncIterable<RecordBatch>,
  options: WriteJobOptions = {},
): Promise<WriteResult> {
  const job = new SingleTaskJob(sink, options);

  return job.run(schema, options.sample, async () => {
    for await (const batch of batches) await job.write(batch);
  });
}
