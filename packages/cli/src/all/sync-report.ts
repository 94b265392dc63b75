// Adds up the passes of `sync --all`, and puts them in words.
import { type Notice, NoticeLog } from "@vecferry/core";
import { isSuperseded, type SyncCounts } from "@vecferry/pipeline";
import type { Flags } from "../flags.ts";
import type { SyncReport } from "../sync-job.ts";
import { print } from "../terminal/output.ts";
import { counted, formatDuration } from "../terminal/quantities.ts";
import { countsText, differenceLines } from "../terminal/sync-summaries.ts";
import { close, failuresText, namesText, sumOf, tellOutcome } from "./closing.ts";
import type { Outcome } from "./each-collection.ts";
import { allNotices } from "./notices.ts";
import type { Sides } from "./sides.ts";

export interface Synced extends SyncReport {
  /** The target lacked the collection. */
  created: boolean;
  /** The aliases that were made or moved. */
  aliases: string[];
}

/** One pass over every collection. */
export interface ServerPass {
  outcomes: Outcome<Synced>[];
  /** The collections that only the target has. */
  extra: string[];
}

const COUNTS = ["added", "changed", "deleted", "extra", "unchanged", "rejected", "merged"] as const;

export function hasWritten({ created, added, changed, deleted, aliases }: Synced): boolean {
  return created || added + changed + deleted + aliases.length > 0;
}

/** The latest pass, with the writes of the earlier ones added to its own. `sums` keeps them for the next. */
export function addUp(sums: Map<string, Synced>, latest: ServerPass): ServerPass {
  const outcomes = latest.outcomes.map((outcome): Outcome<Synced> => {
    if (outcome.error) return outcome;

    const result = { ...outcome.result };
    const before = sums.get(outcome.name);
    if (before) {
      result.notices = [...before.notices.filter((notice) => isHistory(notice, result)), ...result.notices];
      result.created ||= before.created;
      result.aliases = [...new Set([...before.aliases, ...result.aliases])];
      for (const key of ["added", "changed", "deleted", "passes", "seconds"] as const)
        result[key] += before[key];
    }
    sums.set(outcome.name, result);
    return { name: outcome.name, result, notices: result.notices };
  });
  return { ...latest, outcomes };
}

/** Whether a notice of an earlier pass belongs in the summary, which has the latest notice of each code. */
function isHistory({ code }: Notice, latest: Synced): boolean {
  return !isSuperseded(code) && latest.notices.every((notice) => notice.code !== code);
}

export function countsOf({ outcomes }: ServerPass): SyncCounts {
  const sums = COUNTS.map((kind) => [kind, sumOf(outcomes, (result) => result[kind])]);
  return Object.fromEntries(sums);
}

/** A watch may run for days, so it tells each error at once, and each kind of notice once for a collection. */
export function tellNews({ outcomes }: ServerPass, told: Set<string>, flags: Flags): void {
  for (const outcome of outcomes) {
    const keyOf = ({ code }: Notice) => `${code} ${outcome.name}`;
    const notices = outcome.notices.filter((notice) => !told.has(keyOf(notice)));
    for (const notice of notices) told.add(keyOf(notice));
    tellOutcome("sync", { ...outcome, notices }, flags);
  }
}

export async function closeSync(
  sides: Sides,
  total: ServerPass,
  { passes, seconds }: { passes: number; seconds: number },
  flags: Flags,
): Promise<number> {
  const { outcomes, extra } = total;
  for (const { name, result } of outcomes) {
    const lines = result && flags.dryRun && !flags.json ? differenceLines(result) : [];
    if (lines.length > 0) await print([`${name}:`, ...lines.map((line) => `  ${line}`)].join("\n"));
  }

  const log = new NoticeLog();
  if (extra.length > 0) {
    log.report(
      allNotices.extra_collections(
        `Only the target has ${namesText(extra)}, and sync deletes no collection.`,
        extra.length,
      ),
    );
  }

  const counts = countsOf(total);
  const collections = `${counted(
    sumOf(outcomes, () => 1),
    "collection",
  )} from ${sides.from.name} to ${sides.to.name}`;
  const time = `${passes > 1 ? `${passes} passes and ` : ""}${formatDuration(seconds)}`;
  const equal = extra.length === 0 && outcomes.every(({ result }) => result?.equal);
  return close(
    {
      command: "sync",
      sides,
      outcomes,
      rejected: counts.rejected,
      notices: log.notices(),
      facts: { ...counts, passes, equal, seconds, extraCollections: extra },
      summary: [
        flags.dryRun
          ? `Nothing was written. A sync of ${collections} would give: ${countsText(counts)}.`
          : `Synced ${collections} in ${time}: ${countsText(counts)}.`,
        counts.extra > 0 && !flags.delete && "To delete the extra rows, add --delete.",
        failuresText(outcomes),
      ],
      cells: (result) => ({
        result: resultWord(result, flags),
        ...Object.fromEntries(
          COUNTS.filter((kind, at) => at < 5 || result[kind] > 0).map((kind) => [kind, result[kind]]),
        ),
        ...(result.aliases.length > 0 && { "aliases set": result.aliases.join(", ") }),
        ...(result.rejects !== undefined && { "rejects file": result.rejects }),
      }),
    },
    flags,
  );
}

function resultWord(result: Synced, { dryRun }: Flags): string {
  if (result.created) return dryRun ? "would create" : "created";
  if (hasWritten(result)) return dryRun ? "would update" : "updated";
  return result.equal ? "equal" : "nothing to write";
}
