import { type ByteCursor, damaged } from "./byte-cursor.ts";

/** Parquet's mix of repeated and bit-packed integers, read a stretch at a time. */
export class IntegerRuns {
  private left = 0;
  private repeated = 0;
  private packed: Buffer | undefined;
  private bit = 0;

  constructor(
    private readonly cursor: ByteCursor,
    private readonly width: number,
  ) {
    if (width > 32) throw damaged("a bit width is over 32");
  }

  /** Fills `output`, and returns the smallest value in it. */
  read(output: Uint8Array | Uint32Array): number {
    let least = 2 ** 32;

    for (let filled = 0; filled < output.length; ) {
      while (this.left === 0) this.startRun();
      const end = Math.min(output.length, filled + this.left);

      if (this.packed) {
        least = Math.min(least, this.unpack(this.packed, output, filled, end));
      } else {
        output.fill(this.repeated, filled, end);
        least = Math.min(least, this.repeated);
      }
      this.left -= end - filled;
      filled = end;
    }
    return least;
  }

  private startRun(): void {
    const { cursor, width } = this;
    const header = cursor.varint();
    const count = Math.floor(header / 2);

    if (header % 2 === 1 && width > 0) {
      // Some writers leave out the padding of the last run.
      this.packed = cursor.take(Math.min(count * width, cursor.bytes.length - cursor.at));
      this.left = Math.floor((this.packed.length * 8) / width);
      this.bit = 0;
      return;
    }

    this.packed = undefined;
    this.left = header % 2 === 1 ? count * 8 : count;
    this.repeated = 0;
    for (let shift = 0; shift < width; shift += 8) this.repeated += cursor.byte() * 2 ** shift;
  }

  private unpack(bytes: Buffer, output: Uint8Array | Uint32Array, start: number, end: number): number {
    const { width } = this;
    const mask = width === 32 ? -1 : (1 << width) - 1;
    let { bit } = this;
    let least = 2 ** 32;

    for (let index = start; index < end; index++, bit += width) {
      const shift = bit & 7;
      let at = (bit - shift) / 8;
      let value = (bytes[at] as number) >> shift;
      for (let have = 8 - shift; have < width; have += 8) value |= (bytes[++at] as number) << have;

      value = (value & mask) >>> 0;
      output[index] = value;
      if (value < least) least = value;
    }

    this.bit = bit;
    return least;
  }
}
