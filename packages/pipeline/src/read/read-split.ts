import { type NoticeHandler, type Reject, type Split, sliceRows } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { RowReading } from "./row-reading.ts";
import { SourceReader } from "./source-reader.ts";
import type { RejectStage } from "./split-state.ts";
import { rowNumber, type SplitTracker } from "./split-tracker.ts";

export interface ReadSplitHandlers {
  /** Receives the nth reject of a stage, numbered as a row of the split. */
  onReject(reject: Reject, stage: RejectStage, nth: number): unknown;
  onNotice?: NoticeHandler;
}

/** The rows of a split as its sink gets them, from the first that the tracker does not show as handled. */
export async function* readSplit(
  reading: RowReading,
  split: Split,
  tracker: SplitTracker,
  { onReject, onNotice }: ReadSplitHandlers,
): AsyncGenerator<RecordBatch> {
  if (reading.rowsLeft <= 0) return;
  const resumeAt = tracker.handled;
  let { position } = tracker;
  let transformRejects = position.rejects.transform;

  const source = new SourceReader(reading.options.from, split, {
    signal: reading.options.signal,
    onNotice,
    onReject: (reject, nth) => onReject(reject, "source", nth),
    holdsRejects: reading.rowsLeft < Infinity,
  });

  for await (const { batch: given, cursor, rejectedRows, rejects } of source.batches(position)) {
    const { batch: filtered, kept } = reading.selection.apply(given);
    const taken = sliceRows(filtered, 0, reading.rowsLeft);
    reading.rowsLeft -= taken.numRows;

    const start = { from: position, rejectedRows };
    const origin = (index: number) => kept?.[index] ?? index;
    await source.releaseRejects(
      reading.rowsLeft > 0 ? Infinity : rowNumber(start, origin(taken.numRows - 1)),
    );

    const { batch, origins } = await reading.convert(taken, (reject) => {
      const row = rowNumber(start, origin(reject.row - 1));
      return onReject({ ...reject, row }, "transform", ++transformRejects);
    });

    const alreadyHandled = Math.max(0, resumeAt - position.sent);
    position = {
      cursor,
      read: position.read + given.numRows,
      taken: position.taken + taken.numRows,
      sent: position.sent + batch.numRows,
      rejects: { source: rejects, transform: transformRejects },
    };
    tracker.add({ ...start, to: position, origins: origins?.map(origin) ?? kept });

    if (alreadyHandled < batch.numRows) yield sliceRows(batch, alreadyHandled);
    if (reading.rowsLeft <= 0) return;
  }
}
