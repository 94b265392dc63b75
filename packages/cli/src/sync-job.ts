import { optionError, parseColumns, type Source } from "@vecferry/core";
import { placeKind } from "@vecferry/locator";
import { type SyncOptions, type SyncResult, sync } from "@vecferry/pipeline";
import type { JobListeners } from "./copy-job.ts";
import { type Flags, readCount } from "./flags.ts";
import { openPlaces } from "./open-places.ts";
import { type Place, refuseSamePlace } from "./places.ts";
import { readRowOptions } from "./row-options.ts";

/** The result of a sync, with the names of its source and its target. */
export interface SyncReport extends SyncResult {
  source: string;
  target: string;
}

/** Checks the flags and turns them into the options of `sync`. It contacts neither side. */
export async function prepareSync(
  from: Place,
  to: Place,
  flags: Flags,
  { signal, onProgress, onMappingNote, onWarning }: JobListeners,
) {
  refuseSamePlace(from, to);
  const watch = readWatch(flags);
  if ((watch !== undefined || flags.untilEqual) && placeKind(from.locator) === "stream") {
    throw optionError(
      'A sync from "-" or a pipe cannot repeat, because their rows pass only once. Use a file.',
    );
  }

  const { limit, ...rows } = (await readRowOptions(flags)).rows;
  const { source, sink, target } = await openPlaces(from, to, { ...rows, readBack: true, onMappingNote });

  return {
    from: source,
    to: sink,
    target: target as Source,
    ...rows,
    delete: flags.delete,
    force: flags.force,
    dry_run: flags.dryRun,
    watch,
    until_equal: flags.untilEqual,
    since_field: readSinceField(flags),
    since_overlap: readCount("--since-overlap", flags.sinceOverlap, 0),
    rejects: flags.rejects,
    max_rejects: flags.maxRejects,
    strict: flags.strict,
    rate: flags.rate,
    signal,
    on_progress: onProgress,
    on_warning: onWarning,
  } satisfies SyncOptions;
}

/** Runs a sync, and names its two sides in the result. */
export async function syncJob(options: SyncOptions): Promise<SyncReport> {
  return { source: options.from.name, target: options.to.name, ...(await sync(options)) };
}

/** The pause between passes, in seconds. */
export function readWatch({ watch }: Flags): number | undefined {
  if (watch === undefined) return undefined;
  if (/^\d+(\.\d+)?$/.test(watch) && Number(watch) > 0 && Number(watch) <= 86_400) return Number(watch);
  throw optionError("--watch takes the seconds between passes: a number above 0, and at most 86400.");
}

function readSinceField({ sinceField, sinceOverlap }: Flags): SyncOptions["since_field"] {
  if (sinceField === undefined) {
    if (sinceOverlap !== undefined) throw optionError("--since-overlap needs --since-field.");
    return undefined;
  }

  const [path, ...further] = parseColumns(sinceField);
  if (path === undefined || further.length > 0)
    throw optionError("--since-field takes one column or nested key.");
  return path;
}
