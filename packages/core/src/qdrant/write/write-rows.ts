import type { RowInput } from "../../contract/row-input.ts";
import type { WriteResult } from "../../write/single-task-job.ts";
import { writeRows as writeToSink } from "../../write/write-rows.ts";
import { createQdrantSink } from "./sink.ts";
import { emitWarning, type Writer } from "./writer.ts";

/** @internal Writes rows as one job. Plain objects go straight to the codec, without a detour through Arrow. */
export async function writeRows(writer: Writer, rows: RowInput): Promise<WriteResult> {
  const { on_warning = emitWarning, ...options } = writer.options;
  const sink = createQdrantSink({ ...writer, options });

  // An open session keeps the one connection from closing between the job's steps.
  return writer.client.use(undefined, () =>
    writeToSink(sink, rows, {
      direct: true,
      signal: options.signal,
      strict: options.strict,
      onReject: options.on_reject,
      onWarning: on_warning,
      describeWritten: (written) => `${written} ${written === 1 ? "row was" : "rows were"} written.`,
    }),
  );
}
