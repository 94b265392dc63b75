import type { PlainJson } from "@vecferry/core";
import type { SourceFormatName } from "./format-name.ts";
import type { FolderValues } from "./input/folder-columns.ts";
import type { FileFacts } from "./input/locate-input.ts";
import type { VectorShare } from "./npy/vector-files.ts";

/** Checkpoints store splits, so a member may be added as an optional one, and none may change its meaning. */
export type FileSplit = {
  id: string;
  format: SourceFormatName;
  /** The schema of the batches, as `encodeSchema` gives it. */
  schema: string;
  /** Null for a pipe. */
  file: FileFacts | null;
  range: [number, number] | null;
  folders: FolderValues;
  notes: PlainJson;
  fileNotes?: PlainJson;
  /** Filters by which the reader may skip rows, as exact JSON text. */
  filters?: string;
  /** Filters on keys that the option `schema` lacks, as exact JSON text, and the schema that has those keys. */
  undeclared?: { filters: string; schema: string };
  /** The vectors that belong to the file's rows. */
  vectors?: VectorShare;
};
