import type { Writable } from "node:stream";
import { option, vectorColumnOptions } from "@vecferry/core";
import { z } from "zod";
import { FORMAT_NAMES, type FormatName, formatNamed } from "./format-name.ts";
import { remoteSinkOptions } from "./remote/remote-options.ts";

const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["comma", ","],
  ["semicolon", ";"],
  ["pipe", "|"],
  ["space", " "],
]);

export const path = () =>
  option.custom<string, string>("a path", (value) =>
    typeof value === "string" && value !== "" && !value.includes("\0") ? value : undefined,
  );

const format = () =>
  option.custom<FormatName | (string & {}), FormatName>(`one of ${FORMAT_NAMES.join(", ")}`, (value) =>
    formatNamed(String(value)),
  );

export const delimiter = () =>
  option.custom<string, string>("one ASCII punctuation mark, or tab", (value) => {
    const text = DELIMITER_NAMES.get(String(value).toLowerCase()) ?? String(value);
    return /^[^\w\r\n"\\\x80-\uffff]$/.test(text) ? text : undefined;
  });

export const sinkOptionsSchema = z.object({
  path: path().describe("A file, a folder (end it with /), an s3:// URL of either, or - for standard output"),
  format: format()
    .optional()
    .describe(`${FORMAT_NAMES.join(", ")}; by default from the name, parquet for a folder, jsonl for -`),
  compression: option
    .oneOf(["none", "snappy", "gzip", "zstd"])
    .optional()
    .describe(
      "Parquet: snappy (the default), zstd, gzip or none. Other formats: gzip or zstd, by default from the name",
    ),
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
  ...vectorColumnOptions,
  ...remoteSinkOptions,
  /** Written in place of standard output. It is not ended. */
  stdout: option
    .custom<Writable, Writable>("a writable stream", (value) =>
      "write" in Object(value) ? (value as Writable) : undefined,
    )
    .optional(),
});

export type { FileSinkOptions } from "./option-types.ts";
export type SinkSettings = z.output<typeof sinkOptionsSchema>;
