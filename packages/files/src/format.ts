import {
  type Filter,
  mergeSchemas,
  type NoticeHandler,
  type PlainJson,
  type ReadOptions,
  type Row,
  type Shape,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import { onFile } from "./errors.ts";
import type { InputFile } from "./input/input-file.ts";
import type { SourceSettings } from "./source-options.ts";

/** What must be known of a set of files before they are read. */
export interface Survey {
  /** It fits the rows of every file. */
  schema: Schema;
  rows?: number;
  /** For each file, how many units it has that can be read on their own. */
  units?: number[];
  /** The reader's own findings, handed back with each split. */
  notes?: PlainJson;
  /** The same for each file, handed back with the splits of that file. */
  fileNotes?: PlainJson[];
}

export interface ReadContext {
  settings: SourceSettings;
  /** A survey reports what concerns a whole file, and a read what concerns rows, so nothing is counted twice. */
  notify: NoticeHandler;
  signal?: AbortSignal;
}

export interface SurveyRequest extends ReadContext {
  shape: Shape;
  /** Top-level columns that the request names. */
  named: readonly string[];
  /** Columns that must be read as the files have them, although the option `schema` lacks or narrows them. */
  undeclared: readonly string[];
}

export interface ReadRequest extends ReadContext, Omit<ReadOptions, "onNotice"> {
  /** The wanted columns. A batch in another schema is cast by the caller. */
  schema: Schema;
  /** From which unit up to which; the whole file by default. */
  range?: [number, number];
  notes?: PlainJson;
  /** Absent in a split that an earlier version planned. */
  fileNotes?: PlainJson;
  /** The reader may leave out rows that do not meet them. */
  filters?: readonly Filter[];
}

export interface FormatReader {
  survey(files: readonly InputFile[], request: SurveyRequest): Promise<Survey>;
  read(file: InputFile, request: ReadRequest): AsyncIterable<RecordBatch>;
  /** The rows of a file, if it states them; undefined when only a read could tell. */
  count?(file: InputFile): Promise<number | undefined>;
  /** What the reader does with `filters`, for a plan to show. */
  filterPushdown?: string;
}

/** Takes a row of the batch that cannot be written, or throws. */
export type RefuseRow = (error: unknown, index: number, row: Row | string) => Promise<void>;

/** Turns batches into the bytes of one file. */
export interface Encoder {
  head: Uint8Array[];
  encode(batch: RecordBatch, refuse: RefuseRow, onNotice?: NoticeHandler): Promise<Uint8Array[]>;
  finish(): Promise<Uint8Array[]>;
}

/** The survey of files that each state their own schema. */
export async function surveyEach(
  files: readonly InputFile[],
  describe: (
    file: InputFile,
  ) => Promise<{ schema: Schema; rows?: number; units?: number; notes?: PlainJson }>,
): Promise<Survey> {
  let schema: Schema | undefined;
  let rows: number | undefined;
  const units: number[] = [];
  const fileNotes: PlainJson[] = [];

  for (const file of files) {
    const found = await onFile("read", file.name, () => describe(file));
    schema = schema ? mergeSchemas(schema, found.schema) : found.schema;
    if (found.rows !== undefined) rows = (rows ?? 0) + found.rows;
    units.push(found.units ?? 1);
    fileNotes.push(found.notes ?? null);
  }
  return { schema: schema as Schema, rows, units, fileNotes };
}
