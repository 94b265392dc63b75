import { valueError } from "@vecferry/core";
import type { SourceSettings } from "../source-options.ts";
import { NULL_MARK } from "./cell-value.ts";
import type { CsvTable, RowObserver } from "./csv-table.ts";
import { unclearEscapes, unclearQuoting } from "./settle-dialect.ts";
import type { CsvFileNotes } from "./survey-tables.ts";
import { couldBeSeveralRows, hasOnlyEscapes, mayLackQuoting } from "./syntax-evidence.ts";

/** Where only a sample has tested the dialect, a row that speaks for another dialect is a bad row. */
export function doubtCheck(
  { dialect, names }: CsvTable,
  notes: CsvFileNotes | undefined,
  settings: SourceSettings,
): RowObserver | undefined {
  if (notes?.checked !== false) return undefined;

  const { delimiter, quote, escape: mark } = dialect;
  const mayBePlain = mayLackQuoting(delimiter) && !notes.provesQuoting && settings.quote !== '"';
  const escapeIsGuessed = settings.escape === undefined && mark !== "\\";

  return {
    add(text, cells, line) {
      if (mayBePlain && quote === '"' && couldBeSeveralRows(text, delimiter, names.length))
        throw valueError(unclearQuoting(line));
      if (!escapeIsGuessed || !text.includes("\\")) return;

      for (const cell of cells?.filter(({ quoted }) => !quoted) ?? []) {
        if (quote === '"' && /^ *".*\\"/s.test(cell.text))
          throw valueError("a quote is escaped with a backslash, unlike in the sample; set escape='\\'");
        if (mayBePlain && cell.text !== NULL_MARK && hasOnlyEscapes(cell.text))
          throw valueError(unclearEscapes(line));
      }
    },
  };
}
