import type { Data } from "apache-arrow";
import { type Slice, sizeOf } from "./wire-data.ts";

export interface Insert {
  /** The task's rows before this insert, and up to its end, rejected ones included. */
  from: number;
  to: number;
  rows: number;
  /** For each column, its slots. */
  columns: Slice[][];
}

/**
 * Gathers rows into inserts. Where one ends depends only on where it began and on the rows themselves, so a task
 * that is resumed or run again cuts the same inserts, whatever batches its rows now come in.
 */
export class InsertCutter {
  private insert: Insert;
  private bytes = 0;

  constructor(
    private readonly limits: { rows: number; bytes: number },
    offset: number,
  ) {
    this.insert = { from: offset, to: offset, rows: 0, columns: [] };
  }

  /** Adds the rows from `first` up to `last` of a batch that follows `before` rows, and gives the full inserts. */
  *add(columns: readonly Data[], first: number, last: number, before: number): Generator<Insert> {
    for (let start = first; start < last; ) {
      const bytesUpTo = (end: number) =>
        columns.reduce((sum, data) => sum + sizeOf(data, start, end), this.bytes);

      let [low, end] = [start + 1, Math.min(last, start + this.limits.rows - this.insert.rows)];
      while (low < end) {
        const middle = (low + end) >>> 1;
        if (bytesUpTo(middle) >= this.limits.bytes) end = middle;
        else low = middle + 1;
      }

      for (const [at, data] of columns.entries()) {
        this.insert.columns[at] ??= [];
        this.insert.columns[at].push({ data, start, end });
      }
      this.bytes = bytesUpTo(end);
      this.insert.rows += end - start;
      this.insert.to = before + end;
      start = end;

      if (this.insert.rows >= this.limits.rows || this.bytes >= this.limits.bytes) yield* this.flush();
    }
  }

  /** Gives the insert that is being filled, if it has a row. */
  *flush(): Generator<Insert> {
    const { insert } = this;
    if (insert.rows === 0) return;

    this.insert = { from: insert.to, to: insert.to, rows: 0, columns: [] };
    this.bytes = 0;
    yield insert;
  }
}
