// Hand-written for speed: the official decoder builds an array of numbers for each vector, float by float.
import { integer } from "@vecferry/core";
import { FloatSlab, mayBeRoundedInteger } from "@vecferry/core/qdrant";

const NAME_SLOTS = 1024;

/** Reads protobuf fields from one message. Whatever is cut or malformed throws. */
export class ProtoReader {
  at = 0;
  /** How many of the doubles so far may stand for an integer that gRPC cannot hold. */
  largeDoubles = 0;
  private readonly view: DataView;
  private readonly slab: FloatSlab;
  private readonly names: (string | undefined)[] = [];

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.slab = new FloatSlab(bytes.length / 4);
  }

  /** Whether the message that ends at `end` has another field. */
  more(end: number): boolean {
    if (this.at > end) throw new Error("a field runs past its message");
    return this.at < end;
  }

  /** Exact up to 2^53, which is enough for tags, lengths and 32-bit fields. */
  varint(): number {
    let byte = this.view.getUint8(this.at++);
    if (byte < 0x80) return byte;

    let value = byte & 0x7f;
    for (let scale = 0x80; byte >= 0x80; scale *= 0x80) {
      if (scale > 2 ** 63) throw new Error("a varint is too long");
      byte = this.view.getUint8(this.at++);
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  integer64(signed: boolean): number | bigint {
    const start = this.at;
    const rough = this.varint();
    if (rough <= Number.MAX_SAFE_INTEGER) return rough;

    let value = 0n;
    for (let at = this.at - 1; at >= start; at--)
      value = (value << 7n) | BigInt(this.view.getUint8(at) & 0x7f);
    return integer(signed ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value));
  }

  double(): number {
    this.at += 8;
    const value = this.view.getFloat64(this.at - 8, true);
    if (mayBeRoundedInteger(value)) this.largeDoubles++;
    return value;
  }

  /** Reads a length, and returns where the delimited field ends. */
  end(): number {
    const end = this.varint() + this.at;
    if (end > this.bytes.length) throw new Error("a field runs past the answer");
    return end;
  }

  string(): string {
    const end = this.end();
    const text = this.bytes.toString("utf8", this.at, end);
    this.at = end;
    return text;
  }

  /** `string`, for keys: the same few come in every point, and a known one is quicker to compare than to decode. */
  name(): string {
    const { bytes } = this;
    const end = this.end();
    const start = this.at;
    this.at = end;

    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + (bytes[at] as number)) | 0;

    const slot = hash & (NAME_SLOTS - 1);
    const known = this.names[slot];
    if (known?.length === end - start) {
      let at = start;
      while (at < end && bytes[at] === known.charCodeAt(at - start)) at++;
      if (at === end) return known;
    }

    const name = bytes.toString("utf8", start, end);
    if (name.length === end - start) this.names[slot] = name;
    return name;
  }

  skip(tag: number): void {
    const wireType = tag & 7;
    if (tag < 8) throw new Error("a field has the number 0");

    if (wireType === 0) this.varint();
    else if (wireType === 2) this.at = this.end();
    else if (wireType === 1 || wireType === 5) this.at += wireType === 1 ? 8 : 4;
    else throw new Error("a field has an unknown wire type");
  }

  /**
   * All the floats of field 1 in the message that ends at `end`, packed or not: Qdrant 1.16 tags each float.
   * `other` reads any other field, and must not read floats.
   */
  floats(end: number, other?: (tag: number) => void): Float32Array {
    const { bytes, slab } = this;
    slab.reserve((end - this.at) >> 2);
    const { floats } = slab;
    let count = slab.at;

    while (this.more(end)) {
      const tag = this.varint();

      if (tag === 0x0d) {
        count = this.taggedFloats(end, count);
      } else if (tag === 0x0a) {
        const stop = this.end();
        if (stop > end || (stop - this.at) % 4 !== 0) throw new Error("packed floats are cut");

        new Uint8Array(floats.buffer, count * 4).set(
          new Uint8Array(bytes.buffer, bytes.byteOffset + this.at, stop - this.at),
        );
        count += (stop - this.at) / 4;
        this.at = stop;
      } else if (other) other(tag);
      else this.skip(tag);
    }
    return slab.finish(count);
  }

  /** Copies a run of tagged floats, whose first tag has been read, to the slab at `count`. Returns where they end. */
  private taggedFloats(end: number, count: number): number {
    const { view } = this;
    const { words } = this.slab;
    words[count] = view.getInt32(this.at, true);
    let at = this.at + 4;
    let to = count + 1;

    // Four floats and their tags fill five words.
    for (; at + 20 <= end; at += 20, to += 4) {
      const a = view.getInt32(at, true);
      const b = view.getInt32(at + 4, true);
      const c = view.getInt32(at + 8, true);
      const d = view.getInt32(at + 12, true);
      if (((a & 0xff) | (b & 0xff00) | (c & 0xff0000) | (d & 0xff000000)) !== 0x0d0d0d0d) break;

      words[to] = (a >>> 8) | (b << 24);
      words[to + 1] = (b >>> 16) | (c << 16);
      words[to + 2] = (c >>> 24) | (d << 8);
      words[to + 3] = view.getInt32(at + 16, true);
    }
    for (; at < end && view.getUint8(at) === 0x0d; at += 5) words[to++] = view.getInt32(at + 1, true);

    this.at = at;
    return to;
  }

  /** Appends the 32-bit integers of one field, packed or not. */
  integers(tag: number, into: number[]): void {
    if ((tag & 7) === 0) into.push(this.varint());
    else for (const end = this.end(); this.more(end); ) into.push(this.varint());
  }
}
