import { isValueError } from "@vecferry/core";
import type { Field } from "apache-arrow";
import { onFile } from "../errors.ts";
import type { SurveyRequest } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { ColumnGuess, type Reading } from "./column-guess.ts";
import { openTable } from "./csv-table.ts";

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
  const { settings, warn } = request;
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
      return guesses.get(name) ?? (guesses.set(name, new ColumnGuess()).get(name) as ColumnGuess);
    });

    for await (const records of table.records()) {
      for (const record of records) {
        if (rows === most) return;
        try {
          const cells = table.cellsOf(record);
          cells?.forEach((cell, at) => void (cell && columns[at]?.add(cell, delimiter)));
          if (cells) rows++;
        } catch (error) {
          // It is reported when the file is read.
          if (!isValueError(error)) throw error;
        }
      }
    }
  };
  for (const input of files) await onFile("read", input.name, () => observe(input));

  const marksOfFile = new Set(
    [...guesses.values()].flatMap((guess) => [...guess.marks].filter((mark) => guess.fits(mark))),
  );
  const kept = [...guesses].filter(([name, guess]) => named.has(name) || !guess.empty || rows === most);

  const columns = kept.map(([header, guess]) => {
    const mark = settings.decimal ?? decimalMark(guess, marksOfFile, delimiter);
    if (mark === undefined && (guess.fits(".") || guess.fits(","))) {
      warn(
        `Column "${header}" is read as text, because its decimal mark is unclear. To read numbers, set the option decimal to . or ,`,
      );
    }
    return { header, ...guess.decide(header, mark) };
  });
  return { columns, rows: rows < most ? rows : undefined };
}

/** What the column itself shows decides, then the rest of the file, then the custom of its delimiter. */
function decimalMark(guess: ColumnGuess, marksOfFile: Set<string>, delimiter: string): string | undefined {
  if (guess.whole) return ".";
  if (delimiter === ",") return guess.fits(".") ? "." : guess.marks.has(",") ? "," : undefined;

  const [mark, other] = guess.marks.size > 0 ? guess.marks : marksOfFile;
  if (mark !== undefined && other === undefined) return guess.fits(mark) ? mark : undefined;
  if (mark !== undefined) return undefined;
  if (guess.fits(".")) return delimiter === ";" ? undefined : ".";
  return delimiter === ";" ? "," : undefined;
}
