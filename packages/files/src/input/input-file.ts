import { open } from "node:fs/promises";
import { VecferryError } from "@vecferry/core";
import { gunzip, isGzip } from "./gunzip.ts";
import { chunksOf, type RandomAccess, randomAccess } from "./random-access.ts";

/** One input, on disk or from a pipe. Its bytes are those inside the gzip, if it is one. */
export interface InputFile {
  /** As the user knows it. */
  name: string;
  /** The first `HEAD_BYTES` or a little more, or all if there are fewer. */
  head(): Promise<Buffer>;
  /** Its size if `chunks` can start anywhere, as in a plain file on disk. */
  seekableSize(): Promise<number | undefined>;
  /** Call it before a pass that will not be the last. */
  keep(): Promise<void>;
  chunks(start?: number): AsyncIterable<Buffer>;
  open(): Promise<RandomAccess>;
}

export const HEAD_BYTES = 256 * 1024;

export function diskFile(path: string, name: string, size: number): InputFile {
  const openRaw = async () => {
    const handle = await open(path);
    return randomAccess(handle, size, () => handle.close());
  };
  const gzipped = async (file: RandomAccess) => isGzip(await file.read(0, Buffer.alloc(Math.min(size, 2))));

  async function* chunks(start = 0): AsyncGenerator<Buffer> {
    const file = await openRaw();
    try {
      yield* (await gzipped(file)) ? gunzip(chunksOf(file, 0)) : chunksOf(file, start);
    } finally {
      await file.close();
    }
  }

  const seekableSize = async () => {
    const file = await openRaw();
    return (await gzipped(file).finally(file.close)) ? undefined : size;
  };

  return {
    name,
    chunks,
    seekableSize,
    keep: async () => {},

    async head() {
      let head = Buffer.alloc(0);
      for await (const chunk of chunks()) {
        head = Buffer.concat([head, chunk]);
        if (head.length >= HEAD_BYTES) break;
      }
      return head;
    },

    async open() {
      if ((await seekableSize()) !== undefined) return openRaw();
      throw new VecferryError(
        "unsupported",
        "this format cannot be read inside gzip; unpack it, or pipe it in",
      );
    },
  };
}
