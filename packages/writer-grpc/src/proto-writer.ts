// Hand-written for speed: the official encoder writes a vector float by float, and this copies its bytes.
import { ByteWriter } from "@vecferry/core/qdrant";

const VARINT = 0;
const FIXED64 = 1;
const DELIMITED = 2;

/** Room for the length of a message that may be large. Padded varints are valid protobuf, and spare a move. */
export const WIDE = 4;

/** Writes protobuf fields in one pass. */
export class ProtoWriter extends ByteWriter {
  private varint(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) this.bytes[this.at++] = (rest & 0x7f) | 0x80;
    this.bytes[this.at++] = rest;
  }

  private tag(field: number, wireType: number): void {
    this.reserve(16);
    this.varint((field << 3) | wireType);
  }

  /** An int64 or uint64. */
  integer(field: number, value: number | bigint): void {
    this.tag(field, VARINT);
    if (typeof value === "number" && value >= 0) {
      this.varint(value);
      return;
    }

    let rest = BigInt.asUintN(64, BigInt(value));
    for (; rest > 0x7fn; rest >>= 7n) this.bytes[this.at++] = Number(rest & 0x7fn) | 0x80;
    this.bytes[this.at++] = Number(rest);
  }

  double(field: number, value: number): void {
    this.tag(field, FIXED64);
    this.at = this.bytes.writeDoubleLE(value, this.at);
  }

  string(field: number, text: string): void {
    const start = this.open(field);
    this.text(text);
    this.close(start);
  }

  /** Packed floats, which are the array's own bytes on a little-endian machine. */
  floats(field: number, values: Float32Array): void {
    this.tag(field, DELIMITED);
    this.varint(values.byteLength);
    this.append(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  }

  packedIntegers(field: number, values: Uint32Array): void {
    const start = this.open(field, WIDE);
    this.reserve(values.length * 5);
    for (let index = 0; index < values.length; index++) this.varint(values[index] as number);
    this.close(start, WIDE);
  }

  /** Starts a nested message. Give `close` the result, and the same width. */
  open(field: number, width = 1): number {
    this.tag(field, DELIMITED);
    this.at += width;
    return this.at;
  }

  close(start: number, width = 1): void {
    let length = this.at - start;
    let needed = width;
    while (length >>> (7 * needed) > 0 && needed < 5) needed++;

    if (needed > width) {
      this.reserve(needed - width);
      this.bytes.copyWithin(start + needed - width, start, this.at);
      this.at += needed - width;
    }

    let at = start - width;
    for (; needed > 1; needed--, length >>>= 7) this.bytes[at++] = (length & 0x7f) | 0x80;
    this.bytes[at] = length;
  }
}
