import { markSettled } from "./settled-floats.ts";

/** Room for the vectors of one page or batch in few arrays: an allocation for each vector costs more than decoding it. */
export class FloatSlab {
  floats: Float32Array = new Float32Array(0);
  /** The same memory, for copying floats by their bits. */
  words: Int32Array = new Int32Array(0);
  /** Where the next vector begins. */
  at = 0;

  constructor(private readonly capacity: number) {}

  /** Makes room for a vector of up to `count` floats, which the caller writes from `at` on. */
  reserve(count: number): void {
    if (this.at + count <= this.floats.length) return;

    const length = Math.max(count, Math.ceil(this.capacity));
    this.floats = new Float32Array(Buffer.allocUnsafeSlow(length * 4).buffer, 0, length);
    this.words = new Int32Array(this.floats.buffer, 0, length);
    this.at = 0;
    markSettled(this.floats.buffer);
  }

  /** Ends a vector before position `end`, and returns it. */
  finish(end: number): Float32Array {
    const vector = this.floats.subarray(this.at, end);
    this.at = end;
    return vector;
  }
}
