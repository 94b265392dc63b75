import type { PlainJson, Row } from "../values/value.ts";
import { isValueError } from "../values/value-error.ts";
import { VecferryError } from "../vecferry-error.ts";

/** A row that cannot be read or stored exactly. */
export interface Reject {
  /** Its number in the split (from a source) or the task (from a sink), counted from 1. */
  row: number;
  /** Where a person finds it, if the source knows better than a number: `films.csv line 12`. */
  location?: string;
  column?: string;
  /** What is wrong and how to mend it. */
  reason: string;
  /** The row itself, or its text when it could not be parsed. */
  value: Row | string;
  /** What it takes to parse a `value` that is text but not JSON. A rejects file keeps it under the same name. */
  layout?: PlainJson;
}

/** Takes a bad row off the job's hands. The job waits for it, and stops if it throws. */
export type RejectHandler = (reject: Reject) => unknown;

/**
 * The error that stops a job at a bad row.
 * @internal
 */
export function rejectError({ row, location, column, reason }: Reject): VecferryError {
  const place = location === undefined ? `Row ${row}` : `Row ${row} (${location})`;
  const subject = column === undefined ? place : `${place}, column ${JSON.stringify(column)}`;
  return new VecferryError("invalid_row", `${subject}: ${reason}`, { row, column });
}

/** Hands a bad row to `handler`, or throws its error when there is none. */
export async function reportReject(reject: Reject, handler: RejectHandler | undefined): Promise<void> {
  if (!handler) throw rejectError(reject);
  await handler(reject);
}

/** The reject for a value error met in a row. Any other error is thrown on. */
export function toReject(error: unknown, row: number, value: Row | string): Reject {
  if (!isValueError(error)) throw error;
  return { row, column: error.column, reason: error.message, value };
}
