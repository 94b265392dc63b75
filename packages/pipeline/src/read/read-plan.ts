import type { NoticeHandler, Reject, Split } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { readSplit } from "./read-split.ts";
import type { RowReading } from "./row-reading.ts";
import type { RejectStage } from "./split-state.ts";
import { SplitTracker } from "./split-tracker.ts";

export interface PlanBatch {
  batch: RecordBatch;
  split: Split;
  /** The number in its split of the row at an index of the batch. It is valid until the next batch is asked for. */
  sourceRow(index: number): number;
}

export interface ReadPlanHandlers {
  /** Receives rows that cannot be read, reshaped or transformed, numbered as rows of their split. */
  onReject(reject: Reject, split: Split, stage: RejectStage): unknown;
  onNotice?: NoticeHandler;
  /** Called after each split with the number of its rows that passed the filters and the limit. */
  onSplitEnd?(taken: number): void;
}

/** The rows of some splits as a sink would get them, one split after the other. */
export async function* readPlan(
  reading: RowReading,
  splits: readonly Split[],
  { onReject, onNotice, onSplitEnd }: ReadPlanHandlers,
): AsyncGenerator<PlanBatch> {
  for (const split of splits) {
    const tracker = new SplitTracker();
    const handlers = {
      onNotice,
      onReject: (reject: Reject, stage: RejectStage) => onReject(reject, split, stage),
    };

    for await (const batch of readSplit(reading, split, tracker, handlers)) {
      yield { batch, split, sourceRow: (index) => tracker.sourceRow(tracker.handled + index + 1) };
      tracker.confirm(tracker.handled + batch.numRows);
    }
    onSplitEnd?.(tracker.position.taken);
  }
}

/** The first batch that a sink would get, whatever bad rows come before it. */
export async function firstBatch(
  reading: RowReading,
  splits: readonly Split[],
): Promise<RecordBatch | undefined> {
  const ignore = () => {};
  for await (const { batch } of readPlan(reading, splits, { onReject: ignore, onNotice: ignore }))
    return batch;
  return undefined;
}
