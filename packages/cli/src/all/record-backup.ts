import { type Notice, NoticeLog, type WriteMode } from "@vecferry/core";
import type { BackupFolder } from "./backup-folder.ts";
import type { AllCheckpoint } from "./checkpoint.ts";
import { namesText } from "./closing.ts";
import type { ManifestEntry } from "./manifest.ts";
import { allNotices } from "./notices.ts";
import type { Listing, Sides } from "./sides.ts";

interface FinishedCopy {
  sides: Sides;
  listing: Listing;
  mode: WriteMode;
  checkpoint: AllCheckpoint;
}

/** Writes the manifest once every collection is in its file. It keeps the entries that the job did not concern. */
export async function recordBackup(
  folder: BackupFolder,
  { sides, listing, mode, checkpoint }: FinishedCopy,
): Promise<Notice[]> {
  const saved = listing.source.flatMap(({ name, aliases }): ManifestEntry[] => {
    const done = checkpoint.finished(name);
    return done?.file
      ? [{ name, aliases, file: done.file, rows: done.written, saved_at: done.finishedAt }]
      : [];
  });

  // The checkpoint vouches for files of earlier runs, which may have been removed since.
  const advice = `No backup is recorded. Run the job again with --mode overwrite${checkpoint.path ? `, after deleting ${checkpoint.path}` : ""}.`;
  for (const entry of saved) await folder.checkFile(entry, advice);

  const others = (folder.manifest?.collections ?? []).filter(
    ({ name }) => !saved.some((entry) => entry.name === name),
  );
  const dropped = others.filter(({ name }) => mode === "overwrite" && sides.picks(name));

  // A name leads to one collection. A collection's own name comes first, and then the newer of two aliases.
  const entries = [...saved, ...others.filter((entry) => !dropped.includes(entry))];
  const taken = new Set(entries.map(({ name }) => name));
  const collections = entries
    .map((entry) => ({
      ...entry,
      aliases: entry.aliases.filter((alias) => taken.size < taken.add(alias).size),
    }))
    .sort((left, right) => (left.name < right.name ? -1 : 1));
  await folder.replace({ id: checkpoint.record.jobId, collections });

  const log = new NoticeLog();
  if (dropped.length > 0) {
    const message = `The earlier backup also held ${namesText(dropped.map(({ name }) => name))}, which the source no longer has.`;
    log.report(allNotices.collections_left_backup(message, dropped.length));
  }
  return log.notices();
}
