import { setTimeout as delay } from "node:timers/promises";
import { type Notice, NoticeLog, optionError, throwIfAborted, VecferryError } from "@vecferry/core";
import { isSuperseded, type SyncCounts } from "@vecferry/pipeline";
import type { JobListeners } from "../copy-job.ts";
import type { Flags, Run } from "../flags.ts";
import { prepareSync, readWatch, type SyncReport, syncJob } from "../sync-job.ts";
import { print, tell, warn } from "../terminal/output.ts";
import { counted, formatDuration } from "../terminal/quantities.ts";
import { countsText, differenceLines, passSummary } from "../terminal/sync-summaries.ts";
import { aliasDifferences, aliasesText, movedNotice, refuseNameClash } from "./aliases.ts";
import { BackupFolder } from "./backup-folder.ts";
import { close, failuresText, namesText, sumOf, tellOutcome } from "./closing.ts";
import { eachCollection, type Outcome } from "./each-collection.ts";
import { allNotices } from "./notices.ts";
import {
  extraCollections,
  type Listing,
  listSides,
  type Member,
  memberNamed,
  openSides,
  type ServerSide,
  type Sides,
} from "./sides.ts";

interface Synced extends SyncReport {
  /** The target lacked the collection. */
  created: boolean;
  /** The aliases that were made or moved. */
  aliases: string[];
}

/** One pass over every collection. */
interface Pass {
  outcomes: Outcome<Synced>[];
  /** The collections that only the target has. */
  extra: string[];
}

type ToServer = Sides & { to: ServerSide };

const COUNTS = ["added", "changed", "deleted", "extra", "unchanged", "rejected", "merged"] as const;

export const run: Run = async (operands, flags, signal) => {
  const started = performance.now();
  const watch = readWatch(flags);
  refuseConflicts(flags);

  const { to, ...others } = await openSides(operands, flags, signal);
  if (to instanceof BackupFolder) {
    throw optionError(
      "A folder cannot be the target of sync. To renew a backup, use copy --all --mode overwrite.",
    );
  }
  const sides = { ...others, to };
  const repeats = watch !== undefined || flags.untilEqual;
  const told = new Set<string>();
  const sums = new Map<string, Synced>();
  let total: Pass | undefined;
  let passes = 0;

  // As for one collection, a stop after the first pass is the normal end of a watch.
  const watchHasEnded = () =>
    signal.aborted && total !== undefined && watch !== undefined && !flags.untilEqual;

  while (!watchHasEnded()) {
    throwIfAborted(signal);
    const passStarted = performance.now();
    const pass = await syncPass(sides, flags, signal).catch((error: unknown) => {
      if (watchHasEnded()) return undefined;
      const goesOn = total && watch !== undefined && error instanceof VecferryError && error.transient;
      if (!goesOn) throw error;
      warn(`A pass failed, and sync goes on with the next. ${error.message}`);
      return undefined;
    });

    if (pass) {
      passes++;
      // Each pass of a dry run finds the same differences again.
      total = flags.dryRun ? pass : addUp(sums, pass);
      const seconds = (performance.now() - passStarted) / 1000;
      if (repeats && !flags.quiet) tell(passSummary({ pass: passes, ...countsOf(pass), seconds }));
      if (!repeats || (flags.untilEqual && !pass.outcomes.some(needsAnotherPass(watch)))) break;
      tellNews(pass, told, flags);
    }
    await delay((watch ?? 0) * 1000, undefined, { signal }).catch(() => {});
  }
  return report(sides, total as Pass, { passes, seconds: (performance.now() - started) / 1000 }, flags);
};

function refuseConflicts({ sinceField, sinceOverlap, dryRun, untilEqual, watch }: Flags): void {
  if (sinceField !== undefined || sinceOverlap !== undefined) {
    throw optionError(
      "--since-field follows one collection, so it does not go with --all. Run a sync for each.",
    );
  }
  if (dryRun && untilEqual && watch === undefined) {
    throw optionError(
      "A dry run writes nothing, so --until-equal would repeat it for ever. Leave one of them out.",
    );
  }
}

/** Each pass lists the collections anew, so that it finds those that were made meanwhile. */
async function syncPass(sides: ToServer, flags: Flags, signal: AbortSignal): Promise<Pass> {
  const listing = await listSides(sides);
  const onePass = { ...flags, watch: undefined, untilEqual: undefined };
  const outcomes = await eachCollection(
    { members: listing.members, flags: onePass, signal, phase: "compare" },
    (...job) => syncCollection(sides, listing, ...job),
  );
  return { outcomes, extra: extraCollections(sides, listing) };
}

async function syncCollection(
  { from, to }: ToServer,
  listing: Listing,
  member: Member,
  flags: Flags,
  listeners: JobListeners,
): Promise<Synced> {
  const { name } = member;
  refuseNameClash(member, listing);
  const report = await syncJob(
    await prepareSync(await from.place(name), await to.place(name), flags, listeners),
  );

  const { missing, elsewhere, extra } = aliasDifferences(member, listing);
  const aliases = [...missing, ...elsewhere];
  const log = new NoticeLog();
  if (aliases.length > 0 && !flags.dryRun) await to.createAliases(member);
  if (elsewhere.length > 0 && !flags.dryRun) log.report(movedNotice(elsewhere));
  if (extra.length > 0) {
    log.report(
      allNotices.extra_aliases(
        `Only the target has the ${aliasesText(extra)}, and sync deletes no alias.`,
        extra.length,
      ),
    );
  }

  const created = !memberNamed(listing.target, name);
  const equal = report.equal && !created && aliases.length + extra.length === 0;
  return { ...report, created, aliases, equal, notices: [...report.notices, ...log.notices()] };
}

/** A pass that wrote something proves nothing. Only a watch, which pauses, waits for a server to come back. */
function needsAnotherPass(watch: number | undefined) {
  return ({ result, error }: Outcome<Synced>): boolean =>
    error ? error.transient && watch !== undefined : hasWritten(result);
}

function hasWritten({ created, added, changed, deleted, aliases }: Synced): boolean {
  return created || added + changed + deleted + aliases.length > 0;
}

/** The latest pass, with the writes of the earlier ones added to its own. `sums` keeps them for the next. */
function addUp(sums: Map<string, Synced>, latest: Pass): Pass {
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

function countsOf({ outcomes }: Pass): SyncCounts {
  const sums = COUNTS.map((kind) => [kind, sumOf(outcomes, (result) => result[kind])]);
  return Object.fromEntries(sums);
}

/** A watch may run for days, so it tells each error at once, and each kind of notice once for a collection. */
function tellNews({ outcomes }: Pass, told: Set<string>, flags: Flags): void {
  for (const outcome of outcomes) {
    const notices = outcome.notices.filter(
      ({ code }) => told.size < told.add(`${code} ${outcome.name}`).size,
    );
    tellOutcome("sync", { ...outcome, notices }, flags);
  }
}

async function report(
  sides: Sides,
  total: Pass,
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
