import { isValueError, LIMITS, optionError, parseTimestamp, parseUuid, VecferryError } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import { formatOfPath } from "../format-name.ts";
import type { SourceSettings } from "../source-options.ts";
import { lineScanner, RecordCutter, type TextRecord } from "../text/cut-records.ts";
import type { TextFile } from "../text/text-file.ts";
import { literalOf, markedNumberOf, NULL_MARK } from "./cell-value.ts";
import { unguardFormula } from "./formula-guard.ts";
import { type Cell, csvScanner, hasDatabaseEscapes, type Syntax, splitCells } from "./split-cells.ts";
import { isPadded } from "./syntax-evidence.ts";

/** What a pass over a file has found out. A split carries it to the read. */
export type SettledDialect = Required<Syntax> & {
  /** Every cell is quoted, so quotes say nothing about a cell's type. */
  quotesAll: boolean;
  /** A space follows each delimiter, and is no part of the cell. */
  padded: boolean;
  /** The file surely uses quotes for quoting. */
  provesQuoting: boolean;
};

/** What need not be guessed from the first rows. */
export type KnownDialect = Syntax & Partial<Pick<SettledDialect, "quotesAll" | "padded">>;

/** How one file is written. */
export interface Dialect extends Omit<SettledDialect, "provesQuoting"> {
  /** The columns; an empty name for one that the header leaves unnamed. */
  names: string[];
  quotesHeader: boolean;
  /** How many names lost an apostrophe before a formula. */
  unguardedNames: number;
  /** Present if rows above the header were taken for a title. */
  title?: { rows: number; headerLine: number };
  /** The byte at which the header, or else the first row, starts; and that at which the rows do. */
  tableStart: number;
  dataStart: number;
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

/** Guesses from the first rows whatever neither the options nor `known` say. */
export function detectDialect(file: TextFile, settings: SourceSettings, known?: KnownDialect): Dialect {
  const { start, declared } = preamble(file, settings.skip_rows ?? 0);
  const candidates = known
    ? [{ delimiter: known.delimiter, quote: known.quote ?? '"', escape: known.escape }]
    : candidateSyntaxes(file, settings, declared);

  const readings = candidates.map((syntax) => sample(file, start, syntax));
  const { syntax, rows, width } = readings.reduce((best, next) => (next.score > best.score ? next : best));

  const titles = settings.skip_rows === undefined && settings.header !== false ? countTitles(rows, width) : 0;
  const [first, ...others] = rows.slice(titles);
  if (!first) {
    if (!file.short) throw corrupt("it has no complete first row near its start; is it CSV?");
    return {
      ...syntax,
      names: [],
      quotesHeader: false,
      unguardedNames: 0,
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

  const everyRow = (test: (cells: Cell[]) => boolean) => [first, ...others].every((row) => test(row.cells));
  const usesQuotes = syntax.quote !== "none";
  const quotesAll =
    known?.quotesAll ??
    (usesQuotes && everyRow((row) => row.every(({ text, quoted }) => quoted || text === "")));
  const padded =
    known?.padded ??
    (cells.length > 1 && !hasDatabaseEscapes(syntax) && everyRow((row) => row.slice(1).every(isPadded)));

  const hasHeader = settings.header !== false;
  const written = cells.map(({ text, quoted }, at) => {
    if (!hasHeader) return settings.schema?.names[at]?.toString() ?? `column_${at + 1}`;
    return quoted && !quotesAll ? text : text.replaceAll("\u200b", "").trim();
  });
  const names = settings.guard_formulas && hasHeader ? written.map(unguardFormula) : written;

  return {
    ...syntax,
    names,
    quotesAll,
    padded,
    quotesHeader: hasHeader && usesQuotes && cells.some(({ quoted }) => quoted),
    unguardedNames: names.filter((name, at) => name !== written[at]).length,
    ...(titles > 0 && { title: { rows: titles, headerLine: first.record.start.line } }),
    tableStart: first.record.start.byte,
    dataStart: hasHeader ? first.record.end.byte : first.record.start.byte,
  };
}

/** The likelier ones come first, and win where the first rows fit several alike. */
function candidateSyntaxes(file: TextFile, settings: SourceSettings, declared: string | undefined) {
  const tabbed = (settings.format ?? formatOfPath(file.name)) === "tsv";
  const given = settings.delimiter ?? declared;
  const delimiters = given ? [given] : tabbed ? ["\t", ",", ";", "|"] : [",", "\t", ";", "|"];

  const { quote = '"' } = settings;
  const plainEscape = quote === "none" ? "none" : '"';
  const mayUseBackslashes = settings.escape === undefined && quote === '"' && file.head.includes('\\"');
  const escapes = settings.escape === "\\" ? ["\\"] : mayUseBackslashes ? ['"', "\\"] : [plainEscape];
  return delimiters.flatMap((delimiter) => escapes.map((mark) => ({ delimiter, quote, escape: mark })));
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
function sample(file: TextFile, start: TextRecord["start"], syntax: Required<Syntax>) {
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
  const isNoName = ({ text }: Cell, at: number) =>
    text === NULL_MARK ||
    parseUuid(text.trim()) !== undefined ||
    (at === 0 && parseTimestamp(text.trim()) !== undefined);
  if (cells.some((cell, at) => !cell.quoted && isNoName(cell, at))) return true;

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
