import { type Notice, NoticeLog, optionError, VecferryError, type WriteMode } from "@vecferry/core";
import { identityOptions } from "@vecferry/locator";
import type { CopyResult } from "@vecferry/pipeline";
import { copyJob, type JobListeners, prepareCopy } from "../copy-job.ts";
import { type Flags, type Run, readMode } from "../flags.ts";
import { readPlaces } from "../places.ts";
import { readRowOptions } from "../row-options.ts";
import { counted, formatDuration } from "../terminal/quantities.ts";
import { aliasDifferences, aliasesText, movedNotice, refuseNameClash } from "./aliases.ts";
import { BackupFolder } from "./backup-folder.ts";
import { AllCheckpoint } from "./checkpoint.ts";
import { close, failuresText, sumOf } from "./closing.ts";
import { eachCollection } from "./each-collection.ts";
import { recordBackup } from "./record-backup.ts";
import { type Listing, listSides, type Member, memberNamed, openSides, type Sides } from "./sides.ts";

type Copied = Pick<CopyResult, "status" | "written" | "rejected" | "merged" | "rejects" | "notices"> & {
  aliases: string[];
};

interface AllCopy {
  sides: Sides;
  listing: Listing;
  mode: WriteMode;
}

const STATUS_WORDS = { finished: "copied", skipped: "exists, skipped", already_finished: "copied earlier" };

export const run: Run = async (operands, flags, signal) => {
  const started = performance.now();
  const mode = readMode(flags) ?? "append";
  const identity = await jobIdentity(operands, flags);
  const sides = await openSides(operands, flags, signal);
  const listing = await listSides(sides);
  const all = { sides, listing, mode };
  if (flags.dryRun) return dryRun(all, flags, signal);

  const { from, to } = sides;
  const folder = to instanceof BackupFolder ? to : undefined;
  const checkpoint = await AllCheckpoint.open(
    flags.checkpoint,
    [from.name, to.name, mode, identity],
    folder?.manifest?.id,
  );

  refuseEarlierBackup(all, checkpoint);
  const outcomes = await eachCollection(
    { members: listing.members, flags, signal, phase: "copy" },
    (...job) => copyCollection(all, checkpoint, ...job),
  );
  const failures = failuresText(outcomes);
  const notices = folder && !failures ? await recordBackup(folder, { ...all, checkpoint }) : [];

  const seconds = (performance.now() - started) / 1000;
  const [written, rejected] = [
    sumOf(outcomes, (each) => each.written),
    sumOf(outcomes, (each) => each.rejected),
  ];
  const copied = sumOf(outcomes, ({ status }) => Number(status !== "skipped"));
  const earlier = sumOf(outcomes, ({ status }) => Number(status === "already_finished"));
  const summary = [
    `Copied ${counted(copied, "collection")} with ${counted(written, "row")} from ${from.name} to ${to.name} in ${formatDuration(seconds)}.`,
    earlier > 0 &&
      `Earlier runs had finished ${earlier} of them; to copy all again, delete ${checkpoint.path}.`,
    rejected > 0 && `Rejected ${counted(rejected, "row")}.`,
    failures,
    failures &&
      folder &&
      (folder.manifest
        ? "The earlier backup is still the folder's."
        : "The folder holds no finished backup."),
    failures && adviceAfterFailure(flags, folder !== undefined),
  ];
  return close(
    {
      command: "copy",
      sides,
      outcomes,
      summary,
      rejected,
      notices,
      facts: { written, rejected, seconds },
      cells: (each) => ({
        result: STATUS_WORDS[each.status],
        rows: each.written,
        ...(each.rejected > 0 && { rejected: each.rejected, "rejects file": each.rejects ?? "" }),
        ...aliasCell(each.aliases),
      }),
    },
    flags,
  );
};

/** What must stay the same when the job is resumed. `--match` may change, since each collection has its own record. */
async function jobIdentity(operands: string[], flags: Flags) {
  const { from, to } = readPlaces(operands, flags);
  if (Object.keys(to.options).some((name) => name.toLowerCase() === "mode")) {
    throw optionError("With --all, give the mode as --mode, not as --to mode=.");
  }

  const { columns, where, limit, rename, drop, set } = flags;
  const { module } = await readRowOptions(flags);
  const options = [from, to].map(({ locator, options }) => identityOptions(locator, options));
  return { options, columns, where, limit, rename, drop, set, transform: module?.digest };
}

/** Nothing can be appended to a collection's file, so only an overwrite may touch one that the backup holds. */
function refuseEarlierBackup({ sides: { to }, listing, mode }: AllCopy, checkpoint?: AllCheckpoint): void {
  if (!(to instanceof BackupFolder) || mode === "overwrite" || mode === "ignore") return;

  const held = listing.members.find(({ name }) => to.entry(name) && !checkpoint?.finished(name));
  if (!held) return;
  const message = `${to.name} already holds a backup, with "${held.name}" in it. To replace it, use --mode overwrite.`;
  throw new VecferryError("already_exists", message);
}

async function copyCollection(
  all: AllCopy,
  checkpoint: AllCheckpoint,
  member: Member,
  flags: Flags,
  listeners: JobListeners,
): Promise<Copied> {
  const { to } = all.sides;
  const { name, aliases } = member;
  const earlier = checkpoint.finished(name);
  if (earlier) {
    const { written, rejected, merged, rejects } = earlier;
    return { status: "already_finished", written, rejected, merged, rejects, aliases, notices: [] };
  }

  const job = await planCollection(all, member, checkpoint.hasBegun(name));
  if (!job) return { status: "skipped", written: 0, rejected: 0, merged: 0, aliases: [], notices: [] };

  const jobFlags = { ...flags, mode: job.mode, checkpoint: checkpoint.partOf(name) };
  const report = await copyJob(job.from, job.to, jobFlags, listeners).catch((cause) => {
    // The job knows only its own part of the checkpoint that the user named.
    const error = VecferryError.from(cause);
    throw error.amend(
      error.message.replace(`go on from ${jobFlags.checkpoint}`, () => `go on from ${checkpoint.path}`),
    );
  });
  if (report.status === "skipped") return { ...report, aliases: [] };

  const log = new NoticeLog();
  if (!(to instanceof BackupFolder) && aliases.length > 0) {
    await to.createAliases(member).catch((cause) => {
      const error = VecferryError.from(cause);
      throw error.amend(`Its rows were copied, but not its ${aliasesText(aliases)}. ${error.message}`);
    });
    const { elsewhere } = aliasDifferences(member, all.listing);
    if (elsewhere.length > 0) log.report(movedNotice(elsewhere));
  }

  const { written, rejected, merged, rejects } = report;
  const finishedAt = new Date().toISOString();
  await checkpoint.finish({ name, written, rejected, merged, rejects, file: job.file, finishedAt });

  const notices: Notice[] = [...report.notices, ...(report.verification?.notices ?? []), ...log.notices()];
  return { ...report, aliases, notices };
}

/** The places and the mode of one collection's job. It is undefined if the mode ignore leaves the collection out. */
async function planCollection({ sides, listing, mode }: AllCopy, member: Member, resumes: boolean) {
  const { from, to } = sides;
  const { name } = member;
  const exists = memberNamed(listing.target, name) !== undefined && !resumes;

  if (to instanceof BackupFolder) {
    if (to.entry(name) && mode === "ignore") return undefined;

    // A file that the manifest does not name may be anything, so it is no reason to skip the collection.
    const file = to.freeFile(name);
    return {
      from: await from.place(name),
      to: await to.placeOfFile(file),
      mode: mode === "overwrite" ? mode : "error",
      file,
    };
  }

  if (exists && mode === "ignore") return undefined;
  refuseNameClash(member, listing);
  const { elsewhere } = aliasDifferences(member, listing);
  if (elsewhere.length > 0 && mode !== "overwrite") {
    const message = `The target uses the ${aliasesText(elsewhere)} for another collection. Delete that there, or use --mode overwrite or sync, which move aliases.`;
    throw new VecferryError("already_exists", message);
  }
  return { from: await from.place(name), to: await to.place(name), mode };
}

/** Lists what a copy would do with each collection. It reads no rows. */
async function dryRun(all: AllCopy, flags: Flags, signal: AbortSignal): Promise<number> {
  const { sides, listing, mode } = all;
  refuseEarlierBackup(all);
  const round = { members: listing.members, flags, signal, phase: "copy" as const };

  const outcomes = await eachCollection(round, async (member, memberFlags) => {
    const job = await planCollection(all, member, false);
    if (job) await prepareCopy(job.from, job.to, memberFlags, { signal });

    const exists = memberNamed(listing.target, member.name) !== undefined;
    if (exists && mode === "error") throw new VecferryError("already_exists", "The target already has it.");
    const action = exists ? (job ? mode : "skip") : "create";
    return { action, rows: Number(member.rows ?? 0), aliases: member.aliases, notices: [] };
  });

  return close(
    {
      command: "copy",
      sides,
      outcomes,
      facts: { dryRun: true },
      summary: ["Nothing was written (--dry-run)."],
      cells: ({ action, rows, aliases }) => ({ result: `would ${action}`, rows, ...aliasCell(aliases) }),
    },
    flags,
  );
}

function aliasCell(aliases: readonly string[]): Record<string, string> {
  return aliases.length > 0 ? { aliases: aliases.join(", ") } : {};
}

function adviceAfterFailure({ checkpoint }: Flags, toFolder: boolean): string {
  if (checkpoint) return `Once the cause is mended, the same command goes on from ${checkpoint}.`;
  return toFolder
    ? "Once the cause is mended, run the job again with --mode overwrite."
    : "Once the cause is mended, --match picks those collections for another run.";
}
