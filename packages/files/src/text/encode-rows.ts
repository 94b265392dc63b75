import { ByteWriter, isRecord, LIMITS, type Row, rowReader, valueError } from "@vecferry/core";
import type { Encoder } from "../format.ts";

/**
 * Makes a function that gives the text of a batch's rows as UTF-8. A row that could not be read back is refused, not
 * written. `before` gives what precedes the row with that index in the output.
 */
export function rowEncoder(
  toText: (row: Row) => string,
  before?: (index: number) => string,
): Encoder["encode"] {
  // Text that is kept for a whole batch outlives the collector's quick passes, and the heap swells with it.
  const out = new ByteWriter();
  let written = 0;

  return async (batch, refuse) => {
    const read = rowReader(batch);
    out.begin();

    for (let index = 0; index < batch.numRows; index++) {
      let row: Row | undefined;
      try {
        row = read(index);
        const text = toText(row);
        checkSize(row, text);
        if (before) out.text(before(written++));
        out.text(text);
      } catch (error) {
        await refuse(error, index, row ?? "");
      }
    }
    return [Buffer.from(out.finish())];
  };
}

function checkSize(row: Row, text: string): void {
  if (text.length > LIMITS.rowBytes / 4 && Buffer.byteLength(text) + 4 > LIMITS.rowBytes) {
    throw valueError(
      `the row's text is over ${LIMITS.rowBytes / 2 ** 20} MiB; write Parquet or Arrow instead`,
    );
  }
  if (text.length > 2 * LIMITS.rowValues && countValues(row) > LIMITS.rowValues) {
    const most = LIMITS.rowValues.toLocaleString("en-US");
    throw valueError(`the row holds over ${most} values; write Parquet or Arrow instead`);
  }
}

function countValues(value: unknown): number {
  if (value instanceof Float32Array || value instanceof Float64Array) return value.length;

  const members: unknown[] = Array.isArray(value) ? value : isRecord(value) ? Object.values(value) : [];
  return members.reduce<number>((sum, member) => sum + countValues(member), members.length);
}
