import { isUtf8 } from "node:buffer";
import { type Data, DataType, IntervalUnit } from "apache-arrow";
import { isBinaryType, isTextType } from "../schema/arrow-types.ts";
import { valueError } from "../values/value-error.ts";
import type { Stored } from "./scalar-codec.ts";

/**
 * Reads the slots of a scalar column from its buffers: apache-arrow's getters round times and decimals.
 * @internal
 */
export function storedReader(data: Data): (index: number) => Stored {
  const { values, stride, offset } = data;
  const type: DataType = data.type;

  if (isTextType(type) || isBinaryType(type)) return sliceReader(data);
  if (DataType.isBool(type))
    return (index) => (values[(offset + index) >> 3] & (1 << ((offset + index) & 7))) !== 0;
  if (DataType.isDecimal(type)) return (index) => wordsToInteger(values, index * stride, stride);
  if (!DataType.isInterval(type)) return (index) => values[index];

  const word = (index: number, at: number) => BigInt(values[index * stride + at]);
  switch (type.unit) {
    case IntervalUnit.YEAR_MONTH:
      return (index) => ({ months: word(index, 0), days: 0n, nanos: 0n });
    case IntervalUnit.DAY_TIME:
      return (index) => ({ months: 0n, days: word(index, 0), nanos: word(index, 1) * 1_000_000n });
    default:
      return (index) => ({
        months: word(index, 0),
        days: word(index, 1),
        nanos: wordsToInteger(values, index * 4 + 2, 2),
      });
  }
}

function wordsToInteger(words: ArrayLike<number>, start: number, count: number): bigint {
  let value = 0n;
  for (let at = start + count - 1; at >= start; at--)
    value = (value << 32n) | BigInt((words[at] as number) >>> 0);
  return BigInt.asIntN(count * 32, value);
}

function toBuffer(bytes: Uint8Array | undefined): Buffer {
  return bytes ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength) : Buffer.alloc(0);
}

function decodeText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes("\uFFFD") || isUtf8(bytes.subarray(start, end))) return text;
  throw valueError("the text is not valid UTF-8; read the column as binary");
}

function sliceBytes(bytes: Buffer, start: number, end: number): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);
}

/**
 * Reads text or bytes; with `asBytes`, text too is left undecoded.
 * @internal
 */
export function sliceReader(data: Data, asBytes = false): (index: number) => string | Uint8Array {
  const { valueOffsets, stride } = data;
  const bytes = toBuffer(data.values);
  const take = isTextType(data.type) && !asBytes ? decodeText : sliceBytes;

  if (valueOffsets)
    return (index) => take(bytes, Number(valueOffsets[index]), Number(valueOffsets[index + 1]));
  if (DataType.isFixedSizeBinary(data.type))
    return (index) => take(bytes, index * stride, (index + 1) * stride);

  // A view is 16 bytes: the length, then up to 12 bytes in place, or a buffer's number and a position in it.
  const buffers = data.variadicBuffers.map(toBuffer);
  return (index) => {
    const view = index * 16;
    const length = bytes.readInt32LE(view);
    if (length <= 12) return take(bytes, view + 4, view + 4 + length);

    const start = bytes.readInt32LE(view + 12);
    return take(buffers[bytes.readInt32LE(view + 8)] as Buffer, start, start + length);
  };
}

/**
 * Where the slot at `index` of a list or map starts in its child; the next slot starts where it ends.
 * @internal
 */
export function startReader({ valueOffsets, stride }: Data): (index: number) => number {
  return valueOffsets ? (index) => Number(valueOffsets[index]) : (index) => index * stride;
}
