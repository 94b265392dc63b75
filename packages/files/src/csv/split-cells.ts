// Hand-written for exactness and speed: a quoted cell must be told from a bare one ("" from null, "7" from 7),
// which the CSV libraries do not report or only at a tenth of their speed, and a bad row must not stop the rest.
import { type FoundList, valueError } from "@vecferry/core";
import { lineScanner, type Scanner } from "../text/cut-records.ts";
import { escapedLineScanner, splitEscapedCells } from "./database-text.ts";
import { replaceInPieces } from "./replace-in-pieces.ts";

/** How cells are told apart. */
export type Syntax = {
  delimiter: string;
  /** With `none`, quotes are plain text. It is `"` if it is absent, as in older rejects files. */
  quote?: string;
  /**
   * What comes before a quote inside a quoted cell: another quote, or a backslash as Spark writes. Without quotes
   * it is `none`, or a backslash for the escapes that Postgres, MySQL and ClickHouse write.
   */
  escape: string;
};

export function hasDatabaseEscapes(syntax: Syntax): boolean {
  return syntax.quote === "none" && syntax.escape === "\\";
}

export interface Cell {
  text: string;
  /** It is in quotes or holds escapes, so it is never a mark for null. */
  quoted: boolean;
  /** Present if the cell is a long list of floats, of which `text` has only the first few. */
  list?: FoundList;
}

const [QUOTE, SPACE, BACKSLASH] = [0x22, 0x20, 0x5c];

/** Finds the line ends that are outside quotes. A quote opens a cell only at its start. */
export function csvScanner(syntax: Syntax, newline: number): Scanner {
  if (syntax.quote === "none")
    return hasDatabaseEscapes(syntax) ? escapedLineScanner(newline) : lineScanner(newline);

  const delimiter = syntax.delimiter.charCodeAt(0);
  const backslashes = syntax.escape === "\\";
  let state: "start" | "bare" | "quoted" | "escaped" | "closed" = "start";

  return {
    hint: "; is a closing quote missing?",

    scan(chunk, from) {
      for (let at = from; at < chunk.length; at++) {
        if (state === "quoted" && !backslashes) at = chunk.indexOf(QUOTE, at);
        if (at < 0) break;
        const byte = chunk[at];

        if (state === "escaped") state = "quoted";
        else if (state === "quoted")
          state = byte === QUOTE ? "closed" : byte === BACKSLASH ? "escaped" : state;
        else if (byte === delimiter) state = "start";
        else if (byte === newline) {
          state = "start";
          return at + 1;
        } else if (byte === QUOTE && state !== "bare") state = "quoted";
        else if (byte !== SPACE || state !== "start") state = "bare";
      }
      return -1;
    },
  };
}

/** The cells of a record, up to `most` of them. Throws a value error for quotes that do not pair up. */
export function splitCells(record: string, syntax: Syntax, most: number): Cell[] {
  const { delimiter } = syntax;
  let length = record.length;
  while (record[length - 1] === "\n" || record[length - 1] === "\r") length--;

  if (hasDatabaseEscapes(syntax)) return splitEscapedCells(record.replace(/\r?\n$|\r$/, ""), delimiter, most);
  if (syntax.quote === "none") {
    return record
      .slice(0, length)
      .split(delimiter, most)
      .map((text) => ({ text, quoted: false }));
  }

  const cells: Cell[] = [];
  const endOfCell = (from: number) => {
    const end = record.indexOf(delimiter, from);
    return end < 0 ? length : end;
  };

  for (let start = 0; start <= length && cells.length < most; ) {
    let first = start;
    while (record[first] === " " && delimiter !== " ") first++;

    const close = record[first] === '"' ? closingQuote(record, first + 1, syntax) : undefined;
    const end = endOfCell(close ?? start);

    if (close !== undefined && record.slice(close + 1, end).trim() === "") {
      cells.push({ text: unescapeQuotes(record.slice(first + 1, close), syntax), quoted: true });
    } else {
      // Text that merely starts with a quote, as in: "Heat" (1995)
      const text = record.slice(start, end);
      if (close !== undefined && (text.includes(delimiter) || /[\r\n]/.test(text))) {
        throw valueError("a quoted cell goes on after its closing quote; write a quote inside a cell twice");
      }
      cells.push({ text, quoted: false });
    }
    start = end + 1;
  }
  return cells;
}

function closingQuote(record: string, from: number, syntax: Syntax): number {
  if (syntax.escape === "\\") {
    for (let at = from; at < record.length; at++) {
      if (record[at] === "\\" || record.startsWith('""', at)) at++;
      else if (record[at] === '"') return at;
    }
  } else {
    for (let at = record.indexOf('"', from); at >= 0; at = record.indexOf('"', at + 2)) {
      if (record[at + 1] !== '"') return at;
    }
  }
  throw valueError("a quoted cell never ends: a closing quote is missing, or the file is cut short");
}

function unescapeQuotes(text: string, syntax: Syntax): string {
  if (syntax.escape !== "\\") return replaceInPieces(text, '"', (piece) => piece.replaceAll('""', '"'));
  return replaceInPieces(text, '"\\', (piece) => piece.replace(/\\(["\\])|"(")/g, "$1$2"));
}
