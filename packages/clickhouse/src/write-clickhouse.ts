import {
  batchesOf,
  createBatchBuilder,
  inputItems,
  type Reject,
  type Row,
  type RowInput,
  reportReject,
  throwIfAborted,
  toReject,
  VecferryError,
  writeJob,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { findTable } from "./catalog/describe-table.ts";
import { Connection } from "./client/connection.ts";
import {
  parseWithSettings,
  tableRef,
  type WriteOptions,
  type WriteProgress,
  writeOptionsSchema,
} from "./options.ts";
import { createSink } from "./sink.ts";
import { hasDefinition } from "./write/begin-job.ts";
import { type RowShape, rowShape } from "./write/row-shape.ts";

/** A stream cannot be read twice, so its columns are those of its first rows. */
const SAMPLE_ROWS = 10_000;

/** Writes plain objects or Arrow data to a table, as one job. */
export async function writeClickHouse(rows: RowInput, options: WriteOptions): Promise<WriteProgress> {
  const config = parseWithSettings(writeOptionsSchema, options);
  const { mode, signal, on_reject, on_progress, on_warning } = config;
  const connection = new Connection(config);
  const items = iterate(inputItems(rows));
  const progress = { written: 0, rejected: 0 };

  const reject = async (bad: Reject) => {
    await reportReject(bad, on_reject);
    progress.rejected++;
  };

  try {
    const table = await findTable(connection, await connection.qualify(tableRef(config)));
    const sample: object[] = [];
    const wanted = config.schema ? 0 : Array.isArray(rows) ? Infinity : SAMPLE_ROWS;
    while (sample.length < wanted && !batchesOf(sample.at(-1))) {
      const { done, value } = await items.next();
      if (done) break;
      sample.push(value);
    }

    const kept = mode === "overwrite" && hasDefinition(config) ? undefined : table;
    const shape = config.schema ? { schema: config.schema } : rowShape(sample, kept, config);

    // The sink numbers only the rows that reach it.
    const dropped: number[] = [];
    const renumber = (row: number) =>
      dropped.reduce((number, gone) => (gone <= number ? number + 1 : number), row);
    const batches = toBatches(replay(sample, items), shape, signal, async (bad) => {
      await reject(bad);
      dropped.push(bad.row);
    });

    await writeJob(createSink(connection, config), shape.schema, batches, {
      mode,
      signal,
      onWarning: on_warning ?? ((message) => process.emitWarning(message, "VecferryWarning")),
      onReject: (bad) => reject({ ...bad, row: renumber(bad.row) }),
      onConfirmed({ written }) {
        progress.written = written;
        on_progress?.({ ...progress });
      },
    });
    return progress;
  } catch (error) {
    if (!(error instanceof VecferryError)) throw error;

    const written = mode === "append" ? progress.written : 0;
    const sentence =
      written > 0
        ? `${error.message.replace(/\.?$/, ".")} At least ${written} rows were written.`
        : error.message;
    throw error.amend(sentence, { written });
  } finally {
    await items.return(undefined);
  }
}

async function* iterate(items: Iterable<object> | AsyncIterable<object>): AsyncGenerator<object> {
  yield* items;
}

async function* replay(sample: object[], rest: AsyncIterable<object>): AsyncGenerator<object> {
  yield* sample.splice(0);
  yield* rest;
}

async function* toBatches(
  items: AsyncIterable<object>,
  { schema, conform }: RowShape,
  signal: AbortSignal | undefined,
  onReject: (reject: Reject) => Promise<void>,
): AsyncGenerator<RecordBatch> {
  const builder = createBatchBuilder(schema);
  let number = 0;

  for await (const item of items) {
    throwIfAborted(signal);
    const batches = batchesOf(item);

    if (batches) {
      if (builder.rows > 0) yield builder.flush();
      for (const batch of batches) number += batch.numRows;
      yield* batches;
      continue;
    }

    number++;
    try {
      builder.add(conform ? conform(item) : item);
    } catch (error) {
      await onReject(toReject(error, number, item as Row));
    }
    if (builder.full) yield builder.flush();
  }
  if (builder.rows > 0) yield builder.flush();
}
