import type { Row, SpillFolder } from "@vecferry/core";
import { decodeRow, RowEncoder } from "../verify/row-bytes.ts";
import { Partition } from "../verify/spill.ts";

/** The first piece stays in memory. It holds the keys of some 300,000 rows. */
const PIECE_BYTES = 16 * 1024 * 1024;
const LATER_BUFFER_BYTES = 64 * 1024;

/** Keeps the rows that only the target has until it is safe to delete them. */
export class ExtraRows {
  private readonly encoder = new RowEncoder();
  private readonly pieces: Partition[] = [];

  /** With `keyColumns`, only those are kept of each row. */
  constructor(
    private readonly folder: SpillFolder,
    private readonly keyColumns: readonly string[] | undefined,
  ) {}

  add(stored: Row): void {
    const { keyColumns, pieces } = this;
    const key = keyColumns
      ? Object.fromEntries(keyColumns.map((name) => [name, stored[name] ?? null]))
      : stored;

    if ((pieces.at(-1)?.bytes ?? Infinity) >= PIECE_BYTES) {
      pieces.push(
        new Partition(this.folder.newStem(), pieces.length === 0 ? PIECE_BYTES : LATER_BUFFER_BYTES),
      );
    }
    pieces.at(-1)?.add({ key: "", order: 0, row: this.encoder.encode(key) });
  }

  /** Gives the rows once, in groups of at most `size`. */
  async *drain(size: number): AsyncGenerator<Row[]> {
    for (const piece of this.pieces.splice(0)) {
      const rows: Buffer[] = [];
      await piece.drain(({ row }) => rows.push(row));
      for (let start = 0; start < rows.length; start += size)
        yield rows.slice(start, start + size).map(decodeRow);
    }
  }
}
