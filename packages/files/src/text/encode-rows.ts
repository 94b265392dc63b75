import { isRecord, LIMITS, type Row, rowReader, valueError } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { RefuseRow } from "../format.ts";

/** The text of a batch's rows. A row that could not be read back is refused, not written. */
export async function encodeRows(
  batch: RecordBatch,
  refuse: RefuseRow,
  toText: (row: Row) => string,
): Promise<string[]> {
  const read = rowReader(batch);
  const texts: string[] = [];

  for (let index = 0; index < batch.numRows; index++) {
    let row: Row | undefined;
    try {
      row = read(index);
      const text = toText(row);
      if (text.length > LIMITS.rowBytes / 4 && Buffer.byteLength(text) + 4 > LIMITS.rowBytes) {
        throw valueError(
          `the row's text is over ${LIMITS.rowBytes / 2 ** 20} MiB; write Parquet or Arrow instead`,
        );
      }
      if (text.length > 2 * LIMITS.rowValues && countValues(row) > LIMITS.rowValues) {
        const most = LIMITS.rowValues.toLocaleString("en-US");
        throw valueError(`the row holds over ${most} values; write Parquet or Arrow instead`);
      }
      texts.push(text);
    } catch (error) {
      await refuse(error, index, row ?? "");
    }
  }
  return texts;
}

function countValues(value: unknown): number {
  if (value instanceof Float32Array || value instanceof Float64Array) return value.length;

  const members: unknown[] = Array.isArray(value) ? value : isRecord(value) ? Object.values(value) : [];
  return members.reduce<number>((sum, member) => sum + countValues(member), members.length);
}
