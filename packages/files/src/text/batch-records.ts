import { type BatchBuilder, type Reject, reportReject, toReject } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { ReadRequest } from "../format.ts";
import { describePlace, type Place, type TextRecord } from "./cut-records.ts";
import type { TextFile } from "./text-file.ts";

/** A row's vector keeps the floats of its whole chunk alive, so a batch ends after this much input, however small it is. */
const MAX_INPUT_BYTES = 32 * 1024 * 1024;

/** Where a read goes on, and how many rows, good or bad, came before. */
export type TextCursor = Place & { row: number };

export interface RecordParser {
  builder: Pick<BatchBuilder, "rows" | "full" | "flush">;
  /** Adds a record's row to the builder. Returns false if it holds none, and throws a value error for a bad one. */
  add(record: TextRecord): boolean;
  /** A bad record as a rejects file should hold it. */
  rejected(record: TextRecord): Pick<Reject, "value" | "layout">;
  /** A read can start at the end of any record. */
  seekable: boolean;
}

/** Builds batches from records, and hands on those that cannot be read. */
export async function* batchRecords(
  file: TextFile,
  groups: AsyncIterable<Iterable<TextRecord>>,
  { builder, add, rejected, seekable }: RecordParser,
  { cursor, onCursor, onReject }: ReadRequest,
): AsyncGenerator<RecordBatch> {
  let row = (cursor as TextCursor | undefined)?.row ?? 0;
  let place: Place | undefined;
  let batchStart = 0;

  const flush = () => {
    if (seekable && place) onCursor?.({ ...place, row });
    return builder.flush();
  };

  for await (const records of groups) {
    for (const record of records) {
      if (builder.rows === 0) batchStart = record.start.byte;
      place = record.end;
      try {
        if (add(record)) row++;
      } catch (error) {
        const location = `${file.name} ${describePlace(record.start)}`;
        await reportReject({ ...toReject(error, ++row, ""), ...rejected(record), location }, onReject);
      }
      if (builder.full || (builder.rows > 0 && place.byte - batchStart > MAX_INPUT_BYTES)) yield flush();
    }
  }
  if (builder.rows > 0) yield flush();
}
