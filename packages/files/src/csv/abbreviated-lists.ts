// A vector's cell is thousands of characters long, and its floats are already known. A record is therefore split with
// only the first few items of each such list, which every rule about cells judges as it would judge the whole list.
import { type FoundList, isValueError, textAround } from "@vecferry/core";
import type { TextRecord } from "../text/cut-records.ts";
import { type Cell, type Syntax, splitCells } from "./split-cells.ts";

const [QUOTE, COMMA] = [0x22, 0x2c];

/** A message quotes no more of a cell than this. */
const KEPT_BYTES = 61;

/** Another delimiter, such as a space, might occur only in the part of a list that is left out. */
const DELIMITERS = [",", ";", "\t", "|"];

/** A record's text and cells with its lists abbreviated. It is undefined unless each list is a whole cell. */
export function splitAbbreviated(
  { bytes, lists: found = [] }: TextRecord,
  syntax: Syntax,
  most: number,
): { text: string; cells: Cell[] } | undefined {
  if (found.length === 0 || !DELIMITERS.includes(syntax.delimiter)) return undefined;

  const delimiter = syntax.delimiter.charCodeAt(0);
  const startsCell = (before: number | undefined) =>
    before === QUOTE || (delimiter !== COMMA && (before === undefined || before === delimiter));
  const lists = found.filter(({ start }) => startsCell(bytes[start - 1]));
  const abbreviations = lists.map((list) => abbreviate(bytes, list));
  const text = textAround(bytes, lists, (_, index) => abbreviations[index] as string);
  if (text === undefined) return undefined;

  let cells: Cell[];
  try {
    cells = splitCells(text, syntax, most);
  } catch (error) {
    if (isValueError(error)) return undefined;
    throw error;
  }

  for (const [index, abbreviation] of abbreviations.entries()) {
    const cell = cells.find((each) => each.text === abbreviation);
    if (!cell || text.indexOf(abbreviation) !== text.lastIndexOf(abbreviation)) return undefined;
    cell.list = lists[index];
  }
  return { text, cells };
}

function abbreviate(bytes: Buffer, { start, end }: FoundList): string {
  let cut = start + KEPT_BYTES;
  while (cut < end - 1 && bytes[cut] !== COMMA) cut++;
  return `${bytes.toString("latin1", start, cut)}]`;
}

/** The whole text of a cell of this record. */
export function wholeText({ text, list }: Cell, { bytes }: TextRecord): string {
  return list ? bytes.toString("latin1", list.start, list.end) : text;
}
