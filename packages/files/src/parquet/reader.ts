import { sliceRows } from "@vecferry/core";
import { fittingIndex, type RangeIndex, withIndexColumn, withIndexField } from "../arrow/pandas-index.ts";
import { type FormatReader, surveyEach } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { type Footer, readFooter } from "./footer.ts";
import { ROW_GROUP } from "./format-ids.ts";
import { readRowGroups } from "./read-row-groups.ts";
import { rowGroupTest } from "./rule-out.ts";
import type { ThriftStruct } from "./thrift.ts";

/** A range counts row groups, and a cursor the rows of the range. A file's notes are its pandas index. */
export const parquetReader: FormatReader = {
  filterPushdown: "row groups whose statistics rule out the condition are not read",

  survey: (files, { notify }) =>
    surveyEach(files, async (input) => {
      const { schema, rows, rowGroups, pandasIndex } = await footerOf(input);
      const index = fittingIndex(pandasIndex, { name: input.name, rows }, notify);
      return { schema: withIndexField(schema, index), rows, units: rowGroups.length, notes: index };
    }),

  async *read(input, { schema, range = [0, Infinity], cursor, onCursor, fileNotes, filters = [] }) {
    const file = await input.open();
    try {
      const footer = await readFooter(file);
      const wanted = new Set(schema.fields.map((field) => field.name));
      const columns = footer.columns.filter((column) => wanted.has(column.field.name));
      const isRuledOut = rowGroupTest(footer, schema, filters);

      // Positions count the rows of the file, whether they are read or not.
      const groups = withPositions(footer.rowGroups).slice(...range);
      const rangeStart = groups[0]?.start ?? 0;
      const resumeAt = rangeStart + Number(cursor ?? 0);
      const unread = groups.filter(({ group, end }) => end > resumeAt && !isRuledOut(group));

      for await (const { batch, start } of readRowGroups(file, columns, unread)) {
        const end = start + batch.numRows;
        if (end <= resumeAt) continue;

        onCursor?.(end - rangeStart);
        const indexed = withIndexColumn(batch, fileNotes as RangeIndex | undefined, start, schema);
        yield sliceRows(indexed, Math.max(resumeAt - start, 0));
      }
    } finally {
      await file.close();
    }
  },

  count: async (input) => (await footerOf(input)).rows,
};

async function footerOf(input: InputFile): Promise<Footer> {
  const file = await input.open();
  return readFooter(file).finally(file.close);
}

function withPositions(rowGroups: readonly ThriftStruct[]) {
  let end = 0;
  return rowGroups.map((group) => {
    const start = end;
    end += group.count(ROW_GROUP.rows);
    return { group, start, end };
  });
}
