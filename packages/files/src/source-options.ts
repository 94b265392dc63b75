import { option } from "@vecferry/core";
import { z } from "zod";
import { FORMAT_NAMES } from "./format-name.ts";
import { delimiter, format, path } from "./options.ts";

const encoding = () =>
  option.custom<string, string>("the name of an encoding, such as windows-1251 or shift_jis", (value) => {
    const name = String(value).trim().toLowerCase();
    const aliases: Record<string, string> = { cp932: "shift_jis", cp936: "gbk", "utf-8-sig": "utf-8" };
    return new TextDecoder(aliases[name] ?? name.replace(/^latin-/, "latin")).encoding;
  });

export const sourceOptionsSchema = z.object({
  path: path().describe("A file, a folder, a glob, or - for standard input"),
  format: format()
    .optional()
    .describe(`${FORMAT_NAMES.join(", ")}; by default from the content and the name`),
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
    .describe("Read each Parquet or JSON Lines file as this many splits"),
  encoding: encoding().optional().describe("The encoding of text, such as windows-1251; detected by default"),
  json_path: option
    .name()
    .optional()
    .describe("JSON: the key of the list that holds the rows, such as result.points"),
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
  escape: option
    .oneOf(['"', "\\"])
    .optional()
    .describe('CSV: what escapes a quote, " or \\; detected by default'),
  null_values: option
    .list()
    .optional()
    .describe("CSV: words that mean null in any column, besides an empty cell"),
  guard_formulas: option.boolean().default(true).describe("CSV: remove the ' that guards text such as '=1+1"),
  /** Read in place of standard input. */
  stdin: option
    .custom<AsyncIterable<Uint8Array | string>, AsyncIterable<Uint8Array | string>>(
      "a readable stream",
      (value) => (Symbol.asyncIterator in Object(value) ? (value as AsyncIterable<Uint8Array>) : undefined),
    )
    .optional(),
  /** Receives each guess that the user should check. By default it is a process warning. */
  on_warning: option.callback<(message: string) => void>().optional(),
});

export type FileSourceOptions = z.input<typeof sourceOptionsSchema>;
export type SourceSettings = z.output<typeof sourceOptionsSchema>;
