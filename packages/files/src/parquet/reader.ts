import { sliceRows } from "@vecferry/core";
import { type FormatReader, surveyEach } from "../format.ts";
import { readFooter } from "./footer.ts";
import { ROW_GROUP } from "./format-ids.ts";
import { readRowGroups } from "./read-row-groups.ts";

/** A range counts row groups, and a cursor the rows of the range. */
export const parquetReader: FormatReader = {
  survey: (files) =>
    surveyEach(files, async (input) => {
      const file = await input.open();
      const { schema, rows, rowGroups } = await readFooter(file).finally(file.close);
      return { schema, rows, units: rowGroups.length };
    }),

  async *read(input, { schema, range = [0, Infinity], cursor, onCursor }) {
    const file = await input.open();
    try {
      const footer = await readFooter(file);
      const wanted = new Set(schema.fields.map((field) => field.name));
      const columns = footer.columns.filter((column) => wanted.has(column.field.name));

      const start = Number(cursor ?? 0);
      const rowGroups = footer.rowGroups.slice(...range);
      let done = 0;
      while (rowGroups[0] && done + rowGroups[0].count(ROW_GROUP.rows) <= start) {
        done += rowGroups.shift()?.count(ROW_GROUP.rows) ?? 0;
      }

      for await (const batch of readRowGroups(file, columns, rowGroups)) {
        const passed = Math.max(start - done, 0);
        done += batch.numRows;
        if (done <= start) continue;

        onCursor?.(done);
        yield sliceRows(batch, passed);
      }
    } finally {
      await file.close();
    }
  },
};
