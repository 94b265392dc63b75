import { NULL_MARK } from "./cell-value.ts";
import { needsQuotes } from "./needs-quotes.ts";
import type { Cell, Syntax } from "./split-cells.ts";

/** The escapes that Postgres, MySQL and ClickHouse write in text without quotes. */
const DATABASE_ESCAPE = /\\[\\ntrbfv0'|]/g;

/** Tabs and bars are also used without any quoting. Between commas and semicolons, quotes always count. */
export function mayLackQuoting(delimiter: string): boolean {
  return delimiter === "\t" || delimiter === "|";
}

/** Whether text spans several lines, each of which would be a whole row if its quotes were plain text. */
export function couldBeSeveralRows(text: string, delimiter: string, width: number): boolean {
  const firstEnd = text.search(/[\r\n]/);
  if (firstEnd < 0 || firstEnd >= text.length - 2) return false;

  let lines = 0;
  for (const [line] of text.matchAll(/[^\r\n]+/g)) {
    if (line.split(delimiter, width + 1).length !== width) return false;
    lines++;
  }
  return lines > 1;
}

/** Whether a bare cell holds escapes of a database, and no backslash besides. */
export function hasOnlyEscapes(text: string): boolean {
  return text.includes("\\") && !text.replace(DATABASE_ESCAPE, "").includes("\\");
}

/** What the rows of a file show about one way of reading it. Where a member is a line, it is the first such one. */
export class SyntaxEvidence {
  /** Rows that are malformed or do not fit the header. */
  misfits = 0;
  /** Rows with a quote in a bare cell, which a tool that quotes would not have written. */
  strayQuotes = 0;
  quotedCells = 0;
  /** A quoted cell is empty or holds an escaped quote, which hardly happens by chance. */
  provesQuoting = false;
  /** Quotes around a cell that no tool would need to quote. */
  needlessQuotesLine: number | undefined;
  /** A row that spans lines which could be rows themselves. */
  severalRowsLine: number | undefined;
  /** A bare cell in which every backslash starts a database's escape. */
  escapesLine: number | undefined;
  /** A bare cell has a backslash that starts no such escape. */
  hasPlainBackslash = false;
  hasNullMark = false;
  hasBackslash = false;
  hasBackslashQuote = false;
  hasBareValue = false;
  hasUnpaddedCell = false;

  constructor(
    private readonly syntax: Syntax,
    private readonly width: number,
  ) {}

  get faults(): number {
    return 2 * this.misfits + this.strayQuotes;
  }

  /** `cells` is undefined for a row that is malformed or does not fit. */
  add(text: string, cells: readonly Cell[] | undefined, line: number): void {
    const hasBackslash = text.includes("\\");
    this.hasBackslash ||= hasBackslash;
    this.hasBackslashQuote ||= hasBackslash && text.includes('\\"');
    if (!cells) {
      this.misfits++;
      return;
    }

    const quotedBefore = this.quotedCells;
    let hasStray = false;
    for (const [at, cell] of cells.entries()) {
      if (cell.quoted) this.addQuoted(cell.text, line);
      else hasStray = this.addBare(cell.text, hasBackslash, line) || hasStray;
      if (at > 0) this.hasUnpaddedCell ||= !isPadded(cell);
    }
    if (hasStray) this.strayQuotes++;

    const { delimiter } = this.syntax;
    if (this.quotedCells > quotedBefore && this.severalRowsLine === undefined && mayLackQuoting(delimiter)) {
      if (couldBeSeveralRows(text, delimiter, this.width)) this.severalRowsLine = line;
    }
  }

  private addQuoted(text: string, line: number): void {
    this.quotedCells++;
    this.provesQuoting ||= text === "" || text.includes('"');
    if (this.provesQuoting || !mayLackQuoting(this.syntax.delimiter)) return;
    if (this.needlessQuotesLine === undefined && !needsQuotes(text, this.syntax.delimiter))
      this.needlessQuotesLine = line;
  }

  /** Returns whether the cell holds a quote. */
  private addBare(text: string, mayHaveBackslash: boolean, line: number): boolean {
    this.hasBareValue ||= text !== "";
    if (mayHaveBackslash && text.includes("\\")) {
      if (text === NULL_MARK) this.hasNullMark = true;
      else if (hasOnlyEscapes(text)) this.escapesLine ??= line;
      else this.hasPlainBackslash = true;
    }
    return text.includes('"');
  }
}

/** Whether a cell after the first fits a file that has a space after each delimiter. */
export function isPadded({ text, quoted }: Cell): boolean {
  return quoted ? text.trim() !== "" : text === "" || text.startsWith(" ");
}
