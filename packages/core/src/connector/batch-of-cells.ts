import { type RecordBatch, type Schema, Struct } from "apache-arrow";
import { makeBatch } from "../arrow/batch-builder.ts";
import { buildData } from "../arrow/build-data.ts";
import type { Cell } from "../arrow/cell-parser.ts";

/**
 * A batch from rows that are lists of cells, in the form that Arrow stores: a timestamp is its ticks, and text or
 * JSON may be its bytes. It checks nothing, so it suits a source that decodes a binary format itself.
 */
export function batchOfCells(schema: Schema, rows: readonly Cell[][]): RecordBatch {
  return makeBatch(schema, buildData(new Struct(schema.fields), rows).children, rows.length);
}
