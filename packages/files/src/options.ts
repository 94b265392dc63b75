import type { Writable } from "node:stream";
import { option } from "@vecferry/core";
import { z } from "zod";
import { FORMAT_NAMES, type FormatName, formatNamed } from "./format-name.ts";

const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["comma", ","],
  ["semicolon", ";"],
  ["pipe", "|"],
  ["space", " "],
]);

const path = () =>
  option.custom<string, string>("a path", (value) =>
    typeof value === "string" && value !== "" && !value.includes("\0") ? value : undefined,
  );

const format = () =>
  option.custom<FormatName | (string & {}), FormatName>(`one of ${FORMAT_NAMES.join(", ")}`, (value) =>
    formatNamed(String(value)),
  );

const delimiter = () =>
  option.custom<string, string>("one ASCII punctuation mark, or tab", (value) => {
    const text = DELIMITER_NAMES.get(String(value).toLowerCase()) ?? String(value);
    return /^[^\w\r\n"\\\x80-\uffff]$/.test(text) ? text : undefined;
  });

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

export const sinkOptionsSchema = z.object({
  path: path().describe("A file, a folder (end it with /), or - for standard output"),
  format: format()
    .optional()
    .describe(`${FORMAT_NAMES.join(", ")}; by default from the name, parquet for a folder, jsonl for -`),
  compression: option
    .oneOf(["none", "snappy", "gzip", "zstd"])
    .optional()
    .describe("Parquet: snappy (the default), zstd, gzip or none. Other formats: gzip, the default for .gz"),
  delimiter: delimiter().optional().describe("CSV: the character between cells, or tab"),
  header: option.boolean().default(true).describe("CSV: write the column names first"),
  bom: option
    .boolean()
    .default(false)
    .describe("CSV: start with a byte-order mark, by which Excel knows UTF-8"),
  guard_formulas: option
    .boolean()
    .default(true)
    .describe("CSV: put ' before text that a spreadsheet would run"),
  /** Written in place of standard output. It is not ended. */
  stdout: option
    .custom<Writable, Writable>("a writable stream", (value) =>
      "write" in Object(value) ? (value as Writable) : undefined,
    )
    .optional(),
});

export type FileSourceOptions = z.input<typeof sourceOptionsSchema>;
export type FileSinkOptions = z.input<typeof sinkOptionsSchema>;
export type SourceSettings = z.output<typeof sourceOptionsSchema>;
export type SinkSettings = z.output<typeof sinkOptionsSchema>;
