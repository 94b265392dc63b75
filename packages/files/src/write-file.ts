import {
  type BatchBuilder,
  batchesOf,
  castBatch,
  createBatchBuilder,
  inferSchema,
  inputItems,
  option,
  parseOptions,
  type RejectHandler,
  type Row,
  type RowInput,
  reportReject,
  restField,
  toReject,
  WRITE_MODES,
  writeJob,
} from "@vecferry/core";
import { type RecordBatch, Schema, type Table } from "apache-arrow";
import { z } from "zod";
import { sinkOptionsSchema } from "./options.ts";
import { fileSink } from "./sink.ts";

const optionsSchema = z.object({
  ...sinkOptionsSchema.omit({ path: true }).shape,
  /** What to do when the target exists; `error` by default. */
  mode: option.oneOf(WRITE_MODES).optional(),
  /** By default it is inferred: over all the rows of an array, and over the first `sample_rows` of a stream. */
  schema: option.schema().optional(),
  sample_rows: option.integer(1).default(10_000),
  on_reject: option.callback<RejectHandler>().optional(),
  signal: option.signal().optional(),
});

export type WriteFileOptions = z.input<typeof optionsSchema>;

/** Writes plain objects or Arrow data to a file or a folder. */
export async function writeFile(
  path: string,
  rows: RowInput,
  options: WriteFileOptions = {},
): Promise<{ written: number }> {
  const {
    mode,
    schema: given,
    sample_rows,
    on_reject,
    signal,
    ...own
  } = parseOptions(optionsSchema, options);
  const sink = fileSink({ ...own, path });
  const items = (async function* () {
    yield* inputItems(rows);
  })();

  try {
    const wanted = given || sink.schemaless ? 1 : Array.isArray(rows) ? Infinity : sample_rows;
    const first: object[] = [];
    while (first.length < wanted && !batchesOf(first[0])) {
      const next = await items.next();
      if (next.done) break;
      first.push(next.value);
    }

    const ofArrow = batchesOf(first[0]) && (first[0] as Table).schema;
    const schema = given ?? ofArrow ?? (sink.schemaless ? new Schema([restField()]) : inferSchema(first));
    const batches = toBatches([first, items], schema, on_reject);
    return await writeJob(sink, schema, batches, { mode, signal, onReject: on_reject });
  } finally {
    await items.return();
  }
}

async function* toBatches(
  sequences: (Iterable<object> | AsyncIterable<object>)[],
  schema: Schema,
  onReject: RejectHandler | undefined,
): AsyncGenerator<RecordBatch> {
  // It is made late, because Arrow input may have types that cannot be built from objects.
  let builder: BatchBuilder | undefined;
  let rows = 0;

  for (const sequence of sequences) {
    for await (const item of sequence) {
      const batches = batchesOf(item);
      if (builder?.full || (batches && builder?.rows)) yield builder.flush();

      for (const batch of batches ?? []) {
        yield castBatch(batch, schema, rows + 1);
        rows += batch.numRows;
      }
      if (batches) continue;

      builder ??= createBatchBuilder(schema);
      rows++;
      try {
        builder.add(item);
      } catch (error) {
        await reportReject(toReject(error, rows, item as Row), onReject);
      }
    }
  }
  if (builder?.rows) yield builder.flush();
}
