import {
  type NoticeHandler,
  type PlainJson,
  type Reject,
  type Source,
  type Split,
  sliceRows,
  throwIfAborted,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { ReadPosition } from "./split-state.ts";

const MAX_HELD_REJECTS = 10_000;

/** A batch of the source, with what the source said on the way to its end. */
export interface SourceBatch {
  batch: RecordBatch;
  cursor: PlainJson | undefined;
  /** The numbers of the rows that the source rejected since the batch before. */
  rejectedRows: number[];
  /** How many rows of the split the source has rejected so far. */
  rejects: number;
}

interface SourceReaderOptions {
  signal?: AbortSignal;
  onNotice?: NoticeHandler;
  /** Receives the nth reject of the split. */
  onReject(reject: Reject, nth: number): unknown;
  /**
   * Keeps rejects until `releaseRejects`. A source reads whole batches, so under a limit it may reject rows that
   * the job never comes to.
   */
  holdsRejects: boolean;
}

/** Reads a split from a position on, whether or not its source can seek. */
export class SourceReader {
  private readonly held: [Reject, number][] = [];

  constructor(
    private readonly source: Source,
    private readonly split: Split,
    private readonly options: SourceReaderOptions,
  ) {}

  async *batches(start: ReadPosition): AsyncGenerator<SourceBatch> {
    const { signal, onNotice, holdsRejects } = this.options;

    // A source that cannot seek gives its first rows, rejects and notices again.
    const seeks = start.cursor !== undefined;
    let repeated = seeks ? 0 : start.read;
    let rejects = seeks ? start.rejects.source : 0;
    let cursor: PlainJson | undefined;
    let rejectedRows: number[] = [];

    const batches = this.source.read(this.split, {
      signal,
      cursor: start.cursor,
      onNotice: (report) => (repeated > 0 ? undefined : onNotice?.(report)),
      onCursor(next) {
        cursor = next;
      },
      onReject: (reject) => {
        if (++rejects > start.rejects.source) rejectedRows.push(reject.row);
        this.held.push([reject, rejects]);
        return !holdsRejects || this.held.length >= MAX_HELD_REJECTS ? this.releaseRejects() : undefined;
      },
    });

    for await (const given of batches) {
      throwIfAborted(signal);
      const passedOver = Math.min(repeated, given.numRows);
      repeated -= passedOver;
      if (passedOver === given.numRows) continue;

      const next = { batch: sliceRows(given, passedOver), cursor, rejectedRows, rejects };
      [cursor, rejectedRows] = [undefined, []];
      yield next;
    }
    throwIfAborted(signal);
    await this.releaseRejects();
  }

  /** Passes on the held rejects whose rows come before the given one, and forgets the others. */
  async releaseRejects(beforeRow = Infinity): Promise<void> {
    for (const [reject, nth] of this.held.splice(0)) {
      if (reject.row < beforeRow) await this.options.onReject(reject, nth);
    }
  }
}
