import { HASH, recordSize, SPLIT, sameId } from "./id-record.ts";

/** The records that a table holds take at most 4 MiB, unless the first alone is larger. */
const MAX_WORDS = 1024 * 1024;

/** What `IdTable.add` returns for an id that is not in the table, in place of a split. */
export const ADDED = -1;
export const NO_ROOM = -2;

/** A hash table of id records, which remembers the first split that each id came from. */
export class IdTable {
  size = 0;
  /** For each slot, the place of its record, or 0 if it is free. */
  private slots = new Int32Array(0);
  private words = new Int32Array(1024);
  private used = 1;
  private capacity = 0;

  /** Empties the table, and makes room for this many ids. */
  reset(capacity: number): void {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity + 1)));
    this.capacity = capacity;
    this.size = 0;
    this.used = 1;
  }

  /** Returns the lowest split that the id has come from before, or else `ADDED` or `NO_ROOM`. */
  add(record: Int32Array, at: number): number {
    const { slots, words } = this;
    const mask = slots.length - 1;
    let slot = (record[at + HASH] as number) & mask;

    for (let held = slots[slot] as number; held !== 0; held = slots[slot] as number) {
      if (sameId(words, held, record, at)) {
        const first = words[held + SPLIT] as number;
        words[held + SPLIT] = Math.min(first, record[at + SPLIT] as number);
        return first;
      }
      slot = (slot + 1) & mask;
    }

    const end = this.used + recordSize(record, at);
    if (this.size >= this.capacity || (end > MAX_WORDS && this.size > 0)) return NO_ROOM;
    slots[slot] = this.used;
    this.append(record, at, end);
    return ADDED;
  }

  private append(record: Int32Array, at: number, end: number): void {
    if (end > this.words.length) {
      const grown = new Int32Array(Math.max(end, Math.min(MAX_WORDS, this.words.length * 4)));
      grown.set(this.words);
      this.words = grown;
    }

    const { words, used } = this;
    for (let offset = 0; used + offset < end; offset++) words[used + offset] = record[at + offset] as number;
    this.used = end;
    this.size++;
  }
}
