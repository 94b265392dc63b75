import {
  abortedError,
  type Filter,
  linkedController,
  NoticeLog,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import { JobRejects } from "../job-rejects.ts";
import { RateLimiter } from "../rate-limiter.ts";
import { RejectsFile, rejectsPath } from "../rejects-file.ts";
import type { SyncPass, SyncResult } from "./counts.ts";
import { NewestValue } from "./newest-value.ts";
import { syncNotices } from "./notices.ts";
import { parseSyncOptions, type SyncOptions, type SyncSettings } from "./options.ts";
import { repeatPasses } from "./repeat-passes.ts";
import { Pass, type PassOutcome } from "./sync-pass.ts";

/**
 * Whether a notice only says that the source changed during a pass, which the next pass makes up for.
 * @internal
 */
export function isSuperseded(code: string): boolean {
  return ["source_count_moved", "collection_changed", "updates_still_queued"].includes(code);
}

const SUSPICIOUS_REPEATS = 3;

/**
 * Makes a target equal to a source by writing only what differs. Each write is a whole row of the source, so stopping
 * it at any moment does no harm. Under `watch` alone, an abort after the first pass is its normal end.
 */
export async function sync(options: SyncOptions): Promise<SyncResult> {
  const settings = parseSyncOptions(options);
  throwIfAborted(settings.signal);

  const stop = linkedController([settings.signal]);
  const job = new SyncJob(settings, stop.signal);
  try {
    return await job.run();
  } catch (cause) {
    const error = stop.signal.aborted ? abortedError(stop.signal) : VecferryError.from(cause);
    const advice =
      error.transient || error.code === "aborted"
        ? " Run sync again to go on; it writes only what still differs."
        : "";
    throw error.amend(error.message + advice, { notices: job.notices() });
  } finally {
    stop.abort();
    job.close();
  }
}

/** The passes of one call, and what they share. */
class SyncJob {
  private readonly started = performance.now();
  private readonly rate: RateLimiter | undefined;
  private readonly newest: NewestValue | undefined;
  private readonly told = new Set<string>();
  private readonly earlierNotices = new NoticeLog();
  private log = new NoticeLog();
  private rejectsFile: RejectsFile | undefined;
  private mayStream = true;
  /** What the latest pass wrote, and how many passes in a row have written just that. */
  private repeats = { written: "", passes: 0 };
  private result: SyncResult | undefined;

  constructor(
    private readonly settings: SyncSettings,
    private readonly signal: AbortSignal,
  ) {
    const { rate, since_field, since_overlap } = settings;
    this.rate = rate === undefined ? undefined : new RateLimiter(rate);
    this.newest = since_field === undefined ? undefined : new NewestValue(since_field, since_overlap);
  }

  async run(): Promise<SyncResult> {
    const { watch, until_equal } = this.settings;
    const foundNothing = ({ added, changed, deleted }: SyncPass) => added + changed + deleted === 0;
    let since: SyncPass["since"];
    let startedAt: Date;

    await repeatPasses({
      watch,
      untilEqual: until_equal,
      signal: this.signal,
      run: () => {
        startedAt = new Date();
        return this.pass(since);
      },
      // Only a pass over all rows sees deleted rows and changes that left the field old, so it has the last word.
      isSettled: (pass) => foundNothing(pass) && since === undefined,
      beforeNext: (pass) => {
        since = until_equal && foundNothing(pass) ? undefined : this.nextSince(startedAt);
      },
      onFailure: (message) => this.log.report(syncNotices.sync_pass_failed(message)),
    });
    return {
      ...(this.result as SyncResult),
      notices: this.notices(),
      seconds: (performance.now() - this.started) / 1000,
    };
  }

  /** The notices of all passes so far. */
  notices(): SyncResult["notices"] {
    const all = new NoticeLog();
    for (const report of [...this.earlierNotices.reports(), ...this.log.reports()]) all.reportAgain(report);
    return all.notices();
  }

  close(): void {
    this.rejectsFile?.close();
  }

  private nextSince(startedAt: Date): SyncPass["since"] {
    const { newest, log } = this;
    // A dry run has not written the older rows, so they still differ.
    if (!newest || this.settings.dry_run) return undefined;

    const field = [newest.path].flat().join(".");
    const since = newest.afterPass(startedAt);
    log.report(
      !newest.isUsable
        ? syncNotices.since_field_unusable(
            `"${field}" holds neither only times nor only numbers, so the next pass reads all rows.`,
          )
        : syncNotices.since_field_partial(
            `Later passes read only the rows with a recent "${field}". They see no deleted rows, nor changes that left it old or empty; a sync without since_field does.`,
          ),
    );
    const { outlier } = newest;
    if (outlier !== undefined) {
      const message = `"${field}" holds ${outlier}, which is too far ahead to be trusted, so later passes start from an older value. If it is wrong, mend it in the source.`;
      log.report(syncNotices.since_field_outlier(message));
    }
    return since;
  }

  private async pass(since: SyncPass["since"]): Promise<SyncPass> {
    const started = performance.now();
    let outcome = await this.attempt(since);

    if (outcome.outOfOrder) {
      this.mayStream = false;
      const { added, changed } = this.settings.dry_run ? { added: 0, changed: 0 } : outcome;
      const again = await this.attempt(since);
      const unchanged = Math.max(0, again.unchanged - added - changed);
      outcome = { ...again, added: added + again.added, changed: changed + again.changed, unchanged };
    }
    if (since === undefined) this.rejectsFile?.touch();
    if (since === undefined) this.noteRepeats(outcome);

    const number = (this.result?.passes ?? 0) + 1;
    const pass = {
      pass: number,
      since,
      ...outcome,
      notices: this.log.notices(),
      seconds: (performance.now() - started) / 1000,
    };
    this.record(pass);
    await this.settings.on_pass?.(pass);
    return pass;
  }

  /** Without this, a row that can never be equal would keep `until_equal` going with no word of why. */
  private noteRepeats({ added, changed, first }: PassOutcome): void {
    const rows = [...first.changed, ...first.added];
    const written = JSON.stringify([added, changed, rows.map(({ id }) => id)]);
    this.repeats = { written, passes: written === this.repeats.written ? this.repeats.passes + 1 : 1 };

    const [row] = rows;
    if (!row || added + changed === 0 || this.repeats.passes !== SUSPICIOUS_REPEATS || this.settings.dry_run)
      return;
    const example = row.detail ? `${row.id} (${row.detail})` : row.id;
    const message = `${SUSPICIOUS_REPEATS} passes in a row have written the same rows, such as ${example}. Unless the source keeps changing them, a transform or a trigger does, and the two sides will never be equal.`;
    this.log.report(syncNotices.rows_keep_differing(message, added + changed));
  }

  private attempt(since: SyncPass["since"]): Promise<PassOutcome> {
    const { settings, newest, mayStream, rate, signal } = this;
    for (const report of this.log.reports()) {
      if (!isSuperseded(report.code)) this.earlierNotices.reportAgain(report);
    }
    this.log = new NoticeLog({ strict: settings.strict, onWarning: this.warnOnce });

    const filter: Filter | undefined =
      newest && since !== undefined ? { op: ">=", column: newest.path, value: since } : undefined;
    const openRejects = (inputs: unknown) => this.openRejects(inputs, since === undefined);
    return new Pass({
      settings,
      since: filter,
      newest,
      mayStream,
      rate,
      log: this.log,
      openRejects,
      signal,
    }).run();
  }

  /** A pass over all rows meets every bad row again, so it starts the file anew. A dry run leaves the file alone. */
  private openRejects(inputs: unknown, readsAll: boolean): JobRejects {
    const { rejects, dry_run, on_reject, max_rejects } = this.settings;
    if (rejects !== undefined && !dry_run && readsAll) {
      this.rejectsFile?.close();
      this.rejectsFile = new RejectsFile(rejectsPath(rejects, inputs));
    }

    const onReject = on_reject ?? (rejects !== undefined && dry_run ? () => {} : undefined);
    return new JobRejects({
      file: this.rejectsFile,
      onReject,
      limit: max_rejects,
      onNotice: this.log.report,
    });
  }

  private record({ pass, since, ...latest }: SyncPass): void {
    const before = this.result;
    // Each pass of a dry run finds the same differences again.
    const earlier = this.settings.dry_run ? undefined : before;
    // A pass over the newest rows learns nothing of the extra rows, and meets only some of the bad ones.
    const extra = since === undefined ? latest.extra : (before?.extra ?? 0);
    const rejected = since === undefined ? latest.rejected : Math.max(latest.rejected, before?.rejected ?? 0);
    const firstOf = (kind: keyof SyncPass["first"]) =>
      (earlier?.first[kind].length ? earlier : latest).first[kind];

    this.result = {
      ...latest,
      added: latest.added + (earlier?.added ?? 0),
      changed: latest.changed + (earlier?.changed ?? 0),
      deleted: latest.deleted + (earlier?.deleted ?? 0),
      extra,
      rejected,
      first: { added: firstOf("added"), changed: firstOf("changed"), extra: firstOf("extra") },
      passes: pass,
      equal: latest.added + latest.changed + latest.deleted + extra + rejected === 0,
      rejects: rejected > 0 ? this.rejectsFile?.path : undefined,
    };
  }

  private readonly warnOnce = (message: string): void => {
    if (!this.told.has(message)) this.settings.on_warning?.(message);
    this.told.add(message);
  };
}
