import { checkBlock } from "../errors.ts";

/** Bytes that grow at the end. They start at offset 0 of their memory, so any typed array can view them. */
export class GrowingBytes {
  bytes: Buffer;
  length = 0;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
  }

  /** Makes room for `size` more bytes and returns where they start. `bytes` may be another buffer afterwards. */
  extend(size: number): number {
    const start = this.length;
    this.length = checkBlock(start + size, "a column of one batch");

    if (this.length > this.bytes.length) {
      const grown = Buffer.allocUnsafeSlow(
        Math.max(this.length, Math.ceil((this.bytes.length * 1.5) / 8) * 8),
      );
      this.bytes.copy(grown, 0, 0, start);
      this.bytes = grown;
    }
    return start;
  }

  append(source: Uint8Array): void {
    const start = this.extend(source.length);
    this.bytes.set(source, start);
  }

  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}

/** Values that are not null, end to end. */
export class ValueBuffer extends GrowingBytes {
  /** Where each value starts and the last one ends; only for values that have no fixed width. */
  readonly offsets = [0];

  /** `width` is 0 for values of any length. A boolean takes one byte. */
  constructor(
    readonly width: number,
    capacity = 0,
  ) {
    super(capacity);
  }

  /** Adds one value, for which a loop is quicker than a view when it is short. */
  add(source: Buffer, start: number, end: number): void {
    let at = this.extend(end - start);
    if (end - start > 48) source.copy(this.bytes, at, start, end);
    else for (let from = start; from < end; from++) this.bytes[at++] = source[from] as number;

    if (this.width === 0) this.offsets.push(this.length);
  }

  start(index: number): number {
    return this.width === 0 ? (this.offsets[index] as number) : index * this.width;
  }

  get count(): number {
    return this.width === 0 ? this.offsets.length - 1 : this.length / this.width;
  }
}
