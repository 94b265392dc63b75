import { open } from "node:fs/promises";
import { VecferryError } from "@vecferry/core";
import { chunksOf, type RandomAccess, randomAccess } from "./random-access.ts";
import { packingOf, unpack } from "./unpack.ts";

/** One input, on disk, on a server or from a pipe. Its bytes are those inside the gzip or zstd, if it has either. */
export interface InputFile {
  /** As the user knows it. */
  name: string;
  /** The first `HEAD_BYTES` or a little more, or all if there are fewer. */
  head(): Promise<Buffer>;
  /** Its size if `chunks` can start anywhere, as in a plain file on disk. */
  seekableSize(): Promise<number | undefined>;
  /** True while `chunks` would read straight from a pipe, whose next bytes may be long in coming. */
  readonly isLive?: boolean;
  /** Call it before a pass that will not be the last. */
  keep(): Promise<void>;
  chunks(start?: number): AsyncIterable<Buffer>;
  open(): Promise<RandomAccess>;
}

export const HEAD_BYTES = 256 * 1024;
const SIGNATURE_BYTES = 4;

export function diskFile(path: string, name: string, size: number): InputFile {
  return storedFile(name, size, async () => {
    const handle = await open(path);
    return randomAccess(handle, size, () => handle.close());
  });
}

/** A file whose stored bytes can be read at any position, on disk or on a server. */
export function storedFile(name: string, size: number, openRaw: () => Promise<RandomAccess>): InputFile {
  const readStart = async (length: number) => {
    const file = await openRaw();
    return file.read(0, Buffer.allocUnsafe(Math.min(size, length))).finally(file.close);
  };

  // On a server each read is a request, so the signature is read only once.
  let signature: Buffer | undefined;
  const packing = async () => {
    signature ??= await readStart(SIGNATURE_BYTES);
    return packingOf(signature);
  };

  async function* chunks(start = 0): AsyncGenerator<Buffer> {
    const file = await openRaw();
    try {
      const packed = await packing();
      yield* packed ? unpack(packed, chunksOf(file, 0)) : chunksOf(file, start);
    } finally {
      await file.close();
    }
  }

  return {
    name,
    chunks,
    seekableSize: async () => ((await packing()) ? undefined : size),
    keep: async () => {},

    async head() {
      let head = await readStart(HEAD_BYTES);
      signature = Buffer.from(head.subarray(0, SIGNATURE_BYTES));
      if (!(await packing())) return head;

      head = Buffer.alloc(0);
      for await (const chunk of chunks()) {
        head = Buffer.concat([head, chunk]);
        if (head.length >= HEAD_BYTES) break;
      }
      return head;
    },

    async open() {
      const packed = await packing();
      if (!packed) return openRaw();
      throw new VecferryError(
        "unsupported",
        `this format cannot be read inside ${packed}; unpack it, or pipe it in`,
      );
    },
  };
}
