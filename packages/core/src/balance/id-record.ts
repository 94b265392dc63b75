// An id as a few 32-bit words. With strings in a Map, counting a UUID took 2 µs, which is 4% of a usual row's time.
// These words never outlive the process.
import { describeIdKey } from "./id-recorder.ts";

/** The places in a record: a hash of all that follows the split, the split's index, the form, and the id itself. */
export const HASH = 0;
export const SPLIT = 1;
const FORM = 2;
const BODY = 3;

/** The two lowest bits of the form. The others hold the length of a text. */
const INTEGER = 0;
const NARROW_TEXT = 1;
const WIDE_TEXT = 2;

/** How many words the record at this place has. */
export function recordSize(words: Int32Array, at: number): number {
  const form = words[at + FORM] as number;
  if (form === INTEGER) return BODY + 2;
  return BODY + ((form & 3) === NARROW_TEXT ? ((form >>> 2) + 3) >>> 2 : ((form >>> 2) + 1) >>> 1);
}

export function sameId(left: Int32Array, leftAt: number, right: Int32Array, rightAt: number): boolean {
  if (left[leftAt + HASH] !== right[rightAt + HASH]) return false;

  for (let offset = FORM, size = recordSize(left, leftAt); offset < size; offset++) {
    if (left[leftAt + offset] !== right[rightAt + offset]) return false;
  }
  return true;
}

/** Spreads the bits of a word. Each seed gives another spread. */
export function mix(word: number, seed: number): number {
  let state = Math.imul(word ^ seed, 0x9e3779b1);
  state = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
  return state ^ (state >>> 13);
}

/** The id of a record, for a message. */
export function describeRecord(words: Int32Array, at: number): string {
  const form = words[at + FORM] as number;
  const word = (index: number) => words[at + BODY + index] as number;
  if (form === INTEGER) return String(word(1) * 2 ** 32 + (word(0) >>> 0));

  const bits = (form & 3) === NARROW_TEXT ? 8 : 16;
  const unit = (index: number) => (word((index * bits) >>> 5) >>> ((index * bits) & 31)) & (2 ** bits - 1);
  return describeIdKey(
    String.fromCharCode(...Array.from({ length: Math.min(form >>> 2, 100) }, (_, index) => unit(index))),
  );
}

/** Makes records. Each is at the start of the array that is returned, and is valid until the next call. */
export class IdEncoder {
  private words = new Int32Array(64);

  integer(id: number, split: number): Int32Array {
    const { words } = this;
    words[FORM] = INTEGER;
    words[BODY] = id | 0;
    words[BODY + 1] = Math.floor(id / 2 ** 32);
    return this.seal(split);
  }

  text(id: string, split: number): Int32Array {
    if (this.words.length < BODY + id.length) this.words = new Int32Array(BODY + id.length);

    const isNarrow = this.pack(id, 8) <= 0xff;
    if (!isNarrow) this.pack(id, 16);
    this.words[FORM] = (id.length << 2) | (isNarrow ? NARROW_TEXT : WIDE_TEXT);
    return this.seal(split);
  }

  /** Packs the text's code units with this many bits each, and returns all their bits joined. */
  private pack(text: string, bits: number): number {
    const { words } = this;
    let [joined, word, shift, at] = [0, 0, 0, BODY];

    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      joined |= unit;
      word |= unit << shift;
      shift += bits;
      if (shift < 32) continue;

      words[at++] = word;
      word = 0;
      shift = 0;
    }
    words[at] = word;
    return joined;
  }

  private seal(split: number): Int32Array {
    const { words } = this;
    let hash = 0;
    for (let at = FORM, size = recordSize(words, 0); at < size; at++) hash = mix(words[at] as number, hash);

    words[HASH] = hash;
    words[SPLIT] = split;
    return words;
  }
}
