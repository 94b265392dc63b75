// Hand-written for speed and memory. The libraries that run on Node hold a whole row group, which pyarrow makes
// a million rows long, and spend 30 µs or more on a 768-float row. This reads a page at a time, and copies floats as bytes.
import { BATCH_TARGET, makeBatch } from "@vecferry/core";
import { type RecordBatch, Schema } from "apache-arrow";
import type { RandomAccess } from "../input/random-access.ts";
import { assembleColumn } from "./assemble-column.ts";
import { damaged } from "./byte-cursor.ts";
import { CHUNK, ROW_GROUP } from "./format-ids.ts";
import { LeafReader, type LeafRows } from "./leaf-reader.ts";
import { chunkRange, PageMemory, readPages } from "./page-reader.ts";
import type { ColumnNode, Leaf } from "./schema-tree.ts";
import type { ThriftStruct } from "./thrift.ts";

/** The footer cannot tell how large rows are once decoded, so batches start small and grow to the target. */
const FIRST_BATCH_ROWS = 8;
const GROWTH = 32;

/** `start` and `end` count the rows of the file. Each batch comes with the position of its first row. */
export async function* readRowGroups(
  file: RandomAccess,
  columns: readonly ColumnNode[],
  rowGroups: readonly { group: ThriftStruct; start: number; end: number }[],
): AsyncGenerator<{ batch: RecordBatch; start: number }> {
  const schema = new Schema(columns.map((column) => column.field));
  const leaves = columns
    .flatMap((column) => column.leaves)
    .map((leaf) => ({ leaf, memory: new PageMemory() }));
  let batchRows = FIRST_BATCH_ROWS;

  for (const { group, start, end } of rowGroups) {
    const chunks = group.structs(ROW_GROUP.columns);
    const wanted = leaves.map(({ leaf, memory }) => {
      const chunk = chunks[leaf.index];
      if (!chunk || chunk.text(CHUNK.path)) throw damaged("a column is missing from a row group");
      return { leaf, memory, meta: chunk.requiredStruct(CHUNK.meta) };
    });

    const sections = file.sections?.(wanted.map(({ meta }) => chunkRange(meta, file.size)));
    const readers = wanted.map(({ leaf, memory, meta }, at) => ({
      leaf,
      reader: new LeafReader(leaf, readPages(sections?.[at] ?? file, leaf, meta, memory)),
    }));

    for (let left = end - start; left > 0; ) {
      const rows = Math.min(left, batchRows);
      const taken = new Map<Leaf, LeafRows>();
      for (const { leaf, reader } of readers) taken.set(leaf, await reader.take(rows));

      left -= rows;
      if (left === 0) for (const { reader } of readers) reader.finish();

      const bytes = [...taken.values()].reduce(
        (sum, { values, slots }) => sum + Math.max(values.length, slots),
        1,
      );
      const fitting = Math.ceil((rows * BATCH_TARGET.bytes) / bytes);
      batchRows = Math.min(fitting, batchRows * GROWTH, BATCH_TARGET.rows);

      const children = columns.map((column) =>
        assembleColumn(column, (leaf) => taken.get(leaf) as LeafRows, rows),
      );
      yield { batch: makeBatch(schema, children, rows), start: end - left - rows };
    }
  }
}
