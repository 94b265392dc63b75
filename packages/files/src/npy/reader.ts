import { makeBatch, optionError } from "@vecferry/core";
import { Field, Schema } from "apache-arrow";
import { type RangeIndex, withIndexColumn, withIndexField } from "../arrow/pandas-index.ts";
import { type FormatReader, surveyEach } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import type { SourceSettings } from "../source-options.ts";
import { type NpyHeader, readHeader } from "./header.ts";
import { NpyArray, rowType } from "./npy-array.ts";

/** A range and a cursor count rows. A file's notes number its rows, if the option `row_numbers` asks for that. */
export const npyReader: FormatReader = {
  survey(files, { settings }) {
    const { row_numbers: name } = settings;
    if (name === vectorName(settings)) throw optionError(`row_numbers names the vectors' column, "${name}"`);
    let before = 0;

    return surveyEach(files, async (input) => {
      const header = await headerOf(input);
      const index = name === undefined ? null : { name, start: String(before), step: "1" };
      before += header.rows;

      const schema = withIndexField(new Schema([vectorField(header, settings)]), index);
      return { schema, rows: header.rows, units: header.rows, notes: index };
    });
  },

  async *read(input, { settings, schema, range, cursor, onCursor, fileNotes }) {
    const file = await input.open();
    try {
      const array = new NpyArray(file, await readHeader(file));
      const stored = new Schema([vectorField(array.header, settings)]);
      const [first, last] = range ?? [0, array.header.rows];

      for (let start = Number(cursor ?? first); start < last; start += array.batchRows) {
        const end = Math.min(start + array.batchRows, last);
        const batch = makeBatch(stored, [await array.column(start, end)], end - start);
        onCursor?.(end);
        yield withIndexColumn(batch, fileNotes as RangeIndex | undefined, start, schema);
      }
    } finally {
      await file.close();
    }
  },

  count: async (input) => (await headerOf(input)).rows,
};

export async function headerOf(input: InputFile): Promise<NpyHeader> {
  const file = await input.open();
  return readHeader(file).finally(file.close);
}

export function vectorName(settings: SourceSettings): string {
  return settings.vectors_as ?? "vector";
}

export function vectorField(header: NpyHeader, settings: SourceSettings): Field {
  return new Field(vectorName(settings), rowType(header), true);
}
