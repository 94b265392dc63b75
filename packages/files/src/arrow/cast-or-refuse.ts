import {
  castBatch,
  isValueError,
  type Row,
  rowReader,
  sliceRows,
  takeRows,
  valueError,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import type { RefuseRow } from "../format.ts";

/** The batch in the schema that a file stores, without the rows that do not fit it. Those are refused. */
export async function castOrRefuse(
  batch: RecordBatch,
  schema: Schema,
  refuse: RefuseRow,
): Promise<RecordBatch> {
  try {
    return castBatch(batch, schema);
  } catch (error) {
    if (!isValueError(error)) throw error;
  }

  const kept: number[] = [];
  for (let index = 0; index < batch.numRows; index++) {
    const single = sliceRows(batch, index, index + 1);
    try {
      castBatch(single, schema);
      kept.push(index);
    } catch (error) {
      if (!isValueError(error)) throw error;
      // The cast has numbered the row within its own batch of one.
      const reason = error.message.replace(/^Row 1(, column "(\\.|[^"\\])*")?: /, "");
      await refuse(valueError(reason, error.column), index, readIfPossible(single));
    }
  }
  return castBatch(takeRows(batch, kept), schema);
}

function readIfPossible(single: RecordBatch): Row | string {
  try {
    return rowReader(single)(0);
  } catch {
    return "";
  }
}
