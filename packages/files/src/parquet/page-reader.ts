import { crc32 } from "node:zlib";
import { VecferryError } from "@vecferry/core";
import { checkBlock } from "../errors.ts";
import type { ByteRange, RandomAccess } from "../input/random-access.ts";
import { ByteCursor, damaged } from "./byte-cursor.ts";
import { decompressor } from "./decompress.ts";
import { CHUNK_META, CODEC, DATA_PAGE, DATA_PAGE_V2, ENCODING, PAGE, PAGE_TYPE } from "./format-ids.ts";
import { IntegerRuns } from "./integer-runs.ts";
import type { Leaf } from "./schema-tree.ts";
import { SnappyDecoder } from "./snappy.ts";
import { ThriftStruct } from "./thrift.ts";
import { ValueBuffer } from "./value-buffer.ts";
import { type ValueDecoder, valueDecoder } from "./value-decoder.ts";

/** A data page, usable until the next one is asked for. */
export interface Page {
  slots: number;
  repetitions: IntegerRuns | undefined;
  definitions: IntegerRuns | undefined;
  values: ValueDecoder;
}

/** Memory that one page after another is read into. */
export class PageMemory {
  readonly stored = reusable();
  readonly decoded = reusable();
}

function reusable(): (size: number) => Buffer {
  let memory = Buffer.alloc(0);
  return (size) => {
    if (size > memory.length) memory = Buffer.allocUnsafeSlow(Math.ceil(size * 1.125));
    return memory.subarray(0, size);
  };
}

const PIECE_BYTES = 2 * 1024 * 1024;

/** Most headers are far shorter; one with the statistics of long text is read again with more. */
const HEADER_GUESS = 1024;
const HEADER_LIMIT = 64 * 1024 * 1024;

/** Where the pages of a column chunk lie. Some old writers understate their size, so a page may pass the end. */
export function chunkRange(chunk: ThriftStruct, fileSize: number): ByteRange {
  const dataOffset = chunk.count(CHUNK_META.dataOffset);
  const start = Math.min(chunk.integer(CHUNK_META.dictionaryOffset) || dataOffset, dataOffset || Infinity);
  if (start < 0 || start > fileSize) throw damaged("a page lies outside the file");
  return { start, end: Math.min(start + Math.max(chunk.integer(CHUNK_META.storedSize) ?? 0, 0), fileSize) };
}

/** The data pages of one column in one row group. Only one is in memory, however large the group. */
export async function* readPages(
  file: RandomAccess,
  leaf: Leaf,
  chunk: ThriftStruct,
  memory: PageMemory,
): AsyncGenerator<Page> {
  const codec = chunk.count(CHUNK_META.codec);
  const decompress = await decompressor(codec);
  let position = chunkRange(chunk, file.size).start;
  let dictionary: ValueBuffer | undefined;

  for (let left = chunk.count(CHUNK_META.values); left > 0; ) {
    const { header, end } = await readHeader(file, position);
    const size = checkBlock(header.count(PAGE.size), "a Parquet page");
    position = end + checkBlock(header.count(PAGE.storedSize), "a Parquet page");
    if (position > file.size) throw damaged("a page lies outside the file");

    const type = header.count(PAGE.type);
    const checksum = header.integer(PAGE.crc);
    const piecewise = codec === CODEC.snappy && type !== PAGE_TYPE.dataV2 && checksum === undefined;

    const bytes = piecewise
      ? await readSnappy(file, end, position, memory.decoded(size), memory)
      : await file.read(end, memory.stored(position - end));
    if (checksum !== undefined && (crc32(bytes) | 0) !== checksum) throw damaged("a page fails its checksum");

    const unpack = (skipped: number) =>
      piecewise ? bytes : decompress(bytes.subarray(skipped), size - skipped, memory.decoded);

    if (type === PAGE_TYPE.dictionary) {
      const slots = header.requiredStruct(PAGE.dictionary).count(DATA_PAGE.values);
      dictionary = new ValueBuffer(leaf.width, size);
      valueDecoder(leaf, { encoding: ENCODING.plain, bytes: unpack(0), slots })(dictionary, slots);
    } else if (type === PAGE_TYPE.data || type === PAGE_TYPE.dataV2) {
      const parts =
        type === PAGE_TYPE.data
          ? splitPage(header.requiredStruct(PAGE.data), leaf, unpack(0))
          : splitPageV2(header.requiredStruct(PAGE.dataV2), bytes, unpack);

      left -= parts.slots;
      yield {
        slots: parts.slots,
        repetitions: levels(parts.repetitions, leaf.repetition),
        definitions: levels(parts.definitions, leaf.definition),
        values: valueDecoder(leaf, parts, dictionary),
      };
    }
  }
}

/** DuckDB's pages reach 100 MB, and this way are in memory once, not twice. */
async function readSnappy(
  file: RandomAccess,
  start: number,
  end: number,
  output: Buffer,
  memory: PageMemory,
) {
  const decoder = new SnappyDecoder(output);
  let position = start;

  do {
    const piece = await file.read(position, memory.stored(Math.min(PIECE_BYTES, end - position)));
    position += decoder.push(piece, position + piece.length === end);
  } while (position < end);
  return output;
}

async function readHeader(file: RandomAccess, position: number) {
  if (position >= file.size) throw damaged("a page lies outside the file");

  for (let guess = HEADER_GUESS; ; guess *= 16) {
    const length = Math.min(guess, file.size - position);
    const cursor = new ByteCursor(await file.read(position, Buffer.allocUnsafe(length)));
    try {
      return { header: ThriftStruct.read(cursor), end: position + cursor.at };
    } catch (error) {
      if (length < guess || guess >= HEADER_LIMIT) throw error;
    }
  }
}

function splitPage(header: ThriftStruct, leaf: Leaf, bytes: Buffer) {
  const cursor = new ByteCursor(bytes);
  const takeLevels = (highest: number, encodingField: number) => {
    if (highest === 0) return cursor.take(0);
    if (header.count(encodingField) === ENCODING.rle) return cursor.take(cursor.take(4).readUInt32LE());
    throw new VecferryError(
      "unsupported",
      "its levels use Parquet's obsolete BIT_PACKED encoding; save it again",
    );
  };

  return {
    slots: header.count(DATA_PAGE.values),
    encoding: header.count(DATA_PAGE.encoding),
    repetitions: takeLevels(leaf.repetition, DATA_PAGE.repetitionEncoding),
    definitions: takeLevels(leaf.definition, DATA_PAGE.definitionEncoding),
    bytes: cursor.rest(),
  };
}

/** In this version the levels are never compressed. */
function splitPageV2(header: ThriftStruct, stored: Buffer, unpack: (skipped: number) => Buffer) {
  const cursor = new ByteCursor(stored);
  return {
    slots: header.count(DATA_PAGE_V2.values),
    encoding: header.count(DATA_PAGE_V2.encoding),
    repetitions: cursor.take(header.count(DATA_PAGE_V2.repetitionBytes)),
    definitions: cursor.take(header.count(DATA_PAGE_V2.definitionBytes)),
    bytes: header.boolean(DATA_PAGE_V2.compressed) === false ? cursor.rest() : unpack(cursor.at),
  };
}

function levels(bytes: Buffer, highest: number): IntegerRuns | undefined {
  return highest === 0 ? undefined : new IntegerRuns(new ByteCursor(bytes), 32 - Math.clz32(highest));
}
