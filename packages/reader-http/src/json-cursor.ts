import { isUtf8 } from "node:buffer";
import { compactObjectEnd, type Json, parseJson } from "@vecferry/core";

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** Steps through the outer structure of JSON in bytes, so that the caller can choose how to read each value. */
export class JsonCursor {
  private at = 0;

  constructor(readonly bytes: Buffer) {}

  private peek(): number | undefined {
    let byte = this.bytes[this.at];
    while (byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09) byte = this.bytes[++this.at];
    return byte;
  }

  private accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  private fail(): never {
    throw new Error(
      this.at < this.bytes.length ? `unexpected JSON at byte ${this.at}` : "the JSON ends early",
    );
  }

  isObject(): boolean {
    return this.peek() === OPEN_OBJECT;
  }

  isList(): boolean {
    return this.peek() === OPEN_LIST;
  }

  isListOfLists(): boolean {
    const start = this.at;
    const found = this.accept(OPEN_LIST) && this.isList();
    this.at = start;
    return found;
  }

  /** Calls `member` with each key; it must read the value. */
  object(member: (key: string) => void): void {
    if (!this.accept(OPEN_OBJECT)) this.fail();
    if (this.accept(CLOSE_OBJECT)) return;

    do {
      const key = this.peek() === QUOTE ? (this.value() as string) : this.fail();
      if (!this.accept(COLON)) this.fail();
      member(key);
    } while (this.accept(COMMA));

    if (!this.accept(CLOSE_OBJECT)) this.fail();
  }

  list<T>(item: () => T): T[] {
    const items: T[] = [];
    if (!this.accept(OPEN_LIST)) this.fail();
    if (this.accept(CLOSE_LIST)) return items;

    do items.push(item());
    while (this.accept(COMMA));

    return this.accept(CLOSE_LIST) ? items : this.fail();
  }

  /** Steps over a list without lists or text in it, and returns the positions of its brackets. */
  flatList(): [number, number] {
    const start = this.isList() ? this.at : this.fail();
    const end = this.bytes.indexOf(CLOSE_LIST, start);

    this.at = end < 0 ? this.bytes.length : end + 1;
    return end < 0 ? this.fail() : [start, end];
  }

  /** Steps over an object whose text can be passed on as it is, and returns a view of it. Otherwise it stays put. */
  compactObject(): Uint8Array | undefined {
    const end = compactObjectEnd(this.bytes, this.at);
    if (end === undefined) return undefined;

    const text = this.bytes.subarray(this.at, end);
    if (!isUtf8(text)) return undefined;
    this.at = end;
    return text;
  }

  /** Reads any value exactly. This finds only where it ends; the parser checks it. */
  value(): Json {
    const { bytes } = this;
    this.peek();
    const start = this.at;
    let at = start;

    for (let depth = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        depth++;
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        if (depth-- === 0) break;
      } else if (depth === 0 && (byte === COMMA || byte === COLON)) {
        break;
      }
    }

    this.at = at;
    return parseJson(bytes.toString("utf8", start, at));
  }

  finish(): void {
    if (this.peek() !== undefined) this.fail();
  }
}
