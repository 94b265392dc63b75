import { NoticeLog, optionError } from "@vecferry/core";
import { repeatPasses } from "@vecferry/pipeline";
import type { JobListeners } from "../copy-job.ts";
import type { Flags, Run } from "../flags.ts";
import { prepareSync, readWatch, syncJob } from "../sync-job.ts";
import { tell, warn } from "../terminal/output.ts";
import { passSummary } from "../terminal/sync-summaries.ts";
import { aliasDifferences, aliasesText, movedNotice, refuseNameClash } from "./aliases.ts";
import { BackupFolder } from "./backup-folder.ts";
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
import {
  addUp,
  closeSync,
  countsOf,
  hasWritten,
  type ServerPass,
  type Synced,
  tellNews,
} from "./sync-report.ts";

type ToServer = Sides & { to: ServerSide };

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
  let total: ServerPass | undefined;
  let passes = 0;

  await repeatPasses({
    watch,
    untilEqual: flags.untilEqual,
    signal,
    async run() {
      const passStarted = performance.now();
      const pass = await syncPass(sides, flags, signal);
      passes++;
      // Each pass of a dry run finds the same differences again.
      total = flags.dryRun ? pass : addUp(sums, pass);
      const seconds = (performance.now() - passStarted) / 1000;
      if (repeats && !flags.quiet) tell(passSummary({ pass: passes, ...countsOf(pass), seconds }));
      return pass;
    },
    isSettled: (pass) => !pass.outcomes.some(needsAnotherPass(watch)),
    beforeNext: (pass) => tellNews(pass, told, flags),
    onFailure: warn,
  });
  return closeSync(
    sides,
    total as ServerPass,
    { passes, seconds: (performance.now() - started) / 1000 },
    flags,
  );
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
async function syncPass(sides: ToServer, flags: Flags, signal: AbortSignal): Promise<ServerPass> {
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
