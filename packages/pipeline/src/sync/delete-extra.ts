import { type NoticeHandler, rowsText, VecferryError } from "@vecferry/core";
import type { RateLimiter } from "../rate-limiter.ts";
import type { ExtraRows } from "./extra-rows.ts";
import { syncNotices } from "./notices.ts";
import type { SyncSettings } from "./options.ts";

const ROWS_PER_DELETE = 1000;

interface Deletion {
  /** Undefined in a dry run. */
  rows: ExtraRows | undefined;
  extra: number;
  /** The rows that the target had before the pass. */
  targetRows: number;
  rejected: number;
  /** Why the source may have rows that the pass has not read. */
  missedRows: string | undefined;
  rate: RateLimiter | undefined;
  signal: AbortSignal;
  onNotice: NoticeHandler;
}

/** Deletes the extra rows if that is safe, and resolves with their number. The whole source has been read by now. */
export async function deleteExtra(settings: SyncSettings, deletion: Deletion): Promise<number> {
  const { to, force, dry_run, watch, until_equal } = settings;
  const { rows, extra, targetRows, rejected, missedRows, rate, signal, onNotice } = deletion;
  if (extra === 0) return 0;

  if (rejected > 0) {
    const message = `No rows are deleted from ${to.name}, because the source has bad rows, and a row that seems extra may be the counterpart of one. Mend them and sync again.`;
    onNotice(syncNotices.deletion_withheld(message, extra));
    return 0;
  }

  const needForce = (problem: string, remedy: string) => {
    if (dry_run) return onNotice(syncNotices.deletion_needs_force(`${problem} ${remedy}`, extra));
    throw new VecferryError(
      "refused",
      `${problem} New and changed rows were written, and none was deleted. ${remedy}`,
    );
  };

  if (missedRows !== undefined && !force) {
    const problem = `Rows that seem extra in ${to.name} may be rows that the source has and did not show. ${missedRows}`;
    const remedy = "To delete them all the same, add --force (the option force).";

    // The cause may pass, as the lag of a replica does, so a watch goes on.
    if (watch !== undefined && !until_equal && !dry_run) {
      onNotice(syncNotices.deletion_withheld(`${problem} None is deleted. ${remedy}`, extra));
      return 0;
    }
    needForce(problem, remedy);
  }
  if (extra * 2 > targetRows && !force) {
    needForce(
      `The source lacks more than half of ${to.name}: ${extra.toLocaleString("en-US")} of its ${rowsText(targetRows)}.`,
      "If the source is the right one, add --force (the option force) to delete them.",
    );
  }
  if (!rows) return extra;

  const size = Math.min(ROWS_PER_DELETE, Math.ceil((settings.rate ?? Infinity) / 10));
  for await (const stored of rows.drain(size)) {
    await rate?.wait(stored.length, signal);
    await to.deleteRows?.(stored, { signal });
  }
  return extra;
}
