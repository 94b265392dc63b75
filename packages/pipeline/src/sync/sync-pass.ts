import {
  type Expectation,
  type Filter,
  IdCounter,
  IdRecorder,
  type Job,
  mergedNotice,
  type NoticeHandler,
  type NoticeLog,
  type Reject,
  type Row,
  rejectError,
  rowKey,
  SpillFolder,
  VecferryError,
  warningsAsNotices,
} from "@vecferry/core";
import type { JobRejects } from "../job-rejects.ts";
import type { RateLimiter } from "../rate-limiter.ts";
import { type Change, ChangeWriter, type Origin } from "./change-writer.ts";
import { ascends, compareStreams } from "./compare-streams.ts";
import { compareUnordered } from "./compare-unordered.ts";
import type { SyncCounts, SyncPass } from "./counts.ts";
import { deleteExtra } from "./delete-extra.ts";
import { Differences } from "./differences.ts";
import { ExtraRows } from "./extra-rows.ts";
import { findScope } from "./filter-scope.ts";
import type { NewestValue } from "./newest-value.ts";
import type { SyncSettings } from "./options.ts";
import { PassSource } from "./pass-source.ts";
import { noKeyError, refuseNarrowedSource, reportUnknownScope, requireWholeKey } from "./refusals.ts";
import { TargetReader } from "./target-reader.ts";

export interface PassContext {
  settings: SyncSettings;
  /** Narrows the pass to the newest rows. Such a pass cannot tell which rows are extra. */
  since: Filter | undefined;
  newest: NewestValue | undefined;
  /** False once a pass has found that the mapping does not keep the source's order. */
  mayStream: boolean;
  rate: RateLimiter | undefined;
  log: NoticeLog;
  /** Gives the keeper of bad rows. It needs the source's splits, so that it never overwrites a file that is read. */
  openRejects(inputs: unknown): JobRejects;
  signal: AbortSignal;
}

export interface PassOutcome extends SyncCounts, Pick<SyncPass, "first"> {
  /** The streams were not in the same order after all, so the pass stopped early and must be made again. */
  outOfOrder?: boolean;
}

const NO_COUNTS: SyncCounts = {
  added: 0,
  changed: 0,
  deleted: 0,
  extra: 0,
  unchanged: 0,
  rejected: 0,
  merged: 0,
};

/** One comparison of the two sides. It writes what differs, commits, and only then deletes. */
export class Pass {
  private readonly folder = new SpillFolder();
  private source!: PassSource;
  private rejects!: JobRejects;
  private job: Job | undefined;
  private writer: ChangeWriter | undefined;
  private read = 0;
  private rejected = 0;
  /** Why the source may have rows that this pass has not read. */
  private missedRows: string | undefined;

  constructor(private readonly context: PassContext) {}

  async run(): Promise<PassOutcome> {
    const { settings, since, newest, signal, log } = this.context;
    const onNotice = log.report;
    const reading = { since, newest, signal, onNotice: this.onSourceNotice, onReject: this.reject };
    this.source = await PassSource.plan(settings, reading);
    this.rejects = this.context.openRejects([settings.from.name, this.source.plan.splits]);

    try {
      refuseNarrowedSource(settings, this.source.plan);
      const { shape, wantsVectors } = this.source.request;
      const [sample, target] = await Promise.all([
        this.source.start(),
        TargetReader.open(settings.target, { shape, wantsVectors, forCopy: true, signal, onNotice }),
      ]);
      await this.begin(sample);
      return await (target ? this.compare(target, sample) : this.fill());
    } catch (error) {
      await this.writer?.abort();
      if (this.job) await settings.to.abort(this.job).catch(() => {});
      throw error;
    } finally {
      await this.source.close();
      this.folder.remove();
    }
  }

  private async begin(sample: readonly Row[]): Promise<void> {
    const { settings, signal, log } = this.context;
    if (settings.dry_run) return;

    const options = { signal, sample, onNotice: log.report, onWarning: warningsAsNotices(log.report) };
    this.job = await settings.to.begin(this.source.reading.schema, "append", options);
    if (this.source.first && this.job.idColumns === undefined) throw noKeyError(settings);
  }

  /** Writes every row into a target that does not exist yet. */
  private async fill(): Promise<PassOutcome> {
    const { settings, signal, log } = this.context;
    const counter = new IdCounter();
    const ids = new IdRecorder((packed) => counter.add(0, packed));
    const writer = this.openWriter(ids.record);
    const keyOf = rowKey(this.source.reading.schema);
    const examples = this.source.sample.slice(0, settings.examples).map((row) => ({ id: keyOf(row) }));

    try {
      for await (const { batch, split, sourceRow } of this.source.all(this.advance)) {
        const added = (_: unknown, index: number): Change => ({
          kind: "added",
          split: split.id,
          position: sourceRow(index),
        });
        await writer.write(batch, Array.from({ length: batch.numRows }, added));
      }
      await this.source.checkEnd();
      const results = await writer.finish();

      ids.flush();
      const merged = ids.count - (await counter.finish(signal)).distinct;
      if (merged > 0 && this.job?.mergeError) throw new VecferryError("invalid_row", this.job.mergeError);
      if (merged > 0) log.report(mergedNotice(this.job?.idColumns, merged));
      await this.commit(results);

      const counts = { ...NO_COUNTS, added: writer.counts.added - merged, merged, rejected: this.rejected };
      return { ...counts, first: { added: examples, changed: [], extra: [] } };
    } finally {
      counter.close();
    }
  }

  private async compare(target: TargetReader, sample: readonly Row[]): Promise<PassOutcome> {
    const { settings, since, signal, log, rate } = this.context;
    const { source, job, folder } = this;
    const { schema } = source.reading;

    const rules = (await settings.to.expectation?.(schema, {
      signal,
      job,
      sample,
      onNotice: log.report,
    })) as Expectation;
    const examples = sample.flatMap((input) => mapExample(rules, input));
    if (examples.length > 0 && !rules.unique) throw noKeyError(settings);
    requireWholeKey(settings, target.keyColumns, examples);

    const scope = since
      ? undefined
      : findScope(settings, { source: source.plan.schema, target: target.plan.schema, examples });
    if (!since && !scope) reportUnknownScope(settings, log.report);
    const extraRows =
      settings.delete && !settings.dry_run ? new ExtraRows(folder, target.keyColumns) : undefined;
    const differences = new Differences({
      rules,
      examples: settings.examples,
      scope,
      extraRows,
      onReject: this.reject,
    });
    const writer = this.openWriter();
    const sides = { source: source.all(this.advance), differences, writer };

    const sortedBy = this.streamOrder(target, examples);
    let inOrder = true;
    if (sortedBy) {
      const batches = target.all();
      inOrder = await compareStreams({ ...sides, target: batches, sortedBy }).finally(() =>
        batches.return(undefined),
      );
    } else {
      const reading = since
        ? { onExpected: target.want, target: () => target.lookUp() }
        : { target: () => target.all() };
      await compareUnordered({
        ...sides,
        ...reading,
        schema,
        mergeError: job?.mergeError,
        folder,
        memory: settings.memory,
        signal,
      });
    }

    if (inOrder) await source.checkEnd();
    if (differences.merged > 0) log.report(mergedNotice(job?.idColumns, differences.merged));
    await this.commit(await writer.finish());

    const { unchanged, merged, scopeIsWrong } = differences;
    const outcome = {
      ...NO_COUNTS,
      ...writer.counts,
      unchanged,
      merged,
      rejected: this.rejected,
      first: differences.first(),
    };
    if (!inOrder) return { ...outcome, outOfOrder: true };
    if (scopeIsWrong) {
      reportUnknownScope(settings, log.report);
      return { ...outcome, first: { ...outcome.first, extra: [] } };
    }

    const { extra } = differences;
    const deletion = {
      rows: extraRows,
      extra,
      targetRows: target.rows,
      rejected: this.rejected,
      missedRows: this.missedRows,
      rate,
      signal,
      onNotice: log.report,
    };
    const deleted = settings.delete ? await deleteExtra(settings, deletion) : 0;
    return { ...outcome, deleted, extra: extra - deleted };
  }

  /** The columns by which both sides are in order, as far as the first rows show. */
  private streamOrder(
    { plan: { sortedBy } }: TargetReader,
    examples: readonly { expected: Row }[],
  ): string[] | undefined {
    const { since, mayStream } = this.context;
    if (since || !mayStream || !sortedBy || !this.source.plan.sortedBy) return undefined;

    const keys = examples.map(({ expected }) => sortedBy.map((name) => expected[name]));
    return keys.every((key, at) => ascends(keys[at - 1], key)) ? sortedBy : undefined;
  }

  private openWriter(onId?: IdRecorder["record"]): ChangeWriter {
    const { settings, signal, rate, log } = this.context;
    this.writer = new ChangeWriter({
      to: settings.to,
      job: this.job,
      signal,
      rate,
      onNotice: log.report,
      onReject: this.reject,
      onId,
    });
    return this.writer;
  }

  private async commit(results: Awaited<ReturnType<ChangeWriter["finish"]>>): Promise<void> {
    const { settings, signal, log } = this.context;
    const { taken, unreadable } = this.source.counts;
    this.rejects.check(this.rejected, taken + unreadable);
    log.throwIfRefused();

    if (this.job) await settings.to.commit(this.job, results, { signal, onNotice: log.report });
    this.job = undefined;
  }

  private readonly onSourceNotice: NoticeHandler = (report) => {
    if (report.missesRows) this.missedRows ??= report.message;
    this.context.log.report(report);
  };

  private readonly advance = (rows: number): void => {
    const { added = 0, changed = 0 } = this.writer?.counts ?? {};
    this.read += rows;
    const progress = {
      read: this.read,
      written: added + changed,
      rejected: this.rejected,
      total: this.source.plan.estimatedRows,
    };
    this.context.settings.on_progress?.({ phase: "compare", ...progress });
  };

  private readonly reject = (
    { location, column, reason, value, layout }: Reject,
    origin: Origin,
  ): unknown => {
    const { position } = origin;
    const split = this.source.plan.splits.length > 1 ? origin.split : undefined;
    const { handler } = this.rejects;
    if (!handler)
      throw rejectError({
        row: position,
        location: location ?? (split && `split ${split}`),
        column,
        reason,
        value,
      });

    this.rejected++;
    return handler({ position, split, location, column, reason, row: value, layout });
  };
}

function mapExample(rules: Expectation, input: Row): { input: Row; expected: Row }[] {
  try {
    return [{ input, expected: rules.expected(input) }];
  } catch {
    // The comparison comes to this row, and rejects it.
    return [];
  }
}
