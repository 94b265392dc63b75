// V8 runs a full collection for every few dozen megabytes of new buffers, so those of requests and answers are
// used again.
const MIN_POOLED_BYTES = 64 * 1024;
const MAX_SPARE = 32;

/** Held weakly: a program that has finished its job keeps none. */
const spare: WeakRef<ArrayBufferLike>[] = [];

function allocate(size: number): Buffer {
  if (size < MIN_POOLED_BYTES) return Buffer.allocUnsafe(size);

  const at = spare.findLastIndex((reference) => (reference.deref()?.byteLength ?? 0) >= size);
  const reused = at < 0 ? undefined : spare.splice(at, 1)[0]?.deref();
  // One page or batch is much like the next, but not to the byte.
  return reused ? Buffer.from(reused) : Buffer.allocUnsafeSlow(Math.ceil(size * 1.1));
}

/** Gives up the bytes of a `PooledBuffer`, once. Nothing may read them afterwards, a socket included. */
export function recycle({ buffer }: Uint8Array): void {
  if (buffer.byteLength < MIN_POOLED_BYTES) return;
  if (spare.push(new WeakRef(buffer)) > MAX_SPARE) spare.shift();
}

/** Gathers the pieces of one request or answer. */
export class PooledBuffer {
  private buffer: Buffer = Buffer.alloc(0);
  length = 0;

  /** `expected` is the size that the whole is likely to have. */
  push(piece: Uint8Array, expected = 0): void {
    const needed = this.length + piece.length;
    if (needed > this.buffer.length) {
      const larger = allocate(needed <= expected ? expected : needed * 2);
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
    }

    this.buffer.set(piece, this.length);
    this.length = needed;
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}
