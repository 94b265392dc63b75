import type { Schema } from "apache-arrow";
import { batchesOf, inputItems, type RowInput } from "../../contract/row-input.ts";
import type { Job } from "../../contract/sink.ts";
import { isRecord, type Row } from "../../values/value.ts";
import { abortedError, VecferryError } from "../../vecferry-error.ts";
import { abortJob, beginJob, commitJob } from "./job.ts";
import { resolveMapping } from "./mapping.ts";
import type { WriteProgress } from "./options.ts";
import { PointTask, type Tally } from "./point-task.ts";
import { unwrap } from "./to-vector.ts";
import type { Writer } from "./wire.ts";

/** Writes rows as one job. Plain objects go straight to the codec, without a detour through Arrow. */
export async function writeRows(writer: Writer, input: RowInput): Promise<WriteProgress> {
  const { client, options } = writer;
  const tally: Tally = { written: 0, rejected: 0 };
  const items = inputItems(input);
  resolveMapping(writer);

  const session = client.open();
  let job: Job | undefined;
  let task: PointTask | undefined;

  // The job begins at the first item, whose schema may describe the collection to create.
  const begin = async (item?: object) => {
    const schema = batchesOf(item) && (item as { schema: Schema }).schema;
    job = await beginJob(writer, session.api, schema, options.mode ?? "append", {});
    task = job.skip ? undefined : await PointTask.open(writer, job, { id: "0" }, tally);
  };

  const take = (item: object): Promise<unknown> | undefined => {
    if (!job) return begin(item).then(() => take(item));

    const batches = batchesOf(item);
    if (!batches) return task?.add((isRecord(item) ? item : unwrap(item)) as Row);
    return (async () => {
      for (const batch of batches) await task?.write(batch);
    })();
  };

  const pump = async () => {
    if (Symbol.asyncIterator in items) {
      for await (const item of items) {
        const waiting = take(item);
        if (waiting) await waiting;
        if (job?.skip) return;
      }
    } else {
      for (const item of items) {
        const waiting = take(item);
        if (waiting) await waiting;
        if (job?.skip) return;
      }
    }
    if (!job) await begin();
  };

  try {
    await untilAborted(pump(), session.signal);
    if (job && task) {
      await task.commit();
      await commitJob(writer, session.api, job, tally);
    }
    return { written: tally.written, rejected: tally.rejected };
  } catch (cause) {
    // Requests under way are left to end, so that the count is true.
    await task?.guard(Promise.reject(cause)).catch(() => {});
    await task?.abort();

    const begun = job;
    const cleanUp = begun && client.cleanUp(({ api }) => abortJob(writer, api, begun, tally.threshold));
    const leftover = await cleanUp?.catch((error: Error) => ` Cleaning up failed too: ${error.message}`);
    if (!(cause instanceof VecferryError) || !begun) throw cause;

    const written = begun.guarantee === "atomic" ? 0 : tally.written;
    const sentence = `${cause.message.replace(/[.!?]?$/, (end) => end || ".")} ${written} ${written === 1 ? "row was" : "rows were"} written.`;
    throw cause.amend(sentence + (leftover ?? ""), { written });
  } finally {
    session.end();
  }
}

/** An input that never yields again must not keep an aborted job waiting. */
function untilAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(abortedError(signal)));
    work.then(resolve, reject);
  });
}
