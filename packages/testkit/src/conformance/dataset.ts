import assert from "node:assert/strict";
import { buildBatch, findDifference, float, listOf, type Row, readRows } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { Field, type RecordBatch, Schema } from "apache-arrow";
import type { Connector } from "./connector.ts";

const BATCH_ROWS = 50;

/** Speaks of flat rows, whatever the layout in which they are written and read. */
export interface Dataset {
  schema: Schema;
  /** The path of a flat column in the layout. */
  path(column: string): string;
  laidOut(row: Row): Row;
  batches(rows: readonly Row[]): RecordBatch[];
  /** Fails unless the rows read are the expected ones, in any order. A value may come back as its exact text. */
  assertRows(read: readonly Row[], expected: readonly Row[], context?: string): void;
}

/** `id`, `vector` and the given further columns. */
export function createDataset(layout: Connector["layout"], fields: Field[] = filmFields()): Dataset {
  const points = layout === "point";
  const schema = new Schema([
    new Field("id", new arrow.Int64(), false),
    new Field("vector", listOf(new arrow.Float32(), false), false),
    ...(points ? [new Field("payload", new arrow.Struct(fields), false)] : fields),
  ]);

  const laidOut = ({ id, vector, ...rest }: Row) =>
    ({ id, vector, ...(points ? { payload: rest } : rest) }) as Row;
  const typed = (rows: readonly Row[]) =>
    readRows(buildBatch(schema, rows)).sort((a, b) => ((a.id as number) < (b.id as number) ? -1 : 1));

  return {
    schema,
    laidOut,
    path: (column) => (points && column !== "id" && column !== "vector" ? `payload.${column}` : column),

    batches: (rows) =>
      Array.from({ length: Math.ceil(rows.length / BATCH_ROWS) }, (_, at) =>
        buildBatch(schema, rows.slice(at * BATCH_ROWS, (at + 1) * BATCH_ROWS).map(laidOut)),
      ),

    assertRows(read, expected, context = "The rows read back") {
      assert.equal(
        read.length,
        expected.length,
        `${context}: expected ${expected.length} rows, found ${read.length}.`,
      );

      const found = typed(read);
      for (const [index, row] of typed(expected.map(laidOut)).entries()) {
        const difference = findDifference(row, found[index]);
        if (difference) assert.fail(`${context}: the row with id ${row.id} differs at ${difference}.`);
      }
    },
  };
}

export function filmFields(): Field[] {
  return [
    new Field("title", new arrow.Utf8(), true),
    new Field("year", new arrow.Int64(), true),
    new Field("rating", new arrow.Float64(), true),
    new Field("seen", new arrow.Bool(), true),
  ];
}

const TITLES = [
  "Alien",
  "alien",
  "Aliens",
  "100% Wolf",
  "A_B",
  "AxB",
  "It's",
  "back\\slash",
  "Éclair",
  "😀 Movie",
  null,
];

/** Rows with the ids `first` to `last`, with nulls, and with text that trips a careless filter. */
export function films(first: number, last: number): Row[] {
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const id = first + index;
    return {
      id,
      vector: vectorFor(id),
      title: TITLES[id % TITLES.length] ?? null,
      year: id % 7 === 0 ? null : 1990 + (id % 20),
      rating: id % 13 === 0 ? null : float((id % 17) / 2),
      seen: id % 5 === 0 ? null : id % 2 === 0,
    };
  });
}

export function vectorFor(id: number): Float32Array {
  return Float32Array.of(id, 1 / (id + 2), -0.1, 1e-7 * id);
}
