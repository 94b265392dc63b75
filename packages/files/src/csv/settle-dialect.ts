// The first rows suggest a dialect, and a pass over all rows tests it. Only a file that contradicts the suggestion
// is read again, in each other dialect that it could be in.
import { optionError, VecferryError } from "@vecferry/core";
import type { ReadContext } from "../format.ts";
import { notices } from "../notices.ts";
import type { CsvTable } from "./csv-table.ts";
import type { SettledDialect } from "./dialect.ts";
import type { Syntax } from "./split-cells.ts";
import { mayLackQuoting, SyntaxEvidence } from "./syntax-evidence.ts";

/** One way of reading a file, and what its rows said about it. */
export interface Trial {
  table: CsvTable;
  evidence: SyntaxEvidence;
  /** Why the pass ended early: in the wrong dialect a quote may never close. */
  failure?: unknown;
}

/** Reads the same rows again in another syntax. */
export type Retry = (syntax: Syntax) => Promise<Trial>;

/** Runs a pass over a table that gathers evidence. */
export async function runTrial(
  table: CsvTable,
  pass: (evidence: SyntaxEvidence) => Promise<void>,
): Promise<Trial> {
  const evidence = new SyntaxEvidence(table.dialect, table.names.length);
  try {
    await pass(evidence);
    return { table, evidence };
  } catch (error) {
    if (!(error instanceof VecferryError) || error.code !== "limit_exceeded") throw error;
    evidence.misfits = Infinity;
    return { table, evidence, failure: error };
  }
}

/** The dialect that fits all the rows. Throws if two fit that would give different rows. */
export async function settleDialect(
  first: Trial,
  retry: Retry,
  context: ReadContext,
  /** Another file of the same source escapes its quotes with backslashes. */
  suspectsBackslashes = false,
): Promise<SettledDialect> {
  const quoted = await chooseEscape(first, retry, context, suspectsBackslashes);
  const { table, evidence, failure } = await chooseQuoting(quoted, retry, context);
  if (failure) throw failure;

  const { delimiter, quote, escape: mark, quotesAll, padded, quotesHeader } = table.dialect;
  return {
    delimiter,
    quote,
    escape: usesDatabaseEscapes(table, evidence, context) ? "\\" : mark,
    quotesAll: quotesAll && !evidence.hasBareValue,
    padded: padded && !evidence.hasUnpaddedCell,
    provesQuoting: quotesHeader || evidence.provesQuoting,
  };
}

async function chooseEscape(first: Trial, retry: Retry, { settings }: ReadContext, suspected: boolean) {
  const { evidence, table } = first;
  if (settings.escape !== undefined || table.dialect.quote === "none") return first;

  const isContradicted = evidence.faults > 0 && (evidence.hasBackslashQuote || first.failure !== undefined);
  const followsOthers =
    suspected && table.dialect.escape === '"' && evidence.hasBackslash && !evidence.provesQuoting;
  if (!isContradicted && !followsOthers) return first;

  const other = await retry({ ...table.dialect, escape: table.dialect.escape === '"' ? "\\" : '"' });
  const isBetter = other.evidence.faults < evidence.faults;
  return isBetter || (followsOthers && other.evidence.faults === 0) ? other : first;
}

async function chooseQuoting(quoted: Trial, retry: Retry, { settings, notify }: ReadContext): Promise<Trial> {
  const { evidence, table } = quoted;
  const { delimiter, quotesHeader } = table.dialect;
  if (settings.quote !== undefined || !mayLackQuoting(delimiter)) return quoted;

  const isProven = quotesHeader || evidence.provesQuoting;
  const hasEscapes =
    settings.escape === undefined && evidence.escapesLine !== undefined && !evidence.hasPlainBackslash;
  const hasDoubt = evidence.faults > 0 || evidence.severalRowsLine !== undefined || hasEscapes;
  if (isProven && (evidence.faults === 0 || evidence.severalRowsLine === undefined)) return quoted;
  if (!hasDoubt && evidence.needlessQuotesLine === undefined) return quoted;

  const plain = await retry({ delimiter, quote: "none", escape: "none" });
  if (plain.evidence.misfits > evidence.misfits) return quoted;

  const onlyPlainFits = evidence.quotedCells === 0 && plain.evidence.misfits < evidence.misfits;
  if (!isProven && (evidence.strayQuotes > 0 || onlyPlainFits || hasEscapes)) {
    if (evidence.quotedCells > 0 || evidence.misfits > plain.evidence.misfits) {
      const message = `${table.file.name} has quotes that no quoting explains, so all its quotes are read as text.`;
      notify(notices.csv_quoting_guessed(`${message} The option quote overrides this.`));
    }
    return plain;
  }

  if (evidence.severalRowsLine !== undefined) throw optionError(unclearQuoting(evidence.severalRowsLine));
  if (evidence.needlessQuotesLine !== undefined) {
    const message = `${table.file.name}: quotes around whole cells are removed, first in line ${evidence.needlessQuotesLine}.`;
    notify(notices.csv_quotes_removed(`${message} Set quote=none to keep them, or quote='"' to confirm it.`));
  }
  return quoted;
}

/** `\n` is a line break from Postgres and two characters from most other tools. Only a database writes `\N` too. */
function usesDatabaseEscapes(
  table: CsvTable,
  evidence: SyntaxEvidence,
  { settings, notify }: ReadContext,
): boolean {
  const { escapesLine, hasPlainBackslash, hasNullMark } = evidence;
  if (settings.escape !== undefined || table.dialect.quote !== "none") return false;
  if (escapesLine === undefined || hasPlainBackslash) return false;
  if (!hasNullMark) throw optionError(unclearEscapes(escapesLine));

  const message = `${table.file.name} has \\N for null, so \\n, \\t and \\\\ are read as a database's escapes.`;
  notify(notices.csv_quoting_guessed(`${message} Set escape=none to keep the backslashes.`));
  return true;
}

export function unclearQuoting(line: number): string {
  return (
    `the quote in line ${line} closes only in a later line, and each of those lines could be a row; ` +
    `set quote=none if quotes are plain text, or quote='"' if a cell spans the lines`
  );
}

export function unclearEscapes(line: number): string {
  return (
    `line ${line} has backslashes that may be escapes such as \\n, as Postgres, MySQL and ClickHouse write them; ` +
    "set quote=none and escape='\\' to decode them, or escape=none to keep them"
  );
}
