import { setImmediate } from "node:timers/promises";
import { type IdPartition, IdPartitions } from "../spill/id-partitions.ts";
import { SpillFolder } from "../spill/spill-folder.ts";
import { throwIfAborted, VecferryError } from "../vecferry-error.ts";
import { describeRecord, IdEncoder, recordSize, SPLIT } from "./id-record.ts";
import type { PackedIds } from "./id-recorder.ts";
import { ADDED, IdTable, NO_ROOM } from "./id-table.ts";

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

const YIELD_RECORDS = 10_000;

/**
 * Counts the different ids of a job exactly, in flat memory. Integers are held as ranges while there are few ranges.
 * All other ids are sorted into partitions, which go to temporary files once they outgrow their buffers. An id that
 * is given again changes nothing, so a task may run any number of times.
 * @internal
 */
export class IdCounter {
  private readonly folder = new SpillFolder();
  private readonly partitions = new IdPartitions(this.folder.newStem(), 0);
  private readonly encoder = new IdEncoder();
  private readonly table = new IdTable();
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
        if (typeof id === "string") this.partitions.add(this.encoder.text(id, split));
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
      if (this.problem === undefined) await this.countPartitions(this.partitions, signal);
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
    for (let id = start; id < end; id++) this.partitions.add(this.encoder.integer(id, split));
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

  private async countPartitions({ partitions, round }: IdPartitions, signal?: AbortSignal): Promise<void> {
    for (const partition of partitions.filter(({ records }) => records > 0)) {
      // Counting is synchronous, and a long count must not keep a signal or a timer waiting.
      if (partition.records > YIELD_RECORDS) await setImmediate();
      throwIfAborted(signal);

      const overflow = this.countPartition(partition, round);
      if (overflow) await this.countPartitions(overflow, signal);
    }
  }

  /** Counts as many different ids as fit in the table, and returns the others, partitioned anew. */
  private countPartition(partition: IdPartition, round: number): IdPartitions | undefined {
    const { table } = this;
    let overflow: IdPartitions | undefined;
    table.reset(Math.min(partition.records, this.maxHeld));

    for (const words of partition.drain()) {
      for (let at = 0; at < words.length; at += recordSize(words, at)) {
        const first = table.add(words, at);

        if (first === NO_ROOM) {
          overflow ??= new IdPartitions(this.folder.newStem(), round + 1);
          overflow.add(words, at);
        } else if (first !== ADDED) {
          const split = words[at + SPLIT] as number;
          if (first !== split) this.laterSplits.add(Math.max(first, split));
          this.example ??= describeRecord(words, at);
        }
      }
    }

    this.distinct += table.size;
    return overflow;
  }
}
