import { Schema, type Table } from "apache-arrow";
import { batchesOf, type RowInput } from "../contract/row-input.ts";
import { SAMPLE_ROWS, sampleOf } from "../contract/sample-rows.ts";
import type { Sink } from "../contract/sink.ts";
import { restField } from "../schema/field-kind.ts";
import { inferSchema } from "../schema/infer-schema.ts";
import { untilAborted } from "../until-aborted.ts";
import { isRecord, type Row } from "../values/value.ts";
import { VecferryError } from "../vecferry-error.ts";
import { InputReader } from "./input-reader.ts";
import { RowBatcher, type RowLayout } from "./row-batcher.ts";
import { SingleTaskJob, type WriteJobOptions, type WriteResult } from "./single-task-job.ts";

export interface WriteRowsOptions extends Omit<WriteJobOptions, "sample" | "distributed" | "onConfirmed"> {
  /** By default it is that of Arrow input, or inferred from the rows. A row that does not fit is a reject. */
  schema?: Schema;
  /** How many rows of a stream decide the schema; 10,000 by default. All the rows of an array do. */
  sampleRows?: number;
  /** Chooses the columns in place of the default. It gets the first items, of which the last may be Arrow data. */
  layout?: (first: readonly object[]) => RowLayout | Promise<RowLayout>;
  /**
   * The sink's tasks have `add`, so objects and batches go to them as they are. For plain objects, `begin` gets a
   * schema that has only a rest column.
   */
  direct?: boolean;
  /** Called as the target confirms rows. */
  onProgress?: (progress: { written: number; rejected: number }) => void;
  /** Gives a sentence for the end of an error's message, from the number of rows that stay in the target. */
  describeWritten?: (written: number) => string | undefined;
}

/** Writes plain objects or Arrow data into any sink, as one job. */
export async function writeRows(
  sink: Sink,
  rows: RowInput,
  options: WriteRowsOptions = {},
): Promise<WriteResult> {
  const { signal, onProgress } = options;
  const onConfirmed = () => onProgress?.({ written: job.written, rejected: job.rejected });
  const job: SingleTaskJob = new SingleTaskJob(sink, { ...options, onConfirmed });
  const input = new InputReader(rows, signal);

  try {
    const first = await untilAborted(input.peek(itemsToPeek(sink, input, options)), signal);
    const layout = (await options.layout?.(first)) ?? defaultLayout(sink, first, options);
    const sample = sampleFrom(first);

    return await job.run(layout.schema, sample, () =>
      untilAborted(feed(job, input, layout, options), signal),
    );
  } catch (error) {
    throw error instanceof VecferryError ? withOutcome(error, job, options) : error;
  } finally {
    // An input that never yields again must not keep an aborted job waiting.
    await untilAborted(input.close(), signal).catch(() => {});
  }
}

function itemsToPeek(sink: Sink, input: InputReader, options: WriteRowsOptions): number {
  const { schema, layout, direct, sampleRows = 10_000 } = options;
  const infers = !schema && !direct && (layout !== undefined || !sink.schemaless);

  if (input.isArray) return infers ? Infinity : SAMPLE_ROWS;
  return infers ? sampleRows : 1;
}

function defaultLayout(
  sink: Sink,
  first: readonly object[],
  { schema, direct }: WriteRowsOptions,
): RowLayout {
  if (schema) return { schema };
  if (batchesOf(first[0])) return { schema: (first[0] as Table).schema };
  if (direct || sink.schemaless) return { schema: new Schema([restField()]) };
  return { schema: inferSchema(first.flatMap((item) => (batchesOf(item) ? sampleFrom([item]) : [item]))) };
}

function sampleFrom(first: readonly object[]): Row[] {
  const batches = batchesOf(first[0]);
  if (batches) return sampleOf(batches.find((batch) => batch.numRows > 0));
  return first.slice(0, SAMPLE_ROWS).filter((item) => isRecord(item) && !batchesOf(item)) as Row[];
}

async function feed(job: SingleTaskJob, input: InputReader, layout: RowLayout, options: WriteRowsOptions) {
  const batching = { schemaIsGiven: options.schema !== undefined, copiesArrays: !input.isArray };
  const batcher = options.direct ? undefined : new RowBatcher(job, layout, batching);
  const target = batcher ?? job;

  const writeAll = async (batches: NonNullable<ReturnType<typeof batchesOf>>) => {
    for (const batch of batches) await target.write(batch);
  };
  await input.giveTo((item) => {
    const batches = batchesOf(item);
    return batches ? writeAll(batches) : target.add(item);
  });
  await batcher?.flush();
}

/** Adds to an error what the job has left behind. */
function withOutcome(error: VecferryError, run: SingleTaskJob, options: WriteRowsOptions): VecferryError {
  const { job, cleanUpError, log } = run;
  if (!job) return error;

  const written = job.guarantee === "atomic" ? 0 : Math.max(run.written, error.written ?? 0);
  const sentences = [
    options.describeWritten?.(written),
    cleanUpError instanceof Error && `Cleaning up failed too: ${cleanUpError.message}`,
  ].filter(Boolean);

  const own = sentences.length > 0 ? error.message.replace(/(?<![.?!])$/, ".") : error.message;
  return error.amend([own, ...sentences].join(" "), { written, notices: log.notices() });
}
