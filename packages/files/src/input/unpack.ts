import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { decompressZstd, isZstd } from "@vecferry/core";
import type { Packing } from "../format-name.ts";

/** The compression that a file's first four bytes show. */
export function packingOf(head: Buffer): Packing | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return "gzip";
  return isZstd(head) ? "zstd" : undefined;
}

/** Throws when the data is cut short or fails its checksum. It decompresses only as fast as it is read. */
export async function* unpack(packing: Packing, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  if (packing === "zstd") {
    for await (const { buffer, byteOffset, length } of decompressZstd(chunks)) {
      yield Buffer.from(buffer, byteOffset, length);
    }
    return;
  }

  const output = createGunzip({ chunkSize: 256 * 1024 });
  // A failure destroys `output`, and so reaches whoever iterates it.
  pipeline(Readable.from(chunks, { objectMode: false }), output, () => {});
  yield* output;
}
