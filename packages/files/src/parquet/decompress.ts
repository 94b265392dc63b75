import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { decodeLz4Block, VecferryError, zstdDecoder } from "@vecferry/core";
import { damaged } from "./byte-cursor.ts";
import { CODEC } from "./format-ids.ts";
import { SnappyDecoder } from "./snappy.ts";

/** Returns `size` bytes, in memory from `allocate` if the codec can use it. */
export type Decompress = (input: Buffer, size: number, allocate: (size: number) => Buffer) => Buffer;

export async function decompressor(codec: number): Promise<Decompress> {
  const decode = await decoder(codec);

  return (input, size, allocate) => {
    let output: Buffer | undefined;
    try {
      output = size === 0 ? Buffer.alloc(0) : decode(input, size, allocate);
    } catch {
      // Reported below, in the same words for every codec.
    }
    if (output?.length !== size) throw damaged("a page cannot be decompressed");
    return output;
  };
}

async function decoder(codec: number): Promise<Decompress> {
  switch (codec) {
    case CODEC.none:
      return (input) => input;
    case CODEC.snappy:
      return (input, size, allocate) => {
        const output = allocate(size);
        new SnappyDecoder(output).push(input, true);
        return output;
      };
    case CODEC.gzip:
      return (input, size) => gunzipSync(input, zlibOptions(size));
    case CODEC.brotli:
      return (input, size) => brotliDecompressSync(input, zlibOptions(size));
    case CODEC.lz4:
      return (input, size, allocate) => decodeLz4([input], allocate(size));
    case CODEC.hadoopLz4:
      return (input, size, allocate) => decodeLz4(hadoopBlocks(input) ?? [input], allocate(size));
    case CODEC.zstd: {
      const decode = await zstdDecoder();
      return (input, size) => {
        const { buffer, byteOffset, length } = decode(input, size);
        return Buffer.from(buffer, byteOffset, length);
      };
    }
    default:
      throw new VecferryError(
        "unsupported",
        "it uses LZO or an unknown compression; save it with snappy or zstd",
      );
  }
}

function zlibOptions(size: number) {
  return { maxOutputLength: size, chunkSize: size + 64 };
}

function decodeLz4(blocks: Buffer[], output: Buffer): Buffer {
  const end = blocks.reduce((filled, block) => decodeLz4Block(block, output, filled), 0);
  return output.subarray(0, end);
}

/** Hadoop puts two sizes before each block. Other writers use the same codec number for one bare block. */
function hadoopBlocks(input: Buffer): Buffer[] | undefined {
  const blocks: Buffer[] = [];
  let at = 0;

  while (at + 8 <= input.length) {
    const end = at + 8 + input.readUInt32BE(at + 4);
    blocks.push(input.subarray(at + 8, end));
    at = end;
  }
  return at === input.length ? blocks : undefined;
}
