import { sliceRows, throwIfAborted, untilAborted } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";

/** Rows pass in this many pieces a second, so that the target sees an even load. */
const PIECES_PER_SECOND = 10;
/** How much lost time a job may make up for. After a longer stall it does not send a burst. */
const MAX_CATCH_UP_MS = 250;

/** Holds all the tasks that share it to a number of rows a second. */
export class RateLimiter {
  /** When the rows let through so far have had their time. */
  private paidUntil: number | undefined;

  constructor(private readonly rowsPerSecond: number) {}

  /** Gives the batch in small pieces, each when its time has come. */
  async *pace(batch: RecordBatch, signal?: AbortSignal): AsyncGenerator<RecordBatch> {
    const size = Math.ceil(this.rowsPerSecond / PIECES_PER_SECOND);

    for (let start = 0; start < batch.numRows; start += size) {
      const piece = sliceRows(batch, start, start + size);
      await this.wait(piece.numRows, signal);
      yield piece;
    }
  }

  /** Resolves when this many further rows may pass. */
  async wait(rows: number, signal?: AbortSignal): Promise<void> {
    const now = performance.now();
    this.paidUntil =
      Math.max(this.paidUntil ?? now, now - MAX_CATCH_UP_MS) + (rows * 1000) / this.rowsPerSecond;

    // Node's timers overflow past 24 days.
    const delay = Math.min(this.paidUntil - now, 2 ** 31 - 1);
    throwIfAborted(signal);
    if (delay <= 0) return;

    let timer: NodeJS.Timeout | undefined;
    const elapsed = new Promise((resolve) => {
      timer = setTimeout(resolve, delay);
    });
    await untilAborted(elapsed, signal).finally(() => clearTimeout(timer));
  }
}
