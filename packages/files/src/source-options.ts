import { option, optionError, parseOptions } from "@vecferry/core";
import { z } from "zod";
import { FORMAT_NAMES, formatNamed, type SourceFormatName } from "./format-name.ts";
import type { FileSourceOptions } from "./option-types.ts";
import { delimiter, path } from "./options.ts";
import { remoteSourceOptions } from "./remote/remote-options.ts";

const SOURCE_FORMATS = [...FORMAT_NAMES, "npy"].join(", ");

const sourceFormat = () =>
  option.custom<SourceFormatName | (string & {}), SourceFormatName>(`one of ${SOURCE_FORMATS}`, (value) =>
    /^\s*npy\s*$/i.test(String(value)) ? "npy" : formatNamed(String(value)),
  );

const encoding = () =>
  option.custom<string, string>("the name of an encoding, such as windows-1251 or shift_jis", (value) => {
    const name = String(value).trim().toLowerCase();
    const aliases: Record<string, string> = { cp932: "shift_jis", cp936: "gbk", "utf-8-sig": "utf-8" };
    return new TextDecoder(aliases[name] ?? name.replace(/^latin-/, "latin")).encoding;
  });

export const sourceOptionsSchema = z.object({
  path: path().describe("A file, a folder, a glob, an s3:// or https:// URL, or - for standard input"),
  format: sourceFormat().optional().describe(`${SOURCE_FORMATS}; by default from the content and the name`),
  schema: option
    .schema()
    .optional()
    .describe("The columns and their types, as Spark JSON; inferred by default"),
  sample_rows: option
    .integer(1)
    .optional()
    .describe("Infer the schema of JSON or CSV from this many rows, not all"),
  partitions: option
    .integer(1, 10_000)
    .optional()
    .describe("Read each Parquet, NumPy or JSON Lines file as this many splits"),
  threads: option
    .integer(0, 64)
    .optional()
    .describe(
      "The most worker threads that convert the vectors of a large JSON or CSV file, or 0 for none. By default there is one for each core, up to 4. Each takes about 25 MB",
    ),
  encoding: encoding().optional().describe("The encoding of text, such as windows-1251; detected by default"),
  json_path: option
    .name()
    .optional()
    .describe("JSON: the key of the list that holds the rows, such as result.points"),
  json_layout: option
    .oneOf(["rows", "columns", "keyed"])
    .optional()
    .describe(
      "JSON: whether an object is a row, holds a list for each column, or holds rows under their ids",
    ),
  delimiter: delimiter().optional().describe("CSV: the character between cells, or tab; detected by default"),
  header: option
    .boolean()
    .optional()
    .describe("CSV: whether the first row names the columns; detected by default"),
  skip_rows: option
    .integer(0)
    .optional()
    .describe("CSV: lines to pass over before the header; detected by default"),
  decimal: option.oneOf([".", ","]).optional().describe("CSV: the decimal mark, . or ,; detected by default"),
  quote: option
    .oneOf(['"', "none"])
    .optional()
    .describe('CSV: " or none, if quotes are plain text; detected by default'),
  escape: option
    .oneOf(['"', "\\", "none"])
    .optional()
    .describe(
      "CSV: what escapes a quote, \" or \\. With quote=none, \\ or none for Postgres's escapes; detected by default",
    ),
  null_values: option
    .list()
    .optional()
    .describe("CSV: words that mean null in any column, besides an empty cell"),
  guard_formulas: option.boolean().default(true).describe("CSV: remove the ' that guards text such as '=1+1"),
  vectors: path()
    .optional()
    .describe("A .npy file, or a glob of them, with a vector for each row, in the same order"),
  vectors_as: option
    .name()
    .optional()
    .describe("The name of the column of a .npy file's vectors; vector by default"),
  row_numbers: option
    .name()
    .optional()
    .describe(".npy: add a column of this name that numbers the rows from 0"),
  ...remoteSourceOptions,
  /** Read in place of standard input. */
  stdin: option
    .custom<AsyncIterable<Uint8Array | string>, AsyncIterable<Uint8Array | string>>(
      "a readable stream",
      (value) => (Symbol.asyncIterator in Object(value) ? (value as AsyncIterable<Uint8Array>) : undefined),
    )
    .optional(),
  /** Receives the message of each notice once. Outside a job it is a process warning by default. */
  on_warning: option.callback<(message: string) => void>().optional(),
});

export type { FileSourceOptions };

export type SourceSettings = z.output<typeof sourceOptionsSchema> & {
  /** Nobody has said whether the apostrophes before formulas are guards, so removing one is worth a notice. */
  guardIsAssumed: boolean;
};

export function parseSourceOptions(options: FileSourceOptions): SourceSettings {
  const settings = parseOptions(sourceOptionsSchema, options);
  if (settings.path === "-" && settings.vectors === "-") {
    throw optionError("The rows and the vectors cannot both come from standard input.");
  }
  return { ...settings, guardIsAssumed: options.guard_formulas === undefined };
}
