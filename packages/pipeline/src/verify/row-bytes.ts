// Hand-written because node:v8's serializer allocates buffers for each row, which took a third of verify's time, and
// gives equal rows different bytes. These bytes never outlive the process.
import { ByteWriter, type Row, setKey, type Value, WholeFloat } from "@vecferry/core";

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
  private readonly out = new ByteWriter();

  /** The result is valid until the next call. */
  encode(row: Row): Buffer {
    const { out } = this;
    out.begin();
    this.value(row);
    return out.bytes.subarray(0, out.at);
  }

  /** Writes a tag and a number, which is the value or its size. */
  private head(tag: number, number = 0): void {
    const { out } = this;
    out.reserve(9);
    out.bytes[out.at] = tag;
    out.at = out.bytes.writeDoubleLE(number, out.at + 1);
  }

  private text(tag: number, text: string): void {
    const { out } = this;
    // UTF-8 would replace half of a surrogate pair.
    this.head(tag, text.length * 2);
    out.reserve(text.length * 2);
    out.at += out.bytes.write(text, out.at, "utf16le");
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
      this.head(TAG.array + ARRAYS.findIndex((type) => value instanceof type), value.byteLength);
      this.out.append(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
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
