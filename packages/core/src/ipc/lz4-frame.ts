// Written by hand: the JavaScript LZ4 libraries check no bounds, so a damaged frame decodes to zeros without an
// error, and the native ones cannot be told where to stop.

const MAGIC = 0x184d2204;
const FLAG = { dictionary: 0x01, contentChecksum: 0x04, contentSize: 0x08, blockChecksum: 0x10 };
const STORED_BLOCK = 0x80000000;
/** Below this length a loop beats a call to `set` or `copyWithin`. */
const SHORT_COPY = 32;

function damaged(): Error {
  return new Error("an LZ4 frame is damaged");
}

/** Decodes LZ4 frames that fill `output` exactly, or throws. Checksums are passed over. */
export function decodeLz4(input: Uint8Array, output: Uint8Array): void {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  let at = 0;
  let filled = 0;

  while (at < input.length) {
    const flags = view.getUint8(at + 4);
    if (view.getUint32(at, true) !== MAGIC || flags & FLAG.dictionary) throw damaged();
    at += flags & FLAG.contentSize ? 15 : 7;

    for (let header = view.getUint32(at, true); header !== 0; header = view.getUint32(at, true)) {
      const end = at + 4 + (header & ~STORED_BLOCK);
      if (end > input.length) throw damaged();

      const block = input.subarray(at + 4, end);
      if (header & STORED_BLOCK) {
        output.set(block, filled);
        filled += block.length;
      } else {
        filled = decodeLz4Block(block, output, filled);
      }
      at = flags & FLAG.blockChecksum ? end + 4 : end;
    }
    at += flags & FLAG.contentChecksum ? 8 : 4;
  }

  if (at !== input.length || filled !== output.length) throw damaged();
}

/** @internal Decodes one block into `output` at `start`, or throws. Returns the position after it. */
export function decodeLz4Block(block: Uint8Array, output: Uint8Array, start: number): number {
  let at = 0;
  let filled = start;

  while (at < block.length) {
    const token = block[at++] as number;

    let literals = token >> 4;
    for (let more = literals === 15; more; more = block[at++] === 255) literals += block[at] ?? Infinity;
    if (at + literals > block.length || filled + literals > output.length) throw damaged();

    if (literals < SHORT_COPY) {
      for (const end = at + literals; at < end; ) output[filled++] = block[at++] as number;
    } else {
      output.set(block.subarray(at, at + literals), filled);
      at += literals;
      filled += literals;
    }
    if (at === block.length) break;

    const distance = (block[at++] as number) | ((block[at++] ?? 0) << 8);
    let length = (token & 15) + 4;
    for (let more = length === 19; more; more = block[at++] === 255) length += block[at] ?? Infinity;
    if (at > block.length || distance === 0 || distance > filled || filled + length > output.length) {
      throw damaged();
    }

    if (length < SHORT_COPY || distance < length) {
      for (const end = filled + length; filled < end; filled++)
        output[filled] = output[filled - distance] as number;
    } else {
      output.copyWithin(filled, filled - distance, filled - distance + length);
      filled += length;
    }
  }
  return filled;
}
