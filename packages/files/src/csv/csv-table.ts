import { LIMITS, valueError } from "@vecferry/core";
import type { ReadContext } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { notices } from "../notices.ts";
import { cutRecords, lineScanner, type Place, type Scanner, type TextRecord } from "../text/cut-records.ts";
import { openText, type TextFile } from "../text/text-file.ts";
import { NULL_MARK } from "./cell-value.ts";
import { type Dialect, detectDialect, isBlank } from "./dialect.ts";
import { unguardFormula } from "./formula-guard.ts";
import { type Cell, csvScanner, splitCells } from "./split-cells.ts";

/** One CSV file as named columns of cells. */
export interface CsvTable {
  file: TextFile;
  dialect: Dialect;
  /** Distinct and not empty. */
  names: string[];
  records(from?: Place): AsyncIterable<Iterable<TextRecord>>;
  /**
   * One cell or null for each name, `quoted` only where that marks text. Undefined for a record that is no row,
   * and a value error for one that does not fit the header.
   */
  cellsOf(record: TextRecord): (Cell | null)[] | undefined;
}

export async function openTable(input: InputFile, context: ReadContext): Promise<CsvTable> {
  const { settings, signal } = context;
  const file = await openText(input, context);
  const dialect = detectDialect(file, context);
  const names = distinctNames(dialect.names, file.name, context);
  const nulls = new Set(["", NULL_MARK, ...(settings.null_values ?? [])]);
  const header = file.head
    .subarray(dialect.tableStart - file.start, dialect.dataStart - file.start)
    .toString()
    .trim();

  const clean = ({ text, quoted }: Cell): Cell | null => {
    const marksText = quoted && !dialect.quotesAll;
    const own = dialect.padded && !quoted ? text.trim() : text;
    if (nulls.has(own) && !marksText && !(quoted && own === "")) return null;
    return { text: settings.guard_formulas ? unguardFormula(own) : own, quoted: marksText };
  };

  return {
    file,
    dialect,
    names,
    records: (from) => cutRecords(file, tableScanner(file, dialect, from?.byte ?? file.start), from, signal),

    cellsOf({ bytes, start }) {
      if (start.byte < dialect.dataStart) return undefined;

      const text = file.decode(bytes);
      const cells = splitCells(text, dialect, LIMITS.columns + 2);
      if (isBlank(cells, dialect.quotesAll && names.length > 1) || text === "\x1a") return undefined;
      if (names.length > 1 && text.length <= header.length + 3 && text.trim() === header) {
        context.notify(
          notices.csv_header_repeated(
            `${file.name} repeats its header among the rows, as joined files do; the repeats are passed over.`,
          ),
        );
        return undefined;
      }

      const missing = dialect.names.slice(cells.length).some((name) => name !== "");
      if (missing || !isBlank(cells.slice(names.length)) || cells.length > LIMITS.columns + 1) {
        const cause = missing
          ? "is it cut short, or no part of the table"
          : `does a cell hold ${JSON.stringify(dialect.delimiter)} without quotes`;
        throw valueError(`the row has ${cells.length} cells and the header ${names.length}; ${cause}?`);
      }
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

function distinctNames(given: readonly string[], file: string, { notify }: ReadContext): string[] {
  const taken = new Set(given);
  const used = new Set<string>();

  return given.map((original, at) => {
    const base = original || `column_${at + 1}`;
    let name = base;
    for (let copy = 2; used.has(name) || (name !== original && taken.has(name)); copy++)
      name = `${base}_${copy}`;

    if (original !== "" && name !== original)
      notify(
        notices.csv_column_renamed(`${file} has two columns named "${original}"; one is read as "${name}".`),
      );
    used.add(name);
    return name;
  });
}
