import {
  type Filter,
  type NoticeHandler,
  type Plan,
  type Reject,
  type Row,
  type ScanRequest,
  type Source,
  sampleOf,
} from "@vecferry/core";
import { planRequest } from "../read/plan-request.ts";
import { type PlanBatch, readPlan } from "../read/read-plan.ts";
import { RowReading } from "../read/row-reading.ts";
import { SourceCount } from "../source-count.ts";
import type { Origin } from "./change-writer.ts";
import type { NewestValue } from "./newest-value.ts";
import type { SyncSettings } from "./options.ts";

interface SourceReaderOptions {
  /** Narrows a later pass to the newest rows. */
  since: Filter | undefined;
  newest: NewestValue | undefined;
  signal: AbortSignal;
  onNotice: NoticeHandler;
  onReject(reject: Reject, origin: Origin): unknown;
}

/** Reads the source of one pass as `copy` would, with its first batch at hand before the others. */
export class PassSource {
  readonly reading: RowReading;
  /** The rows that passed the filters, and those that the source could not read. */
  readonly counts = { taken: 0, unreadable: 0 };
  first: PlanBatch | undefined;
  /** Some rows of the first batch. */
  sample: readonly Row[] = [];
  private readonly batches: AsyncGenerator<PlanBatch>;

  private constructor(
    settings: SyncSettings,
    private readonly options: SourceReaderOptions,
    readonly request: ScanRequest,
    readonly plan: Plan,
    private readonly count: SourceCount,
  ) {
    const { signal, onNotice, onReject, newest } = options;
    const from = newest ? watching(settings.from, newest) : settings.from;
    this.reading = new RowReading(plan, { ...settings, from, signal, onNotice });

    this.batches = readPlan(this.reading, plan.splits, {
      onNotice,
      onReject: (reject, split, stage) => {
        if (stage === "source") this.counts.unreadable++;
        return onReject(reject, { split: split.id, position: reject.row });
      },
      onSplitEnd: (taken) => {
        this.counts.taken += taken;
      },
    });
  }

  static async plan(settings: SyncSettings, options: SourceReaderOptions): Promise<PassSource> {
    const { since, newest, signal, onNotice } = options;
    const filters = since ? [...(settings.filters ?? []), since] : settings.filters;
    const columns = settings.columns && newest ? [...settings.columns, newest.path] : settings.columns;
    const forDeletion = settings.delete && !since;
    const request = { ...planRequest({ to: settings.to, columns, filters, signal }), forDeletion, onNotice };

    const count = new SourceCount(settings.from, request);
    await count.start();
    return new PassSource(settings, options, request, await settings.from.plan(request), count);
  }

  /** Reads the first batch, which settles the schema, and resolves with a sample of its rows. */
  async start(): Promise<readonly Row[]> {
    this.first = (await this.batches.next()).value;
    // The few rows of a later pass may well lack a path, and the first pass has checked them all.
    if (!this.options.since) await this.reading.checkPathsAhead(this.plan, this.request);
    this.sample = sampleOf(this.first?.batch);
    return this.sample;
  }

  /** Every batch, the first included. `onRows` gets the size of each once it has been dealt with. */
  async *all(onRows: (rows: number) => void): AsyncGenerator<PlanBatch> {
    for (let next = this.first; next; next = (await this.batches.next()).value) {
      yield next;
      onRows(next.batch.numRows);
    }
  }

  /** Throws if the source ended short, or a path to reshape was in none of its rows. */
  async checkEnd(): Promise<void> {
    if (!this.options.since) this.reading.checkPathsAtEnd();
    await this.count.check(this.counts, this.options.onNotice);
  }

  async close(): Promise<void> {
    await this.batches.return(undefined).catch(() => {});
  }
}

/** A source that shows each batch to `newest`. */
function watching(from: Source, newest: NewestValue): Source {
  return {
    name: from.name,
    schema: (options) => from.schema(options),
    plan: (request) => from.plan(request),
    async *read(split, options) {
      for await (const batch of from.read(split, options)) {
        newest.see(batch);
        yield batch;
      }
    },
  };
}
