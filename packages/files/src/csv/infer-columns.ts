import type { Field } from "apache-arrow";
import type { ReadContext } from "../format.ts";
import { notices } from "../notices.ts";
import { ColumnGuess, type DecimalMark } from "./column-guess.ts";
import type { CsvTable } from "./csv-table.ts";
import type { Reading } from "./readings.ts";
import type { TableObserver } from "./survey-tables.ts";

export interface CsvColumn {
  /** Its name in the header. */
  header: string;
  field: Field;
  reading: Reading;
}

/** Types the columns of all the files together, so that `7` in one and `007` in another are both text. */
export class ColumnInferrer implements TableObserver {
  /** The columns of all the files, whether they are typed or not. */
  readonly headers = new Set<string>();

  private readonly guesses = new Map<string, ColumnGuess>();
  private readonly named = new Set<string>();
  private delimiter = ",";

  constructor(private readonly isWanted: (header: string) => boolean) {}

  begin(table: CsvTable): ReturnType<TableObserver["begin"]> {
    const { delimiter } = table.dialect;
    this.delimiter = delimiter;

    const columns = table.names.map((name, at) => {
      this.headers.add(name);
      if (table.dialect.names[at] !== "") this.named.add(name);
      if (!this.guesses.has(name) && this.isWanted(name)) this.guesses.set(name, new ColumnGuess());
      return this.guesses.get(name);
    });

    return (cells, line) => {
      for (let at = 0; at < cells.length; at++) {
        const cell = cells[at];
        if (cell) columns[at]?.add(cell, delimiter, line);
      }
    };
  }

  /** A column without a name is left out if all rows were seen and none has a value in it. */
  columns(sawAllRows: boolean, { settings, notify }: ReadContext): CsvColumn[] {
    const marksOfFile = new Set([...this.guesses.values()].flatMap(ownMarks));
    const kept = [...this.guesses].filter(
      ([name, guess]) => this.named.has(name) || !guess.empty || !sawAllRows,
    );

    return kept.map(([header, guess]) => {
      const mark = settings.decimal ?? decimalMark(guess, marksOfFile, this.delimiter);
      const column = { header, ...guess.decide(header, mark) };

      const unclear = mark === undefined && (guess.fits(".") || guess.fits(","));
      const cause = unclear
        ? "its decimal mark is unclear; to read numbers, set the option decimal to . or ,"
        : guess.oddOneOut;
      if (column.reading === "text" && cause)
        notify(notices.csv_numbers_as_text(`Column "${header}" is read as text, not numbers: ${cause}`));
      return column;
    });
  }
}

function ownMarks(guess: ColumnGuess): DecimalMark[] {
  return [...guess.sureMarks].filter((mark) => guess.fits(mark));
}

/** What the column itself shows decides, then the rest of the file, then the custom that goes with its delimiter. */
function decimalMark(
  guess: ColumnGuess,
  marksOfFile: Set<DecimalMark>,
  delimiter: string,
): DecimalMark | undefined {
  // Between commas, a quoted "1,5" is as likely a list.
  if (delimiter === ",") return guess.hasComma || guess.doubtfulMarks.has(" ") ? undefined : ".";

  const [own] = ownMarks(guess);
  if (own || guess.doubtfulMarks.size === 0) return own ?? ".";

  const [usual = delimiter === ";" ? "," : ".", other] = marksOfFile;
  return !other && guess.doubtfulMarks.size === 1 && guess.doubtfulMarks.has(usual) ? usual : undefined;
}
