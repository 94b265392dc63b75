import {
  BATCH_TARGET,
  ByteWriter,
  buildData,
  createBatchBuilder,
  keepParsedAhead,
  type MarkedJson,
  makeBatch,
  type Row,
} from "@vecferry/core";
import { type Schema, Utf8 } from "apache-arrow";
import type { RecordParser } from "../text/batch-records.ts";
import type { TextRecord } from "../text/cut-records.ts";
import { parseMarkedRow } from "./marked-row.ts";
import { parseRow, rowText } from "./parse-row.ts";

/** Gathers the rows of a JSON file into batches. */
export interface RowBuilder {
  builder: RecordParser["builder"];
  /** Adds a record by way of the lists that were found in it. Returns false if it must be added as text. */
  addMarked(record: TextRecord): boolean;
  addText(text: string): void;
}

/** Rows travel as the text that they came in. It is held as bytes, since strings would swell the heap. */
export function openRows(schema: Schema): RowBuilder {
  const out = new ByteWriter();
  let ends: number[] = [];
  let parsedAhead = new Map<number, MarkedJson>();

  const builder: RowBuilder["builder"] = {
    get rows() {
      return ends.length;
    },
    get full() {
      return ends.length >= BATCH_TARGET.rows || out.at >= BATCH_TARGET.bytes;
    },
    flush() {
      const bytes = out.finish();
      const texts = ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
      const column = buildData(new Utf8(), texts);
      keepParsedAhead(column, parsedAhead);

      ends = [];
      parsedAhead = new Map();
      out.begin();
      return makeBatch(schema, [column], texts.length);
    },
  };

  return {
    builder,
    addMarked(record) {
      const parsed = parseMarkedRow(record, "skipped");
      if (!parsed) return false;

      const { bytes } = record;
      parsedAhead.set(out.at, parsed.marked);
      out.append(bytes.subarray(bytes.indexOf(0x7b), bytes.lastIndexOf(0x7d) + 1));
      ends.push(out.at);
      return true;
    },
    addText(text) {
      out.text(rowText(text));
      ends.push(out.at);
    },
  };
}

/**
 * Keys that the schema lacks are dropped, except one that inference should have seen and did not: the builder
 * makes that a value error. `inferred` is null when the user gave the schema.
 */
export function typedRows(schema: Schema, inferred: readonly string[] | null): RowBuilder {
  const builder = createBatchBuilder(schema);
  const [wanted, known] = [new Set(schema.names), inferred && new Set(inferred)];

  const add = (row: Row) => {
    for (const key of Object.keys(row)) if (!wanted.has(key) && known?.has(key) !== false) delete row[key];
    builder.add(row);
  };

  return {
    builder,
    addMarked(record) {
      const parsed = parseMarkedRow(record, "typed");
      if (parsed) add(parsed.row);
      return parsed !== undefined;
    },
    addText: (text) => add(parseRow(text, "typed")),
  };
}
