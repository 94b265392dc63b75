// Hand-written for speed: floats do not compress, so their pages are long literals, which this copies in one
// step each. The JavaScript libraries copy byte by byte, and the WebAssembly ones copy each page twice more.
import { ByteCursor, damaged } from "./byte-cursor.ts";

/** Below this length a loop beats a call to `set`. */
const SHORT_COPY = 32;

/** Decodes a Snappy block that fills `output` exactly, or throws. */
export function decodeSnappy(input: Buffer, output: Buffer): void {
  const header = new ByteCursor(input);
  if (header.varint() !== output.length) throw damaged("a Snappy page has the wrong size");

  let at = header.at;
  let filled = 0;

  while (at < input.length) {
    const tag = input[at++] as number;
    const kind = tag & 3;
    let length = (tag >> 2) + 1;

    if (kind === 0) {
      if (length > 60) {
        const width = length - 60;
        if (at + width > input.length) break;
        length = input.readUIntLE(at, width) + 1;
        at += width;
      }
      if (at + length > input.length || filled + length > output.length) break;

      if (length < SHORT_COPY) {
        for (const end = at + length; at < end; ) output[filled++] = input[at++] as number;
      } else {
        output.set(input.subarray(at, at + length), filled);
        at += length;
        filled += length;
      }
      continue;
    }

    let distance = input[at++] ?? 0;
    if (kind === 1) {
      length = ((tag >> 2) & 7) + 4;
      distance |= (tag >> 5) << 8;
    } else {
      distance |= (input[at++] ?? 0) << 8;
      if (kind === 3) distance |= ((input[at++] ?? 0) << 16) | ((input[at++] ?? 0) << 24);
    }
    if (distance <= 0 || distance > filled || filled + length > output.length) break;

    for (const end = filled + length; filled < end; filled++)
      output[filled] = output[filled - distance] as number;
  }

  if (at !== input.length || filled !== output.length) throw damaged("a Snappy page does not decode");
}
