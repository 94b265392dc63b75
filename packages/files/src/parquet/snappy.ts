// Hand-written for speed and memory: floats do not compress, so their pages are long literals, which this copies
// in one step each. The JavaScript libraries copy byte by byte, and all need the whole input at once.
import { ByteCursor, damaged } from "./byte-cursor.ts";

/** Below this length a loop beats a call to `set`. */
const SHORT_COPY = 32;
const LONGEST_TAG = 5;

/** Decodes one Snappy block, piece by piece, into an output that it must fill exactly. */
export class SnappyDecoder {
  private started = false;
  private filled = 0;
  /** Bytes of a literal that are in the pieces to come. */
  private literal = 0;

  constructor(private readonly output: Buffer) {}

  /** Returns how many bytes it took; the next piece must start with the others. */
  push(input: Buffer, isLast: boolean): number {
    const { output } = this;
    const lastTag = isLast ? input.length - 1 : input.length - LONGEST_TAG;
    let at = this.started ? 0 : this.start(input);
    let { filled, literal } = this;

    for (;;) {
      if (literal > 0) {
        const length = Math.min(literal, input.length - at);
        if (filled + length > output.length) throw undecodable();

        if (length >= SHORT_COPY) output.set(input.subarray(at, at + length), filled);
        else
          for (let index = 0; index < length; index++) output[filled + index] = input[at + index] as number;
        at += length;
        filled += length;
        literal -= length;
      }
      if (at > lastTag) break;

      const tag = input[at++] as number;
      const kind = tag & 3;
      let length = (tag >> 2) + 1;

      if (kind === 0) {
        const width = Math.max(length - 60, 0);
        if (at + width > input.length) throw undecodable();
        literal = width > 0 ? input.readUIntLE(at, width) + 1 : length;
        at += width;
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
      if (at > input.length || distance <= 0 || distance > filled || filled + length > output.length)
        throw undecodable();

      for (const end = filled + length; filled < end; filled++)
        output[filled] = output[filled - distance] as number;
    }

    if (isLast && (literal > 0 || filled !== output.length)) throw undecodable();
    this.filled = filled;
    this.literal = literal;
    return at;
  }

  private start(input: Buffer): number {
    const header = new ByteCursor(input);
    if (header.varint() !== this.output.length) throw undecodable();
    this.started = true;
    return header.at;
  }
}

function undecodable(): Error {
  return damaged("a page cannot be decompressed");
}
