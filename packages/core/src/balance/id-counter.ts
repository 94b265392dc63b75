import { type Partition, Spill } from "../spill/spill.ts";
import { SpillFolder } from "../spill/spill-folder.ts";
import { throwIfAborted, VecferryError } from "../vecferry-error.ts";
import { describeIdKey, idKey, type PackedIds } from "./id-recorder.ts";

/** @internal */
export interface IdCount {
  /** How many ids were given, repeats included. */
  given: number;
  /** How many different ids there are. */
  distinct: number;
  /** One of the ids that was given more than once. */
  example?: string;
  /** The splits that share an id with an earlier split, in ascending order. */
  laterSplits: number[];
  /** Why the ids could not be kept. The other fields then mean nothing. */
  problem?: string;
}

/** The consecutive integers from `start` up to `end`, all from one split. */
interface IdRange {
  start: number;
  end: number;
  split: number;
}

const SPILL_BYTES = 4 * 1024 * 1024;
const NO_ROW = Buffer.alloc(0);

/**
 * Counts the different ids of a job exactly, in flat memory. Integers are held as ranges while there are few ranges.
 * All other ids are sorted into partitions, which go to temporary files once they outgrow their buffers. An id that
 * is given again changes nothing, so a task may run any number of times.
 * @internal
 */
export class IdCounter {
  private readonly folder = new SpillFolder();
  private readonly spill = new Spill(this.folder.newStem(), SPILL_BYTES, 0);
  private readonly laterSplits = new Set<number>();
  /** Undefined once the integers have proved too scattered. */
  private ranges: IdRange[] | undefined = [];
  private given = 0;
  private distinct = 0;
  private example: string | undefined;
  private problem: string | undefined;

  /** `maxHeld` is the most ranges, and the most ids of one partition, that are in memory at a time. */
  constructor(private readonly maxHeld = 50_000) {}

  /** Takes ids of the split at this index of the plan. A full disk does not stop the job; `finish` reports it. */
  add(split: number, ids: PackedIds): void {
    if (this.problem !== undefined) return;

    try {
      for (const id of ids) {
        this.given += Array.isArray(id) ? id[1] : 1;
        if (typeof id === "string") this.spill.add({ key: id, split, order: 0, row: NO_ROW });
        else if (typeof id === "number") this.addRange({ start: id, end: id + 1, split });
        else this.addRange({ start: id[0], end: id[0] + id[1], split });
      }
    } catch (error) {
      this.giveUp(error);
    }
  }

  /** Counts what was added. It may be called once. */
  async finish(signal?: AbortSignal): Promise<IdCount> {
    try {
      this.countRanges(this.ranges ?? []);
      if (this.problem === undefined) await this.countSpill(this.spill, 1, signal);
    } catch (error) {
      this.giveUp(error);
    } finally {
      this.close();
    }

    const { given, distinct, example, problem } = this;
    return { given, distinct, example, problem, laterSplits: [...this.laterSplits].sort((a, b) => a - b) };
  }

  /** Removes the temporary files. */
  close(): void {
    this.folder.remove();
  }

  private giveUp(error: unknown): void {
    if (!(error instanceof VecferryError) || error.code !== "io") throw error;
    this.problem = error.message;
    this.close();
  }

  private addRange(range: IdRange): void {
    if (!this.ranges) this.spillRange(range);
    else if (this.ranges.push(range) >= this.maxHeld) this.shrink(this.ranges);
  }

  private spillRange({ start, end, split }: IdRange): void {
    for (let id = start; id < end; id++) this.spill.add({ key: idKey(id), split, order: 0, row: NO_ROW });
  }

  /** Joins the ranges of each split that touch. If that frees too little, all integers go to the partitions. */
  private shrink(ranges: IdRange[]): void {
    const joined: IdRange[] = [];

    for (const range of ranges.sort((a, b) => a.split - b.split || a.start - b.start)) {
      const last = joined.at(-1);
      if (last?.split !== range.split || last.end < range.start) {
        joined.push(range);
        continue;
      }
      if (range.start < last.end) this.example ??= String(range.start);
      last.end = Math.max(last.end, range.end);
    }

    this.ranges = joined.length <= this.maxHeld / 2 ? joined : undefined;
    if (!this.ranges) for (const range of joined) this.spillRange(range);
  }

  private countRanges(ranges: IdRange[]): void {
    const endOfSplit = new Map<number, number>();
    let covered = -Infinity;

    for (const { start, end, split } of ranges.sort((a, b) => a.start - b.start)) {
      if (start < covered) this.example ??= String(start);
      this.distinct += Math.max(0, end - Math.max(start, covered));
      covered = Math.max(covered, end);

      for (const [other, otherEnd] of endOfSplit) {
        if (otherEnd <= start) endOfSplit.delete(other);
        else if (other !== split) this.laterSplits.add(Math.max(split, other));
      }
      endOfSplit.set(split, Math.max(end, endOfSplit.get(split) ?? end));
    }
  }

  private async countSpill(spill: Spill, round: number, signal: AbortSignal | undefined): Promise<void> {
    for (const partition of spill.partitions) {
      throwIfAborted(signal);
      const overflow = await this.countPartition(partition, round);
      if (overflow) await this.countSpill(overflow, round + 1, signal);
    }
  }

  /** Counts as many different ids as fit in memory, and returns the others, partitioned anew. */
  private async countPartition(partition: Partition, round: number): Promise<Spill | undefined> {
    const firstSplit = new Map<string, number>();
    let overflow: Spill | undefined;

    await partition.drain((entry) => {
      const { key, split } = entry;
      const first = firstSplit.get(key);

      if (first !== undefined) {
        this.example ??= describeIdKey(key);
        if (first !== split) this.laterSplits.add(Math.max(first, split));
        if (split < first) firstSplit.set(key, split);
      } else if (firstSplit.size < this.maxHeld) {
        firstSplit.set(key, split);
      } else {
        overflow ??= new Spill(this.folder.newStem(), SPILL_BYTES, round);
        overflow.add(entry);
      }
    });

    this.distinct += firstSplit.size;
    return overflow;
  }
}
