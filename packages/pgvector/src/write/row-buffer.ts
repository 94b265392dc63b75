import { ByteWriter, type Row, rowReader } from "@vecferry/core/connector";
import type { RecordBatch } from "apache-arrow";
import { writeInt16 } from "../types/codec.ts";

export interface BufferedRow {
  /** Its number in the task, from 1. */
  number: number;
  /** Its key as text, if it has one. */
  id: string | undefined;
  /** Where its bytes start and end. */
  start: number;
  end: number;
  /** Where it came from, in case it is rejected. */
  batch: RecordBatch;
  index: number;
}

/** The rows of one transaction, in the form of binary COPY. Its memory is used again for a later one. */
export class RowBuffer {
  readonly out = new ByteWriter();
  rows: BufferedRow[] = [];

  /** Adds a row whose fields `writeFields` appends to `out`. */
  add(
    row: Omit<BufferedRow, "start" | "end">,
    fieldCount: number,
    writeFields: (out: ByteWriter) => void,
  ): void {
    const { number, id, batch, index } = row;
    const start = this.out.at;
    writeInt16(this.out, fieldCount);
    writeFields(this.out);
    this.rows.push({ number, id, batch, index, start, end: this.out.at });
  }

  /** The bytes of rows that follow each other. */
  bytesOf(rows: readonly BufferedRow[]): Buffer {
    return this.out.bytes.subarray(rows[0]?.start ?? 0, rows.at(-1)?.end ?? 0);
  }

  clear(): void {
    this.out.begin();
    this.rows = [];
  }
}

/** The fields between two places as a statement's parameters. The binary form of both is the same. */
export function toParameters(bytes: Buffer, start: number, columns: readonly { asText: boolean }[]) {
  let at = start;
  return columns.map(({ asText }) => {
    const length = bytes.readInt32BE(at);
    at += 4 + Math.max(length, 0);
    if (length < 0) return null;
    return asText ? bytes.toString("utf8", at - length, at) : bytes.subarray(at - length, at);
  });
}

/** An input row for a reject. A row that cannot even be read has no value to show. */
export function inputRow(batch: RecordBatch, index: number): Row | string {
  try {
    return rowReader(batch)(index);
  } catch {
    return "";
  }
}
