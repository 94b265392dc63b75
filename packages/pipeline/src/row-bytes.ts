// Hand-written because node:v8's serializer allocates buffers for each row, which took a third of verify's time, and
// gives equal rows different bytes. These bytes never outlive the process.
import { type Row, setKey, type Value, WholeFloat } from "@vecferry/core";

const TAG = {
  null: 0,
  false: 1,
  true: 2,
  number: 3,
  whole: 4,
  bigint: 5,
  text: 6,
  list: 7,
  record: 8,
  array: 9,
};
const ARRAYS = [Uint8Array, Float32Array, Float64Array];

/** Equal rows get equal bytes, whatever the order of their keys. */
export class RowEncoder {
  private bytes = Buffer.allocUnsafe(1 << 16);
  private at = 0;

  /** The result is valid until the next call. */
  encode(row: Row): Buffer {
    this.at = 0;
    this.value(row);
    return this.bytes.subarray(0, this.at);
  }

  /** Writes a tag and a number, which is the value or its size, and makes room for `more` bytes after them. */
  private head(tag: number, number = 0, more = 0): void {
    const needed = this.at + 9 + more;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes.subarray(0, this.at)], needed * 2);

    this.bytes[this.at] = tag;
    this.at = this.bytes.writeDoubleLE(number, this.at + 1);
  }

  private text(tag: number, text: string): void {
    // UTF-8 would replace half of a surrogate pair.
    this.head(tag, text.length * 2, text.length * 2);
    this.at += this.bytes.write(text, this.at, "utf16le");
  }

  private value(value: Value): void {
    if (typeof value === "string") this.text(TAG.text, value);
    else if (typeof value === "number") this.head(TAG.number, value);
    else if (typeof value === "boolean") this.head(value ? TAG.true : TAG.false);
    else if (typeof value === "bigint") this.text(TAG.bigint, String(value));
    else if (value === null) this.head(TAG.null);
    else this.object(value);
  }

  private object(value: Value & object): void {
    if (Array.isArray(value)) {
      this.head(TAG.list, value.length);
      for (const item of value) this.value(item);
    } else if (ArrayBuffer.isView(value)) {
      this.head(
        TAG.array + ARRAYS.findIndex((type) => value instanceof type),
        value.byteLength,
        value.byteLength,
      );
      this.bytes.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), this.at);
      this.at += value.byteLength;
    } else if (value instanceof WholeFloat) {
      this.head(TAG.whole, value.value);
    } else {
      const keys = Object.keys(value).filter((key) => value[key] !== undefined);
      this.head(TAG.record, keys.length);
      for (const key of keys.sort()) {
        this.text(TAG.text, key);
        this.value(value[key] as Value);
      }
    }
  }
}

export function decodeRow(bytes: Buffer): Row {
  let at = 0;

  const take = (length: number) => {
    at += length;
    return bytes.subarray(at - length, at);
  };

  const read = (): Value => {
    const tag = bytes[at] as number;
    const number = bytes.readDoubleLE(at + 1);
    at += 9;

    switch (tag) {
      case TAG.null:
        return null;
      case TAG.false:
      case TAG.true:
        return tag === TAG.true;
      case TAG.number:
        return number;
      case TAG.whole:
        return new WholeFloat(number);
      case TAG.text:
        return take(number).toString("utf16le");
      case TAG.bigint:
        return BigInt(take(number).toString("utf16le"));
      case TAG.list:
        return Array.from({ length: number }, read);
      case TAG.record: {
        const record: Row = {};
        for (let left = number; left > 0; left--) setKey(record, read() as string, read());
        return record;
      }
      default: {
        const Items = ARRAYS[tag - TAG.array] as Float32ArrayConstructor;
        // A copy starts on a multiple of 8 bytes, as a typed array must.
        const copy = Buffer.from(take(number));
        return new Items(copy.buffer, copy.byteOffset, number / Items.BYTES_PER_ELEMENT);
      }
    }
  };
  return read() as Row;
}
