import {
  type Job,
  linkedController,
  reportReject,
  type Task,
  type TaskWriter,
  throwIfAborted,
} from "@vecferry/core";
import type { Data, Schema } from "apache-arrow";
import type { Connection } from "../client/connection.ts";
import type { SinkConfig } from "../options.ts";
import { layoutColumns } from "../types/layout.ts";
import { constraintChecker } from "./check-constraints.ts";
import { batchEncoder } from "./encode-batch.ts";
import { type Insert, InsertCutter } from "./insert-cutter.ts";
import { stateOf } from "./job-state.ts";
import { idReader } from "./row-ids.ts";
import { insertSender } from "./send-insert.ts";
import { ChangeCounter } from "./target-notices.ts";

export function openTask(
  connection: Connection,
  config: SinkConfig,
  job: Job,
  task: Task,
  changes = new ChangeCounter(),
): TaskWriter {
  const state = stateOf(job);
  const options = { ...config, onChange: changes.onChange };
  const columns = layoutColumns(state.layout, options);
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
    onNotice: task.onNotice,
  });

  const checkConstraints =
    state.constraints && constraintChecker(connection, state.constraints, columns, signal);
  const idPositions =
    task.onId && job.idColumns?.map((id) => columns.findIndex(({ field }) => field.name === id));

  let seen = task.offset ?? 0;
  let written = 0;
  let sent = 0;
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

      sent += insert.rows;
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
    get sent() {
      return sent;
    },

    async write(batch) {
      throwIfFailed();
      if (batch.numRows === 0) return;
      if (encoder?.schema !== batch.schema)
        encoder = {
          schema: batch.schema,
          encode: batchEncoder(batch.schema, columns, options, state.vectorRules),
        };

      const encoded = encoder.encode(batch);
      await checkConstraints?.(encoded);
      changes.report(task.onNotice);

      const values = [
        ...encoded.columns,
        encoded.marks,
        ...encoded.defaults.filter((flags) => flags !== undefined),
      ];
      const readId = idPositions && idReader(idPositions.map((at) => values[at] as Data));
      const add = (first: number, last: number) => {
        for (let row = first; readId && row < last; row++) task.onId?.(readId(row));
        return dispatch(cutter.add(values, first, last, seen));
      };

      let start = 0;
      for (const reject of encoded.rejects()) {
        await add(start, reject.row);
        await reportReject({ ...reject, row: seen + reject.row + 1 }, task.onReject);
        start = reject.row + 1;
      }
      await add(start, batch.numRows);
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
