import type { RecordBatch } from "apache-arrow";
import { rowReader } from "../arrow/row-reader.ts";
import type { Row } from "../values/value.ts";
import { isValueError } from "../values/value-error.ts";

/** The most rows in `BeginOptions.sample`. */
export const SAMPLE_ROWS = 500;

/**
 * The first rows of a batch, for `BeginOptions.sample`. A row that cannot be read is left for the job to reject.
 * @internal
 */
export function sampleOf(batch: RecordBatch | undefined): Row[] {
  if (!batch) return [];

  const read = rowReader(batch);
  const rows: Row[] = [];
  for (let index = 0; index < Math.min(batch.numRows, SAMPLE_ROWS); index++) {
    try {
      rows.push(read(index));
    } catch (error) {
      if (!isValueError(error)) throw error;
    }
  }
  return rows;
}
