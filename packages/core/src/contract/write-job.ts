import type { RecordBatch, Schema } from "apache-arrow";
import type { BeginOptions, Sink, Task, WriteMode } from "./sink.ts";

export interface WriteJobOptions extends BeginOptions, Pick<Task, "onReject" | "onConfirmed"> {
  mode?: WriteMode;
}

/** Runs a whole job of one task: begins, writes the batches and commits, or aborts at any failure. */
export async function writeJob(
  sink: Sink,
  schema: Schema,
  batches: Iterable<RecordBatch> | AsyncIterable<RecordBatch>,
  { mode, onReject, onConfirmed, ...options }: WriteJobOptions = {},
): Promise<{ written: number }> {
  const job = await sink.begin(schema, mode, options);
  if (job.skip) return { written: 0 };

  try {
    const writer = await sink.open(job, { id: "0", signal: options.signal, onReject, onConfirmed });
    try {
      for await (const batch of batches) await writer.write(batch);
      const result = await writer.commit();
      await sink.commit(job, [result]);
      return { written: result.written };
    } catch (error) {
      await writer.abort();
      throw error;
    }
  } catch (error) {
    // The first failure is the one to report.
    await sink.abort(job).catch(() => {});
    throw error;
  }
}
