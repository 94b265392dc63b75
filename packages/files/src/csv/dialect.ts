import { isValueError, LIMITS, optionError, VecferryError } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import type { ReadContext } from "../format.ts";
import { formatOfPath } from "../format-name.ts";
import { notices } from "../notices.ts";
import { lineScanner, RecordCutter, type TextRecord } from "../text/cut-records.ts";
import type { TextFile } from "../text/text-file.ts";
import { literalOf, markedNumberOf } from "./cell-value.ts";
import { unguardFormula } from "./formula-guard.ts";
import { type Cell, csvScanner, type Syntax, splitCells } from "./split-cells.ts";

/** How one file is written, as far as its first rows tell. */
export interface Dialect extends Syntax {
  /** The columns; an empty name for one that the header leaves unnamed. */
  names: string[];
  /** The byte at which the header, or else the first row, starts; and that at which the rows do. */
  tableStart: number;
  dataStart: number;
  /** Every cell is quoted, so quotes say nothing about a cell's type. */
  quotesAll: boolean;
  /** A space follows each delimiter, and is no part of the cell. */
  padded: boolean;
}

interface SampleRow {
  record: TextRecord;
  /** None if the record is malformed. */
  cells: Cell[];
}

const SAMPLE_ROWS = 100;
const MAX_TITLE_ROWS = 20;

export function isBlank(cells: readonly Cell[], quotesAll = false): boolean {
  return cells.every(({ text, quoted }) => (quotesAll || !quoted) && text.trim() === "");
}

export function detectDialect(file: TextFile, { settings, notify }: ReadContext): Dialect {
  const { start, declared } = preamble(file, settings.skip_rows ?? 0);
  const tabbed = (settings.format ?? formatOfPath(file.name)) === "tsv";
  const given = settings.delimiter ?? declared;
  const delimiters = given ? [given] : tabbed ? ["\t", ",", ";", "|"] : [",", "\t", ";", "|"];
  const escapes = settings.escape ? [settings.escape] : file.head.includes('\\"') ? ['"', "\\"] : ['"'];

  const readings = delimiters.flatMap((delimiter) =>
    escapes.map((mark) => sample(file, start, { delimiter, escape: mark })),
  );
  const { syntax, rows, width } = readings.reduce((best, next) => (next.score > best.score ? next : best));

  const titles = settings.skip_rows === undefined && settings.header !== false ? countTitles(rows, width) : 0;
  const [first, ...others] = rows.slice(titles);
  if (titles > 0) {
    notify(
      notices.csv_title_skipped(
        `${file.name}: line ${first?.record.start.line} is taken as the header, and the text above it as a title. The option skip_rows overrides this.`,
      ),
    );
  }

  if (!first) {
    if (!file.short) throw corrupt("it has no complete first row near its start; is it CSV?");
    return {
      ...syntax,
      names: [],
      tableStart: Infinity,
      dataStart: Infinity,
      quotesAll: false,
      padded: false,
    };
  }

  const cells = splitHeader(file, first.record, syntax);
  if (settings.header === undefined && looksLikeData(cells)) {
    const remedy =
      "set header=false to name the columns column_1, column_2 and so on, or header=true if these are names";
    throw optionError(`line ${first.record.start.line} looks like data, not like column names; ${remedy}`);
  }

  const quotesAll = [first, ...others].every((row) =>
    row.cells.every(({ text, quoted }) => quoted || text === ""),
  );
  const hasHeader = settings.header !== false;
  const nameOf = ({ text, quoted }: Cell) => {
    const name = quoted && !quotesAll ? text : text.replaceAll("\u200b", "").trim();
    return settings.guard_formulas ? unguardFormula(name) : name;
  };

  return {
    ...syntax,
    names: cells.map((cell, at) =>
      hasHeader ? nameOf(cell) : (settings.schema?.names[at]?.toString() ?? `column_${at + 1}`),
    ),
    tableStart: first.record.start.byte,
    dataStart: hasHeader ? first.record.end.byte : first.record.start.byte,
    quotesAll,
    padded: cells.length > 1 && [first, ...others].every((row) => row.cells.slice(1).every(isPadded)),
  };
}

function isPadded({ text, quoted }: Cell): boolean {
  return quoted ? text.trim() !== "" : text === "" || text.startsWith(" ");
}

/** Passes the lines that the user asked to skip, and Excel's `sep=;`. */
function preamble(file: TextFile, skipped: number) {
  let start = { byte: file.start, line: 1 };

  for (const record of new RecordCutter(lineScanner(file.newline), file.newline, start).cut(file.head)) {
    const declared = /^"?sep=(.)"?\r?\n?$/i.exec(record.bytes.toString("latin1", 0, 16))?.[1];
    if (declared) return { start: record.end, declared };
    if (record.start.line > skipped) break;
    start = record.end;
  }
  return { start, declared: undefined };
}

/** Reads the first rows in one syntax, and scores how well it makes a table of them. */
function sample(file: TextFile, start: TextRecord["start"], syntax: Syntax) {
  const cutter = new RecordCutter(csvScanner(syntax, file.newline), file.newline, start);
  const rows: SampleRow[] = [];

  const add = (record: TextRecord) => {
    try {
      const cells = splitCells(record.bytes.toString(), syntax, LIMITS.columns + 1);
      if (!isBlank(cells, rows.length === 0 && cells.length > 1)) rows.push({ record, cells });
    } catch (error) {
      if (!isValueError(error)) throw error;
      rows.push({ record, cells: [] });
    }
  };
  for (const record of cutter.cut(file.head.subarray(start.byte - file.start))) {
    add(record);
    if (rows.length === SAMPLE_ROWS) break;
  }
  if (file.short) cutter.rest().forEach(add);

  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, agreeing] = [...counts].reduce((best, next) => (next[1] >= best[1] ? next : best), [0, 0]);

  // The right delimiter splits the header too, and leaves no quote or tab astray in a cell.
  const header = rows[countTitles(rows, width)]?.cells ?? [];
  const astray = rows.filter(({ cells }) =>
    cells.some(({ text, quoted }) => !quoted && /["\t]/.test(text)),
  ).length;
  const fit =
    (agreeing - astray / 2) / rows.length + (header.length === width && !looksLikeData(header) ? 1 : 0);
  const score = header.length > 1 ? 1 + fit + Math.min(width, 100) / 1000 : -astray / (rows.length + 1);
  return { syntax, rows, width, score };
}

/** Rows above the header: they say much less than a row of the table, and a full row of names follows them. */
function countTitles(rows: readonly SampleRow[], width: number): number {
  const filled = ({ cells }: SampleRow) => cells.filter(({ text }) => text.trim() !== "").length;
  const isTitle = (row: SampleRow) => {
    const [first] = row.cells;
    const isComment = first?.text.startsWith("#") && !first.quoted && row.cells.length !== width;
    return (
      isComment ||
      (filled(row) === 1 && first?.text !== "" && width > 1) ||
      filled(row) <= Math.min(2, width - 2)
    );
  };

  const count = rows.findIndex((row) => !isTitle(row));
  const header = rows[count];
  if (count <= 0 || count > MAX_TITLE_ROWS || header?.cells.length !== width || looksLikeData(header.cells))
    return 0;

  // Under a lone name, rows that happen to hold a delimiter are text, and not all of them will.
  const table = rows.slice(count);
  return table.filter(({ cells }) => cells.length === width).length >= table.length * 0.8 ? count : 0;
}

/** Names may be whole numbers, such as years or pandas' 0, 1, 2, but hardly the first name alone, or fractions. */
function looksLikeData(cells: readonly Cell[]): boolean {
  const values = cells.map(({ text, quoted }) => {
    const value = literalOf(text.trim()) ?? markedNumberOf(text.trim(), ",");
    return quoted && !Array.isArray(value) ? undefined : value;
  });

  if (values.every((value, at) => value === at) && values.length > 1) return false;
  return values.some((value, at) => value !== undefined && (at === 0 || !Number.isInteger(value)));
}

function splitHeader(file: TextFile, { bytes, start }: TextRecord, syntax: Syntax): Cell[] {
  if (bytes.includes(0)) throw corrupt("it is not text, nor any format that vecferry reads");

  try {
    const cells = splitCells(file.decode(bytes), syntax, LIMITS.columns + 1);
    if (cells.length <= LIMITS.columns) return cells;
  } catch (error) {
    throw isValueError(error) ? corrupt(`line ${start.line}, the header: ${error.message}`) : error;
  }
  throw new VecferryError(
    "limit_exceeded",
    `it has more than ${LIMITS.columns} columns; keep a vector in one cell`,
  );
}
