import { inColumn, isRecord, type Row, setKey, type Value, valueError } from "@vecferry/core";
import { NULL_MARK } from "./cell-value.ts";
import { unguardFormula } from "./formula-guard.ts";
import { READINGS, type Reading, readCell } from "./readings.ts";
import { splitCells } from "./split-cells.ts";

/** What a rejects file keeps beside a CSV row that did not line up, so that its text can be mended and read. */
export type LineLayout = {
  delimiter: string;
  escape: string;
  /** For each cell its column and reading; null for a cell that is not read. */
  columns: ([name: string, reading: Reading] | null)[];
};

export function isLineLayout(value: Value | undefined): value is LineLayout {
  if (!isRecord(value) || typeof value.delimiter !== "string" || value.delimiter.length !== 1) return false;

  const isColumn = (column: Value) =>
    column === null ||
    (Array.isArray(column) && typeof column[0] === "string" && Object.hasOwn(READINGS, String(column[1])));
  return Array.isArray(value.columns) && value.columns.every(isColumn);
}

export function parseRejectedLine(line: string, layout: LineLayout): Row {
  const cells = splitCells(line, layout, layout.columns.length + 1);
  if (cells.length !== layout.columns.length) {
    throw valueError(`the row still does not have the ${layout.columns.length} cells of its CSV file`);
  }

  const row: Row = {};
  for (const [at, { text, quoted }] of cells.entries()) {
    const [name, reading] = layout.columns[at] ?? [];
    if (name === undefined || reading === undefined) continue;

    const isNull = !quoted && (text === "" || text === NULL_MARK);
    try {
      setKey(row, name, readCell(isNull ? undefined : unguardFormula(text), reading));
    } catch (error) {
      throw inColumn(error, name);
    }
  }
  return row;
}
