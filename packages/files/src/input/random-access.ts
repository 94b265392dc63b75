import type { FileHandle } from "node:fs/promises";
import { corrupt } from "../errors.ts";

export interface ByteRange {
  start: number;
  end: number;
}

/** Bytes that can be read at any position. */
export interface RandomAccess {
  size: number;
  /** Fills `target` and returns it. */
  read(position: number, target: Buffer): Promise<Buffer>;
  close(): Promise<void>;
  /** Present where one long request is cheaper than many reads. */
  stream?(start: number, end: number): AsyncIterable<Buffer>;
  /**
   * Present where each read is a request. It gives a view for each range, to be read forward side by side, as the
   * columns of a row group are. The views fetch ahead, and need no closing of their own.
   */
  sections?(ranges: readonly ByteRange[]): RandomAccess[];
}

const CHUNK_BYTES = 1024 * 1024;

export function randomAccess(handle: FileHandle, size: number, close: () => Promise<void>): RandomAccess {
  return {
    size,
    close,
    async read(position, target) {
      for (let filled = 0; filled < target.length; ) {
        const { bytesRead } = await handle.read(target, filled, target.length - filled, position + filled);
        if (bytesRead === 0) throw corrupt("it is cut short, or was changed while it was read");
        filled += bytesRead;
      }
      return target;
    },
  };
}

export async function* chunksOf(file: RandomAccess, start: number, end = file.size): AsyncGenerator<Buffer> {
  if (file.stream) return yield* file.stream(start, end);

  const readAt = (position: number) => {
    if (position >= end) return undefined;
    const reading = file.read(position, Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position)));
    // A failure is thrown when its chunk is asked for, and must not count as unhandled until then.
    reading.catch(() => {});
    return reading;
  };

  // The disk reads the next chunk while the caller works on this one.
  let next = readAt(start);
  try {
    for (let position = start + CHUNK_BYTES; next; position += CHUNK_BYTES) {
      const chunk = await next;
      next = readAt(position);
      yield chunk;
    }
  } finally {
    await next?.catch(() => {});
  }
}
