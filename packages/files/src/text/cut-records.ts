import { type FoundList, LIMITS, ListFinder, type ListFinderOptions, throwIfAborted } from "@vecferry/core";
import { rowTooLong } from "../errors.ts";
import type { ReadContext } from "../format.ts";
import type { TextFile } from "./text-file.ts";

/** Finds where records end. It keeps its state from one chunk to the next. */
export interface Scanner {
  /** The position after the end of the current record, or -1 if that is not in this chunk. */
  scan(chunk: Buffer, from: number): number;
  /** Added to the message for a record that is too long. */
  hint?: string;
  /** Called at the end of the input; throws if that is no place to end. */
  finish?(): void;
}

/**
 * A place between two records. `line` counts from 1, and is 0 where it is not known. A row that is put together
 * from several lists has only the number of its `item` in them.
 */
export type Place = { byte: number; line: number; item?: number };

export interface TextRecord {
  bytes: Buffer;
  start: Place;
  end: Place;
  /** The long lists of floats in `bytes` that are already checked or converted. There may be others. */
  lists?: FoundList[];
}

/** How one pass over a file runs. */
export interface Pass {
  signal?: AbortSignal;
  /** Present if the pass has a use for the records' `lists`. */
  lists?: ListFinderOptions;
}

/** A pass that builds rows, or one that only needs their types. */
export function passFor(purpose: "rows" | "types", { settings, signal }: ReadContext): Pass {
  return { signal, lists: { converts: purpose === "rows", threads: settings.threads } };
}

export function lineScanner(newline: number): Scanner {
  return { scan: (chunk, from) => chunk.indexOf(newline, from) + 1 || -1 };
}

export function describePlace({ byte, line, item }: Place): string {
  if (item !== undefined) return `item ${item}`;
  return line > 0 ? `line ${line}` : `byte ${byte}`;
}

/** Cuts bytes into records, chunk by chunk. */
export class RecordCutter {
  private pieces: Buffer[] = [];
  private pending = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly newline: number,
    private place: Place,
    private readonly finder?: ListFinder,
  ) {}

  /** The records that end in this chunk. */
  *cut(chunk: Buffer): Generator<TextRecord> {
    for (let from = 0; from < chunk.length; ) {
      const end = this.scanner.scan(chunk, from);
      const piece = chunk.subarray(from, end < 0 ? chunk.length : end);
      this.pieces.push(piece);
      this.pending += piece.length;
      from += piece.length;

      if (this.pending > LIMITS.rowBytes) throw rowTooLong(describePlace(this.place), this.scanner.hint);
      if (end >= 0) yield this.take();
    }
  }

  /** What follows the last record's end. */
  rest(): TextRecord[] {
    return this.pending > 0 ? [this.take()] : [];
  }

  private take(): TextRecord {
    const bytes = this.pieces.length === 1 ? (this.pieces[0] as Buffer) : Buffer.concat(this.pieces);
    const start = this.place;
    this.pieces = [];
    this.pending = 0;

    let { line } = start;
    for (let at = bytes.indexOf(this.newline); at >= 0 && line > 0; at = bytes.indexOf(this.newline, at + 1))
      line++;
    this.place = { byte: start.byte + bytes.length, line };
    return { bytes, start, end: this.place, lists: this.finder?.take(start.byte, this.place.byte) };
  }
}

/** The records of a file, in one group for each chunk. A group must be used up before the next is asked for. */
export async function* cutRecords(
  file: TextFile,
  scanner: Scanner,
  from: Place = { byte: file.start, line: 1 },
  { signal, lists }: Pass = {},
): AsyncGenerator<Iterable<TextRecord>> {
  // Threads work some chunks ahead, which would hold back the rows that a pipe gave before a pause.
  const finder = lists && new ListFinder(from.byte, file.isLive() ? { ...lists, threads: 0 } : lists);
  const cutter = new RecordCutter(scanner, file.newline, from, finder);
  const chunks = file.chunks(from.byte);

  for await (const chunk of finder?.pass(chunks) ?? chunks) {
    throwIfAborted(signal);
    yield cutter.cut(chunk);
  }
  scanner.finish?.();
  yield cutter.rest();
}
