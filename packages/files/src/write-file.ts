import {
  option,
  parseOptions,
  type RejectHandler,
  type RowInput,
  WRITE_MODES,
  type WriteResult,
  writeRows,
} from "@vecferry/core";
import { z } from "zod";
import type { WriteFileOptions } from "./option-types.ts";
import { sinkOptionsSchema } from "./options.ts";
import { fileSink } from "./sink.ts";

/** @public The script that generates the option types reads it. */
export const writeFileOptionsSchema = z.object({
  ...sinkOptionsSchema.omit({ path: true }).shape,
  /** What to do when the target exists; `error` by default. */
  mode: option.oneOf(WRITE_MODES).optional(),
  /** By default it is inferred: over all the rows of an array, and over the first `sample_rows` of a stream. */
  schema: option.schema().optional(),
  /** How many rows of a stream decide the schema. A later row that does not fit is a reject. */
  sample_rows: option.integer(1).default(10_000),
  /** Fail, and keep the old data, at a notice of loss or change. */
  strict: option.boolean().optional(),
  /** Receives rows that cannot be written. Without it the first one is an error. */
  on_reject: option.callback<RejectHandler>().optional(),
  /** Receives the message of each notice once. */
  on_warning: option.callback<(message: string) => void>().optional(),
  /** Stops the job. */
  signal: option.signal().optional(),
});

export type { WriteFileOptions };

/** Writes plain objects or Arrow data to a file or a folder. */
export async function writeFile(
  path: string,
  rows: RowInput,
  options: WriteFileOptions = {},
): Promise<WriteResult> {
  const settings = parseOptions(writeFileOptionsSchema, options);
  const { mode, schema, sample_rows, strict, on_reject, on_warning, signal, ...own } = settings;

  return writeRows(fileSink({ ...own, path }), rows, {
    mode,
    schema,
    strict,
    signal,
    sampleRows: sample_rows,
    onReject: on_reject,
    onWarning: on_warning,
  });
}
