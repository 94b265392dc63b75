// The library's wrapper class has one stream for the whole process, copies its output byte by byte, and hides
// errors. So this file calls the bindings behind that class, and package.json pins the library's version.
import { VecferryError } from "../vecferry-error.ts";
import { type ByteReader, createByteReader } from "./byte-reader.ts";

type Transform = (output: number, capacity: number, input: number, length: number) => number;

interface Stream {
  reset(): void;
  compressChunk: Transform;
  compressEnd: (output: number, capacity: number) => number;
  decompressChunk: Transform;
  delete(): void;
}

interface Bindings {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(address: number): void;
  zstd: {
    new (): Stream;
    decompress: Transform;
    compressBound(bytes: number): number;
    isError(result: number): number;
    getErrorName(result: number): string;
  };
}

const FRAME_MAGIC = 0xfd2fb528;
/** The sixteen magic numbers of frames that hold no data differ in their last four bits. */
const SKIPPABLE_MAGIC = 0x184d2a5;
const BLOCK = { repeatedByte: 1, compressed: 2, maxBytes: 128 * 1024 };
/** zstd's own default limit, as a power of two: 128 MiB. */
const MAX_WINDOW_LOG = 27;
/** A whole frame that holds one byte. */
const PROBE_FRAME = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, 0x01, 0x09, 0x00, 0x00, 0x00);

async function loadBindings(): Promise<Bindings> {
  const { Zstd } = await import("@hpcc-js/wasm-zstd");
  return ((await Zstd.load()) as unknown as { _mainModule: { _module: Bindings } })._mainModule._module;
}

/** Runs one step of the library, and returns its output in memory of its own. */
function run(bindings: Bindings, step: Transform, input: Uint8Array, capacity: number): Uint8Array {
  const start = bindings._malloc(input.length + capacity + 1) >>> 0;
  if (start === 0) throw new VecferryError("limit_exceeded", "The zstd data does not fit in memory.");

  try {
    const output = start + input.length;
    bindings.HEAPU8.set(input, start);
    const result = step(output, capacity, start, input.length);
    if (bindings.zstd.isError(result)) throw damaged(bindings.zstd.getErrorName(result));
    return bindings.HEAPU8.slice(output, output + result);
  } finally {
    bindings._free(start);
  }
}

function damaged(problem: string): VecferryError {
  return new VecferryError("corrupt_input", `The zstd data is cut short or damaged (${problem}).`);
}

/** @internal Whether bytes start as zstd data does. */
export function isZstd(head: Uint8Array): boolean {
  const magic = head.length < 4 ? 0 : littleEndian(head.subarray(0, 4));
  return magic === FRAME_MAGIC || magic >>> 4 === SKIPPABLE_MAGIC;
}

/** @internal Makes a function that decompresses whole frames which hold exactly `size` bytes, or throws. */
export async function zstdDecoder(): Promise<(input: Uint8Array, size: number) => Uint8Array> {
  const bindings = await loadBindings();

  return (input, size) => {
    const output = run(bindings, bindings.zstd.decompress, input, size);
    if (output.length !== size) throw damaged("it holds less than it declares");
    return output;
  };
}

/** @internal Compresses chunks into one frame. */
export interface ZstdCompressor {
  push(chunk: Uint8Array): Uint8Array;
  /** Returns the end of the frame. */
  finish(): Uint8Array;
}

/** A compressor may be dropped before its end, and the library's memory is not collected by itself. */
const openStreams = new FinalizationRegistry<Stream>((stream) => stream.delete());

/** @internal */
export async function createZstdCompressor(): Promise<ZstdCompressor> {
  const bindings = await loadBindings();
  const stream = new bindings.zstd();
  stream.reset();
  const room = (bytes: number) => bindings.zstd.compressBound(bytes + 2 * BLOCK.maxBytes);

  const compressor: ZstdCompressor = {
    push: (chunk) => run(bindings, stream.compressChunk.bind(stream), chunk, room(chunk.length)),
    finish() {
      const end: Transform = (output, capacity) => stream.compressEnd(output, capacity);
      const bytes = run(bindings, end, new Uint8Array(0), room(0));
      openStreams.unregister(compressor);
      stream.delete();
      return bytes;
    },
  };
  openStreams.register(compressor, stream, compressor);
  return compressor;
}

/**
 * @internal Decompresses any number of frames, only as fast as the result is read. It throws when the data is cut
 * short or fails its checksum.
 */
export async function* decompressZstd(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const bindings = await loadBindings();
  const input = createByteReader(chunks);
  const stream = new bindings.zstd();
  stream.reset();
  // The library drops input for which the output has no room, so it gets one block at a time.
  const feed = (bytes: Uint8Array) =>
    run(bindings, stream.decompressChunk.bind(stream), bytes, BLOCK.maxBytes + 1);

  try {
    for (let magic = await input.read(4); magic.length > 0; magic = await input.read(4)) {
      if (!isZstd(magic)) throw damaged("other bytes follow a frame");
      if (littleEndian(magic) === FRAME_MAGIC) yield* decompressFrame(input, magic, feed);
      else await skipFrame(input);
    }
  } finally {
    stream.delete();
    await input.close();
  }
}

async function* decompressFrame(
  input: ByteReader,
  magic: Uint8Array,
  feed: (bytes: Uint8Array) => Uint8Array,
): AsyncGenerator<Uint8Array> {
  const { header, hasChecksum } = await readFrameHeader(input);
  feed(Buffer.concat([magic, header]));

  for (let last = false; !last; ) {
    const blockHeader = await readExactly(input, 3);
    const word = littleEndian(blockHeader);
    const [type, size] = [(word >> 1) & 3, word >> 3];
    last = (word & 1) === 1;

    const body = await readExactly(input, type === BLOCK.repeatedByte ? 1 : size);
    const output = feed(Buffer.concat([blockHeader, body]));
    if (type === BLOCK.compressed ? output.length === 0 : output.length !== size)
      throw damaged("a block cannot be decompressed");
    if (output.length > 0) yield output;
  }

  // The library reports a failure only by giving no output. It decodes a further frame only after a sound one.
  if (hasChecksum) feed(await readExactly(input, 4));
  if (feed(PROBE_FRAME).length !== 1) throw damaged("a frame fails its checksum");
}

async function readFrameHeader(input: ByteReader) {
  const first = await readExactly(input, 1);
  const flags = first[0] as number;
  const windowBytes = flags & 0x20 ? 0 : 1;
  const dictionaryBytes = [0, 1, 2, 4][flags & 3] as number;
  const sizeBytes = [1 - windowBytes, 2, 4, 8][flags >> 6] as number;
  const rest = await readExactly(input, windowBytes + dictionaryBytes + sizeBytes);

  if (littleEndian(rest.subarray(windowBytes, windowBytes + dictionaryBytes)) !== 0) {
    throw new VecferryError("unsupported", "The zstd data needs a dictionary; pipe it in with zstd -dc -D.");
  }
  const windowLog = windowBytes
    ? 10 + ((rest[0] as number) >> 3)
    : Math.log2(littleEndian(rest.subarray(dictionaryBytes)));
  if (windowLog > MAX_WINDOW_LOG) {
    const problem = "The zstd data needs a window of more than 128 MiB; pipe it in with zstd -dc --long=31.";
    throw new VecferryError("limit_exceeded", problem);
  }
  return { header: Buffer.concat([first, rest]), hasChecksum: (flags & 4) !== 0 };
}

async function skipFrame(input: ByteReader): Promise<void> {
  for (let left = littleEndian(await readExactly(input, 4)); left > 0; left -= BLOCK.maxBytes) {
    await readExactly(input, Math.min(left, BLOCK.maxBytes));
  }
}

async function readExactly(input: ByteReader, length: number): Promise<Uint8Array> {
  const bytes = await input.read(length);
  if (bytes.length < length) throw damaged("it ends inside a frame");
  return bytes;
}

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
}
