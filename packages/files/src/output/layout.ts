import { optionError } from "@vecferry/core";
import { type FormatName, packingOfPath } from "../format-name.ts";
import { FORMATS } from "../formats.ts";
import type { SinkSettings } from "../options.ts";
import { zstdEncoder } from "../text/zstd-encoder.ts";
import { FileWriter } from "./file-writer.ts";
import { gzipOutput } from "./output.ts";
import type { Layout } from "./target.ts";

const EXTENSIONS = { gzip: ".gz", zstd: ".zst" };

/** How a sink with these settings writes each of its files. */
export function layoutOf(format: FormatName, settings: SinkSettings): Layout {
  const packing = packingOf(format, settings);

  return {
    format,
    extension: `.${format}${packing ? EXTENSIONS[packing] : ""}`,
    async writer(schema, openOutput) {
      const plain = await FORMATS[format].encoder(schema, settings);
      const encoder = packing === "zstd" ? await zstdEncoder(plain) : plain;
      const output = await openOutput();
      return new FileWriter(encoder, packing === "gzip" ? gzipOutput(output) : output);
    },
  };
}

/** The compression around the whole file. Parquet has none, since it compresses its pages. */
function packingOf(format: FormatName, { path, compression }: SinkSettings): "gzip" | "zstd" | undefined {
  const named = packingOfPath(path);
  if (format === "parquet") {
    if (!named) return undefined;
    const remedy = `drop the ${EXTENSIONS[named]}, and set compression=${named}`;
    throw optionError(`A .parquet file cannot be read inside ${named}; ${remedy}.`);
  }

  if (compression === "snappy") {
    throw optionError(`Only Parquet can be compressed with snappy; ${format} takes gzip, zstd or none.`);
  }
  const packing = compression === "none" ? undefined : (compression ?? named);
  if (packing && format === "arrow") {
    const remedy = `use the stream format, .arrows${EXTENSIONS[packing]}`;
    throw optionError(`A .arrow file cannot be read inside ${packing}; ${remedy}.`);
  }
  return packing;
}
