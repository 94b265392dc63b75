import { isValueError, LIMITS, valueError } from "@vecferry/core";
import type { ReadContext } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { notices } from "../notices.ts";
import {
  cutRecords,
  lineScanner,
  type Place,
  passFor,
  type Scanner,
  type TextRecord,
} from "../text/cut-records.ts";
import { openText, type TextFile } from "../text/text-file.ts";
import { splitAbbreviated } from "./abbreviated-lists.ts";
import { NULL_MARK } from "./cell-value.ts";
import { type Dialect, detectDialect, isBlank, type KnownDialect } from "./dialect.ts";
import { unguardFormula } from "./formula-guard.ts";
import { type Cell, csvScanner, hasDatabaseEscapes, splitCells } from "./split-cells.ts";
import { mayLackQuoting, type SyntaxEvidence } from "./syntax-evidence.ts";

/** A cell that is not null. `quoted` is true only where the quotes mark text. */
export interface CleanCell extends Cell {
  /** An apostrophe before a formula was removed. */
  unguarded: boolean;
}

/** Receives each row's text and its cells as they stand in the file. It may throw a value error. */
export type RowObserver = Pick<SyntaxEvidence, "add">;

/** One CSV file as named columns of cells. */
export interface CsvTable {
  file: TextFile;
  dialect: Dialect;
  /** Distinct and not empty. */
  names: string[];
  records(purpose: "rows" | "types", from?: Place): AsyncIterable<Iterable<TextRecord>>;
  /**
   * One cell or null for each name. Undefined for a record that is no row, and a value error for one that does not
   * fit the header.
   */
  cellsOf(record: TextRecord, observer?: RowObserver): (CleanCell | null)[] | undefined;
}

/** Enough to tell that a row has too many. */
const MOST_CELLS = LIMITS.columns + 2;

/** Ends the data in a dump of Postgres, or in a file from DOS. */
const END_MARK = /^(\\\.\r?\n?|\cZ)$/;

export async function openTable(
  input: InputFile,
  context: ReadContext,
  known?: KnownDialect,
): Promise<CsvTable> {
  return tableOf(await openText(input, context), context, known);
}

function tableOf(file: TextFile, context: ReadContext, known?: KnownDialect): CsvTable {
  const { settings, notify } = context;
  const dialect = detectDialect(file, settings, known);
  const names = distinctNames(dialect.names);
  const header = file.head
    .subarray(dialect.tableStart - file.start, dialect.dataStart - file.start)
    .toString()
    .trim();
  // Only a row's whole text shows whether it repeats a header that holds a list itself.
  const mayAbbreviate = !/\[-?\d/.test(header);

  // A database writes null as \N, so there an empty cell is empty text, and a row of them is a row.
  const isDump = hasDatabaseEscapes(dialect);
  const nulls = new Set([...(isDump ? [] : [""]), NULL_MARK, ...(settings.null_values ?? [])]);

  const clean = ({ text, quoted, list }: Cell): CleanCell | null => {
    const marksText = quoted && !dialect.quotesAll;
    const own = dialect.padded && !quoted ? text.trim() : text;
    if (own.length < 256 && nulls.has(own) && !marksText && !(quoted && own === "")) return null;

    const bare = settings.guard_formulas ? unguardFormula(own) : own;
    return { text: bare, quoted: marksText, unguarded: bare.length < own.length, list };
  };

  const isNoRow = (text: string, cells: readonly Cell[]) => {
    if (text.length < 5 && END_MARK.test(text) && (isDump || names.length > 1 || text[0] !== "\\"))
      return true;

    if (isBlank(cells, dialect.quotesAll && names.length > 1)) {
      if (isDump && cells.length === names.length) return false;
      const message = `${file.name} has rows in which every cell is empty; they are passed over.`;
      if (cells.length >= names.length) notify(notices.csv_empty_rows_skipped(message));
      return true;
    }

    if (names.length === 1 || text.length > header.length + 3 || text.trim() !== header) return false;
    const message = `${file.name} repeats its header among the rows, as joined files do; the repeats are passed over.`;
    notify(notices.csv_header_repeated(message));
    return true;
  };

  const checkFit = (cells: readonly Cell[]) => {
    if (cells.length === names.length) return;
    const missing = dialect.names.slice(cells.length).some((name) => name !== "");
    if (!missing && isBlank(cells.slice(names.length)) && cells.length <= LIMITS.columns + 1) return;

    const cause = missing
      ? "is it cut short, or no part of the table"
      : `does a cell hold ${JSON.stringify(dialect.delimiter)} without quotes`;
    throw valueError(`the row has ${cells.length} cells and the header ${names.length}; ${cause}?`);
  };

  const split = (text: string) => {
    try {
      return splitCells(text, dialect, MOST_CELLS);
    } catch (error) {
      if (!isValueError(error) || !mayLackQuoting(dialect.delimiter)) throw error;
      throw valueError(`${error.message}; if quotes are plain text in this file, set quote=none`);
    }
  };

  return {
    file,
    dialect,
    names,
    records: (purpose, from) =>
      cutRecords(
        file,
        tableScanner(file, dialect, from?.byte ?? file.start),
        from,
        passFor(purpose, context),
      ),

    cellsOf(record, observer) {
      const { bytes, start } = record;
      if (start.byte < dialect.dataStart) return undefined;

      const short = mayAbbreviate ? splitAbbreviated(record, dialect, MOST_CELLS) : undefined;
      const text = short?.text ?? file.decode(bytes);
      let cells: Cell[];
      try {
        cells = short?.cells ?? split(text);
        if (isNoRow(text, cells)) return undefined;
        checkFit(cells);
      } catch (error) {
        observer?.add(text, undefined, start.line);
        throw error;
      }
      observer?.add(text, cells, start.line);
      return names.map((_, at) => (cells[at] ? clean(cells[at]) : null));
    },
  };
}

/** Above the table it goes by lines, since a title may hold a lone quote. */
function tableScanner(file: TextFile, dialect: Dialect, start: number): Scanner {
  const [lines, rows] = [lineScanner(file.newline), csvScanner(dialect, file.newline)];
  let position = start;

  return {
    hint: rows.hint,
    scan(chunk, from) {
      const end = (position < dialect.tableStart ? lines : rows).scan(chunk, from);
      position += (end < 0 ? chunk.length : end) - from;
      return end;
    },
  };
}

function distinctNames(given: readonly string[]): string[] {
  const taken = new Set(given);
  const used = new Set<string>();

  return given.map((original, at) => {
    const base = original || `column_${at + 1}`;
    let name = base;
    for (let copy = 2; used.has(name) || (name !== original && taken.has(name)); copy++)
      name = `${base}_${copy}`;

    used.add(name);
    return name;
  });
}
