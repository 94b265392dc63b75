// V8 runs a full collection for every few dozen megabytes of new buffers, so the buffers of pages are used again.
const MIN_POOLED_BYTES = 64 * 1024;
const MAX_SPARE = 16;

/** Held weakly: a program that has stopped reading keeps none. */
const spare: WeakRef<ArrayBufferLike>[] = [];

function allocate(size: number): Buffer {
  if (size < MIN_POOLED_BYTES) return Buffer.allocUnsafe(size);

  while (spare.length > 0) {
    const buffer = spare.pop()?.deref();
    if (buffer && buffer.byteLength >= size) return Buffer.from(buffer);
  }
  // Pages differ a little in size.
  return Buffer.allocUnsafeSlow(Math.ceil(size * 1.1));
}

/** Gives up the bytes of an `AnswerBuffer`. Nothing may read them afterwards. */
export function recycleAnswer({ buffer }: Uint8Array): void {
  if (buffer.byteLength >= MIN_POOLED_BYTES && spare.length < MAX_SPARE) spare.push(new WeakRef(buffer));
}

/** Gathers the chunks of one answer as they arrive. */
export class AnswerBuffer {
  private buffer: Buffer = Buffer.alloc(0);
  length = 0;

  /** `expected` is the size that the server has announced, if any. */
  push(chunk: Uint8Array, expected = 0): void {
    const needed = this.length + chunk.length;
    if (needed > this.buffer.length) {
      const larger = allocate(needed <= expected ? expected : needed * 2);
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
    }

    this.buffer.set(chunk, this.length);
    this.length = needed;
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}
