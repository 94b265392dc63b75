import { type Row, stringifyJson } from "@vecferry/core";
import type { Encoder } from "../format.ts";
import { encodeRows } from "../text/encode-rows.ts";

/** NaN and the infinities are refused: no strict parser would open the file. */
const toText = (row: Row) => stringifyJson(row);

export function jsonLinesEncoder(): Encoder {
  return {
    head: [],
    encode: async (batch, refuse) => [
      Buffer.from((await encodeRows(batch, refuse, (row) => `${toText(row)}\n`)).join("")),
    ],
    finish: async () => [],
  };
}

export function jsonArrayEncoder(): Encoder {
  let separator = "\n";

  return {
    head: [Buffer.from("[")],

    async encode(batch, refuse) {
      const texts = await encodeRows(batch, refuse, toText);
      if (texts.length === 0) return [];

      const bytes = Buffer.from(separator + texts.join(",\n"));
      separator = ",\n";
      return [bytes];
    },

    finish: async () => [Buffer.from("\n]\n")],
  };
}
