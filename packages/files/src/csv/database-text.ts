// The text format of Postgres's COPY, which MySQL and ClickHouse write too: no quotes, and backslash escapes.
import { valueError } from "@vecferry/core";
import type { Scanner } from "../text/cut-records.ts";
import { NULL_MARK } from "./cell-value.ts";
import { replaceInPieces } from "./replace-in-pieces.ts";

const BACKSLASH = 0x5c;
const CONTROL_CHARACTERS: Record<string, string> = {
  n: "\n",
  t: "\t",
  r: "\r",
  b: "\b",
  f: "\f",
  v: "\v",
  0: "\0",
};

/** MySQL writes a line break inside a cell as a backslash and the break itself. */
export function escapedLineScanner(newline: number): Scanner {
  let escaped = false;

  return {
    scan(chunk, from) {
      for (let at = from; at < chunk.length; at++) {
        if (chunk[at] === newline && !escaped) return at + 1;
        escaped = !escaped && chunk[at] === BACKSLASH;
      }
      return -1;
    },
  };
}

/** The cells of a line, up to `most` of them. One that held escapes counts as quoted, so that `\\N` is text. */
export function splitEscapedCells(line: string, delimiter: string, most: number) {
  const cells: { text: string; quoted: boolean }[] = [];

  for (let start = 0; start <= line.length && cells.length < most; ) {
    let end = start;
    while (end < line.length && line[end] !== delimiter) end += line[end] === "\\" ? 2 : 1;
    if (end > line.length)
      throw valueError("the row ends in a backslash that escapes nothing; is it cut short?");

    const text = line.slice(start, end);
    const quoted = text !== NULL_MARK && text.includes("\\");
    cells.push({ text: quoted ? replaceInPieces(text, "\\", decodeEscapes) : text, quoted });
    start = end + 1;
  }
  return cells;
}

function decodeEscapes(text: string): string {
  return text.replace(/\\(.)/gs, (_, character: string) => CONTROL_CHARACTERS[character] ?? character);
}
