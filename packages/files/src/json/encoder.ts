import { type Row, stringifyJson } from "@vecferry/core";
import type { Encoder } from "../format.ts";
import { rowEncoder } from "../text/encode-rows.ts";

/** NaN and the infinities are refused: no strict parser would open the file. */
const toText = (row: Row) => stringifyJson(row);

export function jsonLinesEncoder(): Encoder {
  return { head: [], encode: rowEncoder((row) => `${toText(row)}\n`), finish: async () => [] };
}

export function jsonArrayEncoder(): Encoder {
  return {
    head: [Buffer.from("[")],
    encode: rowEncoder(toText, (index) => (index === 0 ? "\n" : ",\n")),
    finish: async () => [Buffer.from("\n]\n")],
  };
}
