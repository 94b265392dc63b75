import { batchOfCells, type Cell, type Reject, toReject } from "@vecferry/core/connector";
import type { RecordBatch, Schema } from "apache-arrow";
import type { RowCollector } from "../connection/copy.ts";
import { type SourceColumn, schemaOf } from "./relation.ts";
import type { Cursor } from "./split.ts";

/** Batches of this size are freed while they are still young, which keeps memory flat. */
const BATCH_ROWS = 4096;
const BATCH_BYTES = 2 * 1024 * 1024;

export interface DecodedBatch {
  batch: RecordBatch;
  /** The rows among or after the batch's that could not be read. */
  rejects: Reject[];
  cursor: Cursor;
}

/** Decodes rows of binary COPY. Each holds the columns, and then the text of each column of the key. */
export class BatchDecoder implements RowCollector<DecodedBatch> {
  private readonly schema: Schema;
  private rows: Cell[][] = [];
  private rejects: Reject[] = [];
  private bytes = 0;
  private lastKey: string[] = [];

  constructor(
    private readonly columns: readonly SourceColumn[],
    private readonly keyNames: readonly string[],
    /** The rows of the split that have been read so far. */
    private rowCount: number,
  ) {
    this.schema = schemaOf(columns);
  }

  get full(): boolean {
    return this.rows.length + this.rejects.length >= BATCH_ROWS || this.bytes >= BATCH_BYTES;
  }

  add(row: Buffer): void {
    const cells: Cell[] = [];
    let reject: Reject | undefined;
    let at = 2;
    this.rowCount++;
    this.bytes += row.length;

    for (const { codec, name } of this.columns) {
      const length = row.readInt32BE(at);
      at += 4 + Math.max(length, 0);
      try {
        cells.push(length < 0 ? null : codec.read(row, at - length, at));
      } catch (error) {
        reject ??= { ...toReject(error, this.rowCount, ""), column: name };
      }
    }

    for (let index = 0; index < this.keyNames.length; index++) {
      const start = at + 4;
      at = start + row.readInt32BE(at);
      this.lastKey[index] = row.toString("utf8", start, at);
    }

    if (!reject) this.rows.push(cells);
    else this.rejects.push({ ...reject, location: this.describeKey() || undefined });
  }

  flush(): DecodedBatch | undefined {
    const { rows, rejects, schema } = this;
    if (rows.length + rejects.length === 0) return undefined;

    [this.rows, this.rejects, this.bytes] = [[], [], 0];
    const batch = batchOfCells(schema, rows);
    for (const { codec } of this.columns) codec.endBatch?.();
    return { batch, rejects, cursor: { key: [...this.lastKey], rows: this.rowCount } };
  }

  private describeKey(): string {
    return this.keyNames.map((name, index) => `${name} ${this.lastKey[index]}`).join(", ");
  }
}
