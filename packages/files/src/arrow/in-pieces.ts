import { BATCH_TARGET, sliceRows } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";

/** A batch as it is or, if it is several times the usual size, in pieces of that size. */
export function* inPieces(batch: RecordBatch): Generator<RecordBatch> {
  const pieces = batch.data.byteLength / BATCH_TARGET.bytes;
  const rows = pieces > 4 ? Math.ceil(batch.numRows / pieces) : batch.numRows;

  for (let start = 0; start < batch.numRows; start += rows) yield sliceRows(batch, start, start + rows);
}
