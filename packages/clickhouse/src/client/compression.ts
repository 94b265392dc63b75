import { createZstdCompressor } from "@vecferry/core";
import type { ConnectionConfig } from "../options.ts";

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** A piece is compressed while the one before it is on its way. */
const PIECE_BYTES = 256 * 1024;

/**
 * Whether rows are compressed. `auto` leaves out the cases in which the benchmark shows no steady gain: a server on
 * this machine, and vectors, which shrink by less than a tenth.
 */
export function compresses(
  setting: ConnectionConfig["compression"],
  origin: string,
  mostlyFloats: boolean,
): boolean {
  if (setting !== "auto") return setting !== "none";
  return !mostlyFloats && !LOOPBACK.test(new URL(origin).hostname);
}

/** Compresses the body of a request for the header `Content-Encoding`. */
export async function* compressBody(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const compressor = await createZstdCompressor();

  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const piece = compressor.push(chunk.subarray(at, at + PIECE_BYTES));
      if (piece.length > 0) yield piece;
    }
  }
  yield compressor.finish();
}
