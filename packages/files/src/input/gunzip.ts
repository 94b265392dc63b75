import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Throws when the data is cut short or fails its checksum. It decompresses only as fast as it is read. */
export async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const output = createGunzip({ chunkSize: 256 * 1024 });
  // A failure destroys `output`, and so reaches whoever iterates it.
  pipeline(Readable.from(chunks, { objectMode: false }), output, () => {});
  yield* output;
}
