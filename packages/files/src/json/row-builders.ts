import {
  BATCH_TARGET,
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
  let texts: Uint8Array[] = [];
  let size = 0;
  let parsedAhead = new Map<number, MarkedJson>();

  const add = (text: Uint8Array) => {
    texts.push(text);
    size += text.length;
  };

  const builder: RowBuilder["builder"] = {
    get rows() {
      return texts.length;
    },
    get full() {
      return texts.length >= BATCH_TARGET.rows || size >= BATCH_TARGET.bytes;
    },
    flush() {
      const column = buildData(new Utf8(), texts);
      keepParsedAhead(column, parsedAhead);

      texts = [];
      size = 0;
      parsedAhead = new Map();
      return makeBatch(schema, [column], column.length);
    },
  };

  return {
    builder,
    addMarked(record) {
      const parsed = parseMarkedRow(record, "skipped");
      if (!parsed) return false;

      const { bytes } = record;
      parsedAhead.set(size, parsed.marked);
      add(bytes.subarray(bytes.indexOf(0x7b), bytes.lastIndexOf(0x7d) + 1));
      return true;
    },
    addText: (text) => add(Buffer.from(rowText(text))),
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
