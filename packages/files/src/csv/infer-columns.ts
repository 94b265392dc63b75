import { isValueError } from "@vecferry/core";
import type { Field } from "apache-arrow";
import { onFile } from "../errors.ts";
import type { SurveyRequest } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { notices } from "../notices.ts";
import { ColumnGuess, type DecimalMark } from "./column-guess.ts";
import { openTable } from "./csv-table.ts";
import type { Reading } from "./readings.ts";

export interface CsvColumn {
  /** Its name in the header. */
  header: string;
  field: Field;
  reading: Reading;
}

/** Types the columns of all the files together, so that `7` in one and `007` in another are both text. */
export async function inferColumns(
  files: readonly InputFile[],
  request: SurveyRequest,
): Promise<{ columns: CsvColumn[]; rows?: number }> {
  const { settings, notify } = request;
  const most = settings.sample_rows ?? Infinity;
  const guesses = new Map<string, ColumnGuess>();
  const named = new Set<string>();
  let delimiter = ",";
  let rows = 0;

  const observe = async (input: InputFile) => {
    await input.keep();
    const table = await openTable(input, request);
    delimiter = table.dialect.delimiter;

    const columns = table.names.map((name, at) => {
      if (table.dialect.names[at] !== "") named.add(name);
      if (!guesses.has(name)) guesses.set(name, new ColumnGuess());
      return guesses.get(name);
    });

    for await (const records of table.records()) {
      for (const record of records) {
        if (rows === most) return;
        try {
          const cells = table.cellsOf(record);
          for (const [at, cell] of cells?.entries() ?? [])
            if (cell) columns[at]?.add(cell, delimiter, record.start.line);
          if (cells) rows++;
        } catch (error) {
          // It is reported when the file is read.
          if (!isValueError(error)) throw error;
        }
      }
    }
  };
  for (const input of files) await onFile("read", input.name, () => observe(input));

  const marksOfFile = new Set([...guesses.values()].flatMap(ownMarks));
  const kept = [...guesses].filter(([name, guess]) => named.has(name) || !guess.empty || rows === most);

  const columns = kept.map(([header, guess]) => {
    const mark = settings.decimal ?? decimalMark(guess, marksOfFile, delimiter);
    const column = { header, ...guess.decide(header, mark) };

    const unclear = mark === undefined && (guess.fits(".") || guess.fits(","));
    const cause = unclear
      ? "its decimal mark is unclear; to read numbers, set the option decimal to . or ,"
      : guess.oddOneOut;
    if (column.reading === "text" && cause)
      notify(notices.csv_numbers_as_text(`Column "${header}" is read as text, not numbers: ${cause}`));
    return column;
  });
  return { columns, rows: rows < most ? rows : undefined };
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
