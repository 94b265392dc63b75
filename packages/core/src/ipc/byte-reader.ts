/** Hands out exact numbers of bytes from chunks of any size. */
export interface ByteReader {
  /** The next `length` bytes in memory of their own, aligned for any typed array; fewer only at the end. */
  read(length: number): Promise<Uint8Array>;
  /** Frees the input. */
  close(): Promise<void>;
}

export function createByteReader(input: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): ByteReader {
  const chunks = Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
  let pending: Uint8Array = new Uint8Array(0);

  return {
    async read(length) {
      const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);

      for (let filled = 0; filled < length; ) {
        if (pending.length === 0) {
          const next = await chunks.next();
          if (next.done) return bytes.subarray(0, filled);
          pending = next.value;
        }

        const piece = pending.subarray(0, length - filled);
        bytes.set(piece, filled);
        filled += piece.length;
        pending = pending.subarray(piece.length);
      }
      return bytes;
    },
    async close() {
      await chunks.return?.();
    },
  };
}
