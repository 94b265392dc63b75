import { VecferryError } from "@vecferry/core";
import { checkBlock } from "../errors.ts";
import { ByteCursor, damaged } from "./byte-cursor.ts";
import { readDeltaIntegers } from "./delta-integers.ts";
import { ENCODING, PHYSICAL } from "./format-ids.ts";
import { IntegerRuns } from "./integer-runs.ts";
import type { Leaf } from "./schema-tree.ts";
import type { ValueBuffer } from "./value-buffer.ts";

/** Appends a page's next `count` values. */
export type ValueDecoder = (output: ValueBuffer, count: number) => void;

export interface EncodedValues {
  encoding: number;
  bytes: Buffer;
  /** The page's number of values, nulls included. */
  slots: number;
}

export function valueDecoder(leaf: Leaf, page: EncodedValues, dictionary?: ValueBuffer): ValueDecoder {
  const cursor = new ByteCursor(page.bytes);
  const isBoolean = leaf.physical === PHYSICAL.boolean;

  switch (page.encoding) {
    case ENCODING.plain:
      return isBoolean ? plainBooleans(page.bytes) : plain(cursor, leaf.width);
    case ENCODING.plainDictionary:
    case ENCODING.rleDictionary:
      if (!dictionary) throw damaged("a dictionary page is missing");
      return fromDictionary(cursor, dictionary);
    case ENCODING.rle:
      if (!isBoolean) break;
      return runsOfBooleans(cursor);
    case ENCODING.delta:
      if (leaf.physical !== PHYSICAL.int32 && leaf.physical !== PHYSICAL.int64) break;
      return deltaIntegers(deltas(cursor, page), leaf.width);
    case ENCODING.deltaLengths:
      return deltaBytes(undefined, deltas(cursor, page), cursor);
    case ENCODING.deltaPrefixes:
      return deltaBytes(deltas(cursor, page), deltas(cursor, page), cursor);
    case ENCODING.byteStreamSplit:
      if (leaf.width === 0 || page.bytes.length % leaf.width !== 0) break;
      return byteStreams(page.bytes, leaf.width);
  }
  throw new VecferryError("unsupported", `a Parquet page has the unknown encoding ${page.encoding}`);
}

function tooFew(): Error {
  return damaged("a page has too few values");
}

function plain(cursor: ByteCursor, width: number): ValueDecoder {
  if (width > 0) return (output, count) => output.append(cursor.take(count * width));

  const { bytes } = cursor;
  let at = 0;
  return (output, count) => {
    for (let left = count; left > 0; left--) {
      const start = at + 4;
      at = start <= bytes.length ? start + bytes.readUInt32LE(at) : start;
      if (at > bytes.length) throw tooFew();
      output.add(bytes, start, at);
    }
  };
}

function plainBooleans(bits: Buffer): ValueDecoder {
  let bit = 0;
  return (output, count) => {
    if (bit + count > bits.length * 8) throw tooFew();
    for (let at = output.extend(count); at < output.length; at++, bit++) {
      output.bytes[at] = ((bits[bit >>> 3] as number) >> (bit & 7)) & 1;
    }
  };
}

function runsOfBooleans(cursor: ByteCursor): ValueDecoder {
  const runs = new IntegerRuns(new ByteCursor(cursor.bytes.subarray(4)), 1);
  return (output, count) => {
    const start = output.extend(count);
    runs.read(output.bytes.subarray(start, output.length));
  };
}

function fromDictionary(cursor: ByteCursor, dictionary: ValueBuffer): ValueDecoder {
  const runs = new IntegerRuns(cursor, cursor.bytes.length > 0 ? cursor.byte() : 0);
  const size = dictionary.count;
  const outside = () => damaged("a value is not in the dictionary");

  if (dictionary.width === 4) {
    // The way of a vector: keys are decoded into the output and replaced there.
    const entries = new Uint32Array(dictionary.bytes.buffer, 0, size);
    return (output, count) => {
      const start = output.extend(count * 4);
      const words = new Uint32Array(output.bytes.buffer, start, count);
      runs.read(words);

      for (let index = 0; index < count; index++) {
        const key = words[index] as number;
        if (key >= size) throw outside();
        words[index] = entries[key] as number;
      }
    };
  }

  return (output, count) => {
    const keys = new Uint32Array(count);
    runs.read(keys);

    for (const key of keys) {
      if (key >= size) throw outside();
      output.add(dictionary.bytes, dictionary.start(key), dictionary.start(key + 1));
    }
  };
}

function deltas(cursor: ByteCursor, { slots }: EncodedValues): BigInt64Array {
  checkBlock(slots * 8, "a Parquet page");
  return readDeltaIntegers(cursor, slots);
}

function deltaIntegers(values: BigInt64Array, width: number): ValueDecoder {
  const narrowed =
    width === 8 ? values : Int32Array.from(values, (value) => Number(BigInt.asIntN(32, value)));
  return plain(new ByteCursor(Buffer.from(narrowed.buffer)), width);
}

/** Each value is the first bytes of the one before it, if there are `prefixes`, and then bytes of its own. */
function deltaBytes(
  prefixes: BigInt64Array | undefined,
  lengths: BigInt64Array,
  cursor: ByteCursor,
): ValueDecoder {
  let index = 0;
  let value: Buffer = Buffer.alloc(0);

  return (output, count) => {
    if (index + count > lengths.length) throw tooFew();

    for (const end = index + count; index < end; index++) {
      const shared = prefixes ? Number(BigInt.asIntN(32, prefixes[index] ?? -1n)) : 0;
      if (shared < 0 || shared > value.length) throw damaged("a prefix is too long");

      const own = cursor.take(Number(BigInt.asIntN(32, lengths[index] as bigint)));
      value = shared === 0 ? own : Buffer.concat([value.subarray(0, shared), own]);
      if (output.width > 0 && value.length !== output.width) throw damaged("a value has the wrong length");
      output.add(value, 0, value.length);
    }
  };
}

function byteStreams(bytes: Buffer, width: number): ValueDecoder {
  const total = bytes.length / width;
  let done = 0;

  return (output, count) => {
    if (done + count > total) throw tooFew();
    const start = output.extend(count * width);
    const target = output.bytes;

    for (let stream = 0; stream < width; stream++) {
      const from = stream * total + done;
      for (let index = 0; index < count; index++) {
        target[start + index * width + stream] = bytes[from + index] as number;
      }
    }
    done += count;
  };
}
