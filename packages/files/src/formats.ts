import type { Expectation } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { arrowEncoder } from "./arrow/encoder.ts";
import { arrowReader } from "./arrow/reader.ts";
import { csvEncoder } from "./csv/encoder.ts";
import { csvExpectation } from "./csv/expectation.ts";
import { csvReader } from "./csv/reader.ts";
import type { Encoder, FormatReader } from "./format.ts";
import type { FormatName, SourceFormatName } from "./format-name.ts";
import { jsonArrayEncoder, jsonLinesEncoder } from "./json/encoder.ts";
import { jsonExpectation } from "./json/expectation.ts";
import { jsonReader } from "./json/reader.ts";
import { npyReader } from "./npy/reader.ts";
import type { SinkSettings } from "./options.ts";
import { parquetEncoder } from "./parquet/encoder.ts";
import { parquetReader } from "./parquet/reader.ts";

interface Format {
  reader: FormatReader;
  encoder(schema: Schema, settings: SinkSettings): Encoder | Promise<Encoder>;
  /** Present where values are read back in another form than they were given. */
  expectation?: Expectation;
  schemaless?: true;
}

const csv = (delimiter: string): Format => ({
  reader: csvReader,
  encoder: (schema, settings) =>
    csvEncoder(schema, { ...settings, delimiter: settings.delimiter ?? delimiter }),
  expectation: csvExpectation,
});
const json = { reader: jsonReader, expectation: jsonExpectation, schemaless: true } as const;

export const FORMATS: Record<FormatName, Format> = {
  parquet: { reader: parquetReader, encoder: parquetEncoder },
  arrow: { reader: arrowReader, encoder: (schema) => arrowEncoder(schema, "file") },
  arrows: { reader: arrowReader, encoder: (schema) => arrowEncoder(schema, "stream") },
  jsonl: { ...json, encoder: jsonLinesEncoder },
  json: { ...json, encoder: jsonArrayEncoder },
  csv: csv(","),
  tsv: csv("\t"),
};

export function readerOf(format: SourceFormatName): FormatReader {
  return format === "npy" ? npyReader : FORMATS[format].reader;
}
