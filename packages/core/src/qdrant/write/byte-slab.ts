const SLAB_BYTES = 1024 * 1024;

/** Encodes many small items into few large buffers: an allocation for each point costs more than encoding it. */
export class ByteSlab {
  bytes = Buffer.alloc(0);
  /** Where the next byte goes. */
  at = 0;
  /** Where the item being written begins. It moves when the item outgrows its slab. */
  start = 0;

  /** Starts an item, dropping the last one if it was left unfinished. */
  begin(): void {
    this.at = this.start;
  }

  /** Makes room for `count` more bytes. */
  reserve(count: number): void {
    if (this.at + count <= this.bytes.length) return;

    const used = this.at - this.start;
    const larger = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, used * 2 + count));
    this.bytes.copy(larger, 0, this.start, this.at);
    this.bytes = larger;
    this.start = 0;
    this.at = used;
  }

  /** Appends text as UTF-8. */
  text(text: string): void {
    this.reserve(text.length < 4096 ? text.length * 3 : Buffer.byteLength(text));
    const { bytes, at } = this;

    // For short ASCII, a loop is quicker than a call into the runtime.
    let index = 0;
    if (text.length < 48) {
      for (let code = 0; index < text.length; index++) {
        code = text.charCodeAt(index);
        if (code > 0x7f) break;
        bytes[at + index] = code;
      }
    }
    this.at += index === text.length ? index : bytes.write(text, at);
  }

  /** Ends the item and returns its bytes, which stay valid. */
  finish(): Uint8Array {
    const item = new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + this.start, this.at - this.start);
    this.start = this.at;
    return item;
  }
}

/** The same bytes in as few pieces as can be had without copying: items of one slab lie end to end. */
export function joinAdjacent(items: readonly Uint8Array[]): Uint8Array[] {
  const runs: { buffer: ArrayBufferLike; start: number; end: number }[] = [];

  for (const { buffer, byteOffset, length } of items) {
    const last = runs.at(-1);
    if (last?.buffer === buffer && last.end === byteOffset) last.end += length;
    else runs.push({ buffer, start: byteOffset, end: byteOffset + length });
  }
  return runs.map(({ buffer, start, end }) => new Uint8Array(buffer, start, end - start));
}
