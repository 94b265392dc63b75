import { inColumn, isRecord, type Row, setKey, type Value, valueError } from "@vecferry/core";
import { NULL_MARK } from "./cell-value.ts";
import { unguardFormula } from "./formula-guard.ts";
import { READINGS, type Reading, readCell } from "./readings.ts";
import { hasDatabaseEscapes, type Syntax, splitCells } from "./split-cells.ts";

/** What a rejects file keeps beside a CSV row that did not line up, so that its text can be mended and read. */
export type LineLayout = Syntax & {
  /** Each of these three is present only where it differs from the default. */
  padded?: boolean;
  guard_formulas?: boolean;
  null_values?: string[];
  /** For each cell its column and reading; null for a cell that is not read. */
  columns: ([name: string, reading: Reading] | null)[];
};

export function isLineLayout(value: Value | undefined): value is LineLayout {
  if (!isRecord(value) || typeof value.delimiter !== "string" || value.delimiter.length !== 1) return false;

  const isColumn = (column: Value) =>
    column === null ||
    (Array.isArray(column) && typeof column[0] === "string" && Object.hasOwn(READINGS, String(column[1])));
  if (value.null_values !== undefined && !Array.isArray(value.null_values)) return false;
  return Array.isArray(value.columns) && value.columns.every(isColumn);
}

export function parseRejectedLine(line: string, layout: LineLayout): Row {
  const cells = splitCells(line, layout, layout.columns.length + 1);
  if (cells.length !== layout.columns.length) {
    throw valueError(`the row still does not have the ${layout.columns.length} cells of its CSV file`);
  }

  const nulls = [NULL_MARK, ...(hasDatabaseEscapes(layout) ? [] : [""]), ...(layout.null_values ?? [])];
  const row: Row = {};
  for (const [at, { text: written, quoted }] of cells.entries()) {
    const [name, reading] = layout.columns[at] ?? [];
    if (name === undefined || reading === undefined) continue;

    const text = layout.padded && !quoted ? written.trim() : written;
    const bare = layout.guard_formulas === false ? text : unguardFormula(text);
    try {
      setKey(row, name, readCell(!quoted && nulls.includes(text) ? undefined : bare, reading));
    } catch (error) {
      throw inColumn(error, name);
    }
  }
  return row;
}
