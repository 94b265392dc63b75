import { isValueError } from "@vecferry/core";
import { onFile } from "../errors.ts";
import type { ReadContext } from "../format.ts";
import type { InputFile } from "../input/input-file.ts";
import { notices } from "../notices.ts";
import { type CleanCell, type CsvTable, openTable } from "./csv-table.ts";
import type { KnownDialect, SettledDialect } from "./dialect.ts";
import { reportUnguarded } from "./formula-guard.ts";
import { runTrial, settleDialect, type Trial } from "./settle-dialect.ts";

/** A file's dialect, and whether it was tested on every row. */
export type CsvFileNotes = SettledDialect & { checked: boolean };

/** Looks at the rows of each table in turn. */
export interface TableObserver {
  begin(table: CsvTable): (cells: readonly (CleanCell | null)[], line: number) => void;
}

export interface TableSurvey<T> {
  observer: T;
  fileNotes: CsvFileNotes[];
  /** Undefined if only a sample was read. */
  rows: number | undefined;
}

/**
 * Settles the dialect of each file, and shows the rows in that dialect to an observer. For most files one pass does
 * both. If a file turns out to have another dialect than its first rows suggest, a new observer starts over.
 */
export async function surveyTables<T extends TableObserver>(
  files: readonly InputFile[],
  context: ReadContext,
  createObserver: () => T,
): Promise<TableSurvey<T>> {
  const first = await observeAll(files, context, createObserver());
  const settle = (at: number, suspectsBackslashes: boolean) => {
    const [input, trial] = [files[at] as InputFile, first.trials[at] as CountedTrial];
    const retry = (syntax: KnownDialect) => observe(input, context, syntax, trial.most);
    return onFile("read", input.name, () => settleDialect(trial, retry, context, suspectsBackslashes));
  };

  const dialects: SettledDialect[] = [];
  for (const at of files.keys()) dialects.push(await settle(at, false));

  // Spark doubles backslashes in every part, but only some parts have the escaped quote that shows it.
  if (dialects.some((dialect) => dialect.quote === '"' && dialect.escape === "\\")) {
    for (const [at, { quote, escape: mark, delimiter }] of dialects.entries()) {
      if (quote === '"' && mark === '"' && delimiter === ",") dialects[at] = await settle(at, true);
    }
  }

  const holds = (dialect: SettledDialect, at: number) => readsAlike(dialect, first.trials[at] as Trial);
  const last = dialects.every(holds) ? first : await observeAll(files, context, createObserver(), dialects);
  for (const { table, failure } of last.trials) {
    if (failure) await onFile("read", table.file.name, () => Promise.reject(failure));
    reportHeader(table, context);
  }

  const fileNotes = dialects.map((dialect, at) => ({ ...dialect, checked: last.trials[at]?.whole === true }));
  const rows = last.trials.reduce((sum, trial) => sum + trial.rows, 0);
  return {
    observer: last.observer,
    fileNotes,
    rows: last.trials.every(({ whole }) => whole) ? rows : undefined,
  };
}

interface CountedTrial extends Trial {
  rows: number;
  /** The most rows that the pass was to read, and whether it reached the end before that. */
  most: number;
  whole: boolean;
}

async function observeAll<T extends TableObserver>(
  files: readonly InputFile[],
  context: ReadContext,
  observer: T,
  dialects?: readonly SettledDialect[],
) {
  const trials: CountedTrial[] = [];
  let left = context.settings.sample_rows ?? Infinity;

  for (const [at, input] of files.entries()) {
    const trial = await onFile("read", input.name, () =>
      observe(input, context, dialects?.[at], left, observer),
    );
    trials.push(trial);
    left -= trial.rows;
  }
  return { observer, trials };
}

async function observe(
  input: InputFile,
  context: ReadContext,
  dialect: KnownDialect | undefined,
  most: number,
  observer?: TableObserver,
): Promise<CountedTrial> {
  await input.keep();
  // What concerns single rows is reported when they are read.
  const table = await openTable(input, { ...context, notify: () => {} }, dialect);
  const addRow = observer?.begin(table);
  let [rows, whole] = [0, false];

  const trial = await runTrial(table, async (evidence) => {
    for await (const records of table.records("types")) {
      for (const record of records) {
        if (rows === most) return;
        try {
          const cells = table.cellsOf(record, evidence);
          if (cells) rows++;
          if (cells) addRow?.(cells, record.start.line);
        } catch (error) {
          if (!isValueError(error)) throw error;
        }
      }
    }
    whole = true;
  });
  return { ...trial, rows, most, whole };
}

/** Whether a settled dialect gives the cells that a trial has already seen. */
function readsAlike(settled: SettledDialect, { table: { dialect }, evidence }: Trial): boolean {
  if (settled.quotesAll !== dialect.quotesAll || settled.padded !== dialect.padded) return false;
  if (settled.quote === dialect.quote) return settled.escape === dialect.escape;
  return settled.escape === "none" && evidence.quotedCells === 0 && evidence.misfits === 0;
}

function reportHeader({ file, dialect, names }: CsvTable, context: ReadContext): void {
  const { notify } = context;
  if (dialect.title) {
    const message = `${file.name}: line ${dialect.title.headerLine} is taken as the header, and the text above it as a title.`;
    notify(notices.csv_title_skipped(`${message} The option skip_rows overrides this.`, dialect.title.rows));
  }

  for (const [at, original] of dialect.names.entries()) {
    if (original === "" || original === names[at]) continue;
    notify(
      notices.csv_column_renamed(
        `${file.name} has two columns named "${original}"; one is read as "${names[at]}".`,
      ),
    );
  }
  if (dialect.unguardedNames > 0) reportUnguarded(file.name, dialect.unguardedNames, context);
}
