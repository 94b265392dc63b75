import { isRecord, type PlainJson, VecferryError } from "@vecferry/core";

/** The cursor of an ordered split. Version 1 was the number of rows alone. */
type Cursor = { version: 2; rows: number; sum: number; last: number };

/**
 * How far a split has been read. An ordered read goes on with OFFSET, which is right only while the rows before
 * that place stay the same. So it keeps the sum of their 32-bit hashes, and the hash of the last one.
 */
export class ReadPosition {
  rows = 0;
  /** Undefined after a cursor of version 1, until the server has been asked. */
  sum: number | undefined = 0;
  last: number | undefined;

  constructor(cursor: PlainJson | undefined) {
    if (!isRecord(cursor)) {
      this.rows = Number(cursor ?? 0);
      if (this.rows > 0) this.sum = undefined;
    } else if (cursor.version === 2) {
      ({ rows: this.rows, sum: this.sum, last: this.last } = cursor as Cursor);
    } else {
      throw new VecferryError(
        "unsupported",
        "The checkpoint was written by a newer vecferry; upgrade to use it.",
      );
    }
  }

  advance(rows: number, hashes: Uint32Array | undefined): void {
    this.rows += rows;
    if (!hashes) return;

    this.sum = hashes.reduce((sum, hash) => (sum + hash) >>> 0, this.sum ?? 0);
    this.last = hashes.at(-1) ?? this.last;
  }

  /** Compares the rows before this place, as the server now has them, with those that were read. */
  confirmPrefix(rows: number, sum: number): void {
    this.sum ??= sum;
    if (rows !== this.rows || sum !== this.sum) throw this.changed();
  }

  /** Compares the row before this place, as the new query gives it, with the last one that was read. */
  confirmLast(hash: number | undefined): void {
    this.last ??= hash;
    if (hash === undefined || hash !== this.last) throw this.changed();
  }

  get cursor(): Cursor {
    return { version: 2, rows: this.rows, sum: this.sum ?? 0, last: this.last ?? 0 };
  }

  private changed(): VecferryError {
    return new VecferryError(
      "mismatch",
      `The read cannot go on after its first ${this.rows} rows, because a merge, insert or delete has changed them since. Run the job again from its start; with final=true, merges do not change the rows.`,
    );
  }
}
