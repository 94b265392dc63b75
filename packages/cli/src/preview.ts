import { isDeepStrictEqual } from "node:util";
import {
  linkedController,
  type PlainJson,
  type Plan,
  type ReadOptions,
  type Reject,
  type Row,
  reportReject,
  rowReader,
  type ScanRequest,
  type Source,
  type Split,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";

const SAMPLE_ROWS = 500;
/** An input that starts with more bad rows than this gives no sample. */
const HELD_REJECTS = 1000;

/**
 * A source that has been planned, and whose first rows can be looked at before the job reads them. Nothing is done
 * twice: planning may take a pass over a file, and standard input can be read only once.
 */
export class Preview implements Source {
  private head: Head | undefined;

  private constructor(
    private readonly source: Source,
    private readonly request: ScanRequest,
    readonly planned: Plan,
  ) {}

  static async of(source: Source, request: ScanRequest): Promise<Preview> {
    return new Preview(source, request, await source.plan(request));
  }

  get name(): string {
    return this.source.name;
  }

  schema(options?: { signal?: AbortSignal }) {
    return this.source.schema(options);
  }

  /** The plan for the request that the preview was made with, which must be the job's too. */
  async plan(): Promise<Plan> {
    return this.planned;
  }

  /** The first batch, before filters and columns are applied. It can be asked for once. */
  async firstBatch(): Promise<RecordBatch | undefined> {
    for (const split of this.planned.splits) {
      this.head = new Head(this.source, split, this.request.signal);
      const first = await Promise.race([this.head.first, this.head.overflowed]);
      if (!first) break;
      if (!first.done) return first.value;
    }
    return undefined;
  }

  read(split: Split, options: ReadOptions = {}): AsyncIterable<RecordBatch> {
    const { head } = this;
    // A resumed job reads the splits of its first run, which may have the same ids and other bounds.
    if (!head || !isDeepStrictEqual(head.split, split) || options.cursor !== undefined)
      return this.source.read(split, options);

    this.head = undefined;
    return head.replay(options);
  }

  /** Frees the sample's read, if no job has taken it over. */
  async close(): Promise<void> {
    await this.head?.close();
    this.head = undefined;
  }
}

/** The first rows of a batch, but for those that cannot be read. */
export function sampleRows(batch: RecordBatch): Row[] {
  const read = rowReader(batch);

  return Array.from({ length: Math.min(batch.numRows, SAMPLE_ROWS) }).flatMap((_, index) => {
    try {
      return [read(index)];
    } catch {
      // The job will come to this row, and report it.
      return [];
    }
  });
}

/** The read of a split, started ahead of the job. What it reports is kept until the job takes it over. */
class Head {
  readonly first: Promise<IteratorResult<RecordBatch>>;
  readonly overflowed: Promise<undefined>;
  private readonly batches: AsyncIterator<RecordBatch>;
  private readonly stop: AbortController;
  private readonly rejects: Reject[] = [];
  private cursor: PlainJson | undefined;
  private owner: ReadOptions | undefined;
  private resume = () => {};

  constructor(
    source: Source,
    readonly split: Split,
    signal: AbortSignal | undefined,
  ) {
    let overflow = () => {};
    this.overflowed = new Promise((resolve) => {
      overflow = () => resolve(undefined);
    });
    this.stop = linkedController([signal]);

    const read = source.read(split, {
      signal: this.stop.signal,
      onCursor: (cursor) => {
        this.cursor = cursor;
      },
      onReject: async (reject) => {
        if (this.owner) return reportReject(reject, this.owner.onReject);
        if (this.rejects.push(reject) < HELD_REJECTS) return;

        overflow();
        await new Promise<void>((resolve) => {
          this.resume = resolve;
        });
      },
    });
    this.batches = read[Symbol.asyncIterator]();
    this.first = this.batches.next();
  }

  async *replay(options: ReadOptions): AsyncGenerator<RecordBatch> {
    const job = linkedController([options.signal]);
    job.signal.addEventListener("abort", () => this.stop.abort(job.signal.reason));

    try {
      for (const reject of this.rejects.splice(0)) await reportReject(reject, options.onReject);
      this.owner = options;
      this.resume();

      for (let next = await this.first; !next.done; next = await this.batches.next()) {
        if (this.cursor !== undefined) options.onCursor?.(this.cursor);
        this.cursor = undefined;
        yield next.value;
      }
    } finally {
      job.abort();
      await this.close();
    }
  }

  async close(): Promise<void> {
    // With no handler, the next bad row ends the read.
    this.owner = {};
    this.stop.abort();
    this.resume();
    await this.batches.return?.().catch(() => {});
  }
}
