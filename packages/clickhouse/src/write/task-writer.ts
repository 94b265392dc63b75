import {
  type Job,
  linkedController,
  reportReject,
  type Task,
  type TaskWriter,
  throwIfAborted,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { Connection } from "../client/connection.ts";
import type { SinkConfig } from "../options.ts";
import { layoutColumns } from "../types/layout.ts";
import { batchEncoder } from "./encode-batch.ts";
import { type Insert, InsertCutter } from "./insert-cutter.ts";
import { stateOf } from "./job-state.ts";
import { insertSender } from "./send-insert.ts";

export function openTask(connection: Connection, config: SinkConfig, job: Job, task: Task): TaskWriter {
  const state = stateOf(job);
  const columns = layoutColumns(state.layout, config);
  const concurrency = state.inOrder ? 1 : config.concurrency;

  const stop = linkedController([task.signal, config.signal]);
  const { signal } = stop;
  const tokenPrefix = JSON.stringify([job.id, task.id]);
  const send = insertSender({
    connection,
    state,
    columns,
    settings: config.insert_settings,
    tokenPrefix,
    signal,
  });

  let seen = task.offset ?? 0;
  let written = 0;
  let encoder: { schema: Schema; encode: ReturnType<typeof batchEncoder> } | undefined;
  let failure: { error: unknown } | undefined;
  const cutter = new InsertCutter(state.limits, seen);

  /** Each resolves, and never rejects, once its insert and all before it have ended. */
  const inFlight: Promise<void>[] = [];

  function throwIfFailed(): void {
    if (failure) throw failure.error;
    throwIfAborted(signal);
  }

  async function dispatch(inserts: Iterable<Insert>): Promise<void> {
    for (const insert of inserts) {
      if (inFlight.length >= concurrency) await inFlight.shift();
      throwIfFailed();

      const previous = inFlight.at(-1);
      const landed = send(insert, encoder?.schema as Schema).then(async () => {
        await previous;
        written += insert.rows;
        if (!failure) task.onConfirmed?.({ handled: insert.to, written });
      });
      inFlight.push(
        landed.catch(async (error: unknown) => {
          await previous;
          failure ??= { error };
        }),
      );
    }
  }

  return {
    async write(batch) {
      throwIfFailed();
      if (batch.numRows === 0) return;
      if (encoder?.schema !== batch.schema)
        encoder = { schema: batch.schema, encode: batchEncoder(batch.schema, columns, config) };

      const { columns: values, rejects } = encoder.encode(batch);
      let start = 0;
      for (const reject of rejects) {
        await dispatch(cutter.add(values, start, reject.row, seen));
        await reportReject({ ...reject, row: seen + reject.row + 1 }, task.onReject);
        start = reject.row + 1;
      }
      await dispatch(cutter.add(values, start, batch.numRows, seen));
      seen += batch.numRows;
    },

    async commit() {
      await dispatch(cutter.flush());
      await inFlight.at(-1);
      throwIfFailed();

      stop.abort();
      task.onConfirmed?.({ handled: seen, written });
      return { written };
    },

    async abort() {
      stop.abort();
      await inFlight.at(-1);
    },
  };
}
