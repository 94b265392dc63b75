import { createZstdCompressor } from "@vecferry/core";
import type { Encoder } from "../format.ts";

/** Compresses all that an encoder gives into one zstd frame. */
export async function zstdEncoder(encoder: Encoder): Promise<Encoder> {
  const compressor = await createZstdCompressor();
  const compress = (chunks: Uint8Array[]) =>
    chunks.filter((chunk) => chunk.length > 0).map((chunk) => compressor.push(chunk));

  return {
    head: compress(encoder.head),
    encode: async (...request) => compress(await encoder.encode(...request)),
    finish: async () => [...compress(await encoder.finish()), compressor.finish()],
  };
}
