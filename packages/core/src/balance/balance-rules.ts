// The checks that every job passes between its last row and its commit, whichever driver runs it.
import type { NoticeHandler } from "../contract/notice.ts";
import type { Job, Sink, WriteMode } from "../contract/sink.ts";
import { optionError } from "../options/parse-options.ts";
import { throwIfAborted, VecferryError } from "../vecferry-error.ts";
import type { IdCount } from "./id-counter.ts";
import { balanceNotices } from "./notices.ts";

/**
 * `1 row` or `1,500 rows`.
 * @internal
 */
export function rowsText(count: number): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? "row" : "rows"}`;
}

/**
 * The mode that a job runs in: its own, or else its sink's, or else `append`. Two that differ are refused.
 * @internal
 */
export function settleMode(sink: Pick<Sink, "name" | "mode">, mode: WriteMode | undefined): WriteMode {
  if (mode !== undefined && sink.mode !== undefined && mode !== sink.mode) {
    throw optionError(
      `The job's mode is ${mode}, but the options of ${sink.name} say mode ${sink.mode}. Give the mode once.`,
    );
  }
  return mode ?? sink.mode ?? "append";
}

interface TaskBalance {
  sent: number;
  written: number;
  rejected: number;
  skipped?: number;
}

/**
 * Whether the sink has stored, rejected or skipped each row that a task gave it.
 * @internal
 */
export function isBalanced({ sent, written, rejected, skipped = 0 }: TaskBalance): boolean {
  return written + rejected + skipped === sent;
}

/**
 * Fails a task that is not balanced.
 * @internal
 */
export function checkTaskBalance(sink: Pick<Sink, "name">, balance: TaskBalance): void {
  if (isBalanced(balance)) return;

  const { sent, written, rejected, skipped = 0 } = balance;
  const counts = `it was given ${rowsText(sent)}, and reports ${written} as written, ${rejected} as rejected and ${skipped} as skipped`;
  throw new VecferryError("mismatch", `The rows of ${sink.name} do not add up: ${counts}.`);
}

/**
 * Checks an overwrite that would replace the old data with nothing. It fails if every row was bad. If there were no
 * rows, that may be meant, so it only reports the loss of the old ones.
 * @internal
 */
export async function checkEmptyOverwrite(
  sink: Pick<Sink, "name" | "hasOldRows">,
  job: Job,
  { mode, written, rejected }: { mode: WriteMode | undefined; written: number; rejected: number },
  { signal, onNotice }: { signal?: AbortSignal; onNotice: NoticeHandler },
): Promise<void> {
  if (mode !== "overwrite" || written > 0) return;

  if (rejected > 0) {
    const problem = `Every row was rejected (${rowsText(rejected)}), so the overwrite would leave the target empty`;
    throw new VecferryError("invalid_row", `${problem}. Mend the rows or the options.`);
  }

  // A user may be allowed to replace rows that it may not read, so a failure to look does not fail the job.
  const hasOldRows = await sink.hasOldRows?.(job, { signal }).catch(() => undefined);
  throwIfAborted(signal);
  if (hasOldRows === false) return;

  const problem = `There are no rows to write, so the overwrite removes ${hasOldRows ? "the" : "any"} old rows of ${sink.name} and puts none in their place`;
  onNotice(
    balanceNotices.target_emptied(`${problem}. If that is not meant, check the source and its filters.`),
  );
}

/**
 * Works out how many written rows gave way to another with the same id, and reports them. `uncounted` is the number
 * of written rows whose ids did not reach the count.
 * @internal
 */
export function settleMerged(
  job: Pick<Job, "idColumns" | "mergeError">,
  ids: IdCount,
  { written, uncounted }: { written: number; uncounted: number },
  onNotice: NoticeHandler,
): number {
  const unknown = ids.problem === undefined ? uncounted : written;
  const merged = Math.max(0, written - unknown - ids.distinct);

  if (merged > 0) {
    if (job.mergeError !== undefined) throw new VecferryError("invalid_row", job.mergeError);

    // After a task has run twice, an id that came twice need not belong to two rows.
    const example = ids.given === written - unknown ? ids.example : undefined;
    onNotice(mergedNotice(job.idColumns, merged, example));
  }

  if (unknown > 0) {
    const cause = ids.problem ?? "An earlier run, the engine or the target's connector did not report them.";
    const effect = "so more rows may have been merged than the count says, and an earlier row may have won";
    const message = `The ids of some written rows could not be compared, ${effect}. ${cause} Run verify to find out.`;
    onNotice(balanceNotices.merged_unknown(message, unknown));
  }
  return merged;
}

/** @internal */
export function mergedNotice(idColumns: readonly string[] | undefined, merged: number, example?: string) {
  const columns = idColumns?.length ? ` in ${idColumns.map((name) => `"${name}"`).join(", ")}` : "";
  const problem = `Rows with the same id${columns}${example === undefined ? "" : `, such as ${example},`} were merged`;
  const remedy = "To keep them all, take the id from a column whose values do not repeat";
  return balanceNotices.rows_merged(
    `${problem}, because the target keeps one row for each id. ${remedy}.`,
    merged,
  );
}

/**
 * Serves as `onWarning` for a connector that was written before there were notices.
 * @internal
 */
export function warningsAsNotices(onNotice: NoticeHandler): (message: string) => void {
  return (message) => onNotice(balanceNotices.connector_warning(message));
}
