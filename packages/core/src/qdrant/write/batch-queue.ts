import type { PointId, ShardKey } from "../point.ts";
import { PooledBuffer } from "../pooled-buffer.ts";
import type { Batch, Entry } from "./batch-sender.ts";

type EncodedRow = Pick<Entry, "id" | "number" | "row"> & { bytes: Uint8Array };

export interface QueueSettings {
  limits: { points: number; bytes: number };
  concurrency: number;
  /** A batch may hold an id twice. Only an upsert is sure to apply the two in order. */
  allowRepeats: boolean;
  send(batch: Batch): Promise<void>;
  /** A batch has landed. */
  onLanded(): void;
  /** A batch has failed for good. */
  onFailure(error: unknown): void;
}

/** A rare shard key's batch is sent unfilled once it is this many batches behind. */
const MAX_LAG_BATCHES = 16;

/** Cuts points into batches and keeps several in flight. Two with an id in common never overlap. */
export class BatchQueue {
  private readonly filling = new Map<ShardKey | undefined, Batch & { ids?: Set<PointId> }>();
  private readonly unconfirmed = new Set<Batch>();
  private readonly inFlight = new Set<Promise<void>>();
  private readonly lastWrite = new Map<PointId, Promise<void>>();
  private fillingBytes = 0;
  private failed = false;

  constructor(private readonly settings: QueueSettings) {}

  /** Wait for `room` before adding more. */
  get full(): boolean {
    return this.inFlight.size >= this.settings.concurrency;
  }

  /** The number of the first row that is neither confirmed nor rejected. */
  get oldestRow(): number | undefined {
    const [oldest] = this.unconfirmed;
    return oldest?.entries[0]?.number;
  }

  add(
    { id, number, row, bytes }: EncodedRow,
    key: ShardKey | undefined,
    shardKeys: ShardKey[] | undefined,
  ): void {
    const { limits, allowRepeats } = this.settings;

    let batch = this.filling.get(key);
    if (batch && (batch.buffer.length + bytes.length > limits.bytes || batch.ids?.has(id))) {
      this.dispatch(key);
      batch = undefined;
    }
    if (!batch) {
      batch = {
        entries: [],
        buffer: new PooledBuffer(),
        shardKeys,
        ids: allowRepeats ? undefined : new Set(),
      };
      this.filling.set(key, batch);
      this.unconfirmed.add(batch);
    }

    const start = batch.buffer.length;
    batch.buffer.push(
      bytes,
      this.filling.size > 1 ? 0 : Math.min(limits.bytes, bytes.length * limits.points),
    );
    batch.entries.push({ id, number, row, start, end: batch.buffer.length });
    batch.ids?.add(id);
    this.fillingBytes += bytes.length;

    if (batch.entries.length >= limits.points || batch.buffer.length >= limits.bytes) this.dispatch(key);
    if (this.filling.size > 1) this.dispatchStale(number);
  }

  private dispatchStale(row: number): void {
    const { limits } = this.settings;
    const [key, oldest] = this.filling.entries().next().value as [ShardKey, Batch];
    const lag = row - (oldest.entries[0] as Entry).number;
    if (lag > MAX_LAG_BATCHES * limits.points || this.fillingBytes > 4 * limits.bytes) this.dispatch(key);
  }

  async room(): Promise<void> {
    while (this.full) await Promise.race(this.inFlight);
  }

  /** Sends what is still filling, and waits for all. */
  async flush(): Promise<void> {
    for (const key of [...this.filling.keys()]) {
      await this.room();
      this.dispatch(key);
    }
    await this.settled();
  }

  async settled(): Promise<void> {
    await Promise.all(this.inFlight);
  }

  private dispatch(key: ShardKey | undefined): void {
    const batch = this.filling.get(key) as Batch;
    this.filling.delete(key);
    this.fillingBytes -= batch.buffer.length;

    // One `add` can dispatch two batches; the second then waits for a place.
    const earlier = new Set<Promise<void>>(this.full ? [Promise.race(this.inFlight)] : []);
    for (const { id } of batch.entries) {
      const write = this.lastWrite.get(id);
      if (write) earlier.add(write);
    }

    const done: Promise<void> = this.run(batch, earlier).then(() => {
      this.inFlight.delete(done);
      for (const { id } of batch.entries) if (this.lastWrite.get(id) === done) this.lastWrite.delete(id);
    });
    this.inFlight.add(done);
    for (const { id } of batch.entries) this.lastWrite.set(id, done);
  }

  private async run(batch: Batch, earlier: ReadonlySet<Promise<void>>): Promise<void> {
    try {
      if (earlier.size > 0) await Promise.all(earlier);
      if (this.failed) return;

      await this.settings.send(batch);
      this.unconfirmed.delete(batch);
      this.settings.onLanded();
    } catch (error) {
      this.failed = true;
      this.settings.onFailure(error);
    }
  }
}
