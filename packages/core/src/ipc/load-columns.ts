import { CompressionType, type Data, DataType, type Field, type Schema, type Vector } from "apache-arrow";
import type { RecordBatch as BatchHeader } from "apache-arrow/ipc/metadata/message";
import { CompressedVectorLoader } from "apache-arrow/visitor/vectorloader";
import { LIMITS } from "../limits.ts";
import { VecferryError } from "../vecferry-error.ts";
import { decodeLz4 } from "./lz4-frame.ts";
import { zstdDecoder } from "./zstd.ts";

/** The length that a buffer of a compressed batch declares when it was left as it is. */
const NOT_COMPRESSED = -1;

export function checkBlockSize(bytes: number): void {
  if (bytes <= LIMITS.blockBytes) return;

  const [size, limit] = [bytes, LIMITS.blockBytes].map((each) => Math.ceil(each / 2 ** 20));
  throw new VecferryError(
    "limit_exceeded",
    `An Arrow batch declares ${size} MiB, and the limit is ${limit} MiB. Write smaller batches, unless the data is damaged.`,
  );
}

/** The columns in the body of one message. Throws when the body does not hold what the header declares. */
export async function loadColumns(
  header: BatchHeader,
  body: Uint8Array,
  types: (Field | DataType)[],
  { metadataVersion }: Schema,
  dictionaries: Map<number, Vector>,
): Promise<Data[]> {
  const stored = header.buffers.map(({ offset, length }) => {
    if (offset < 0 || length < 0 || offset + length > body.length)
      throw new Error("a buffer is out of bounds");
    return body.subarray(offset, offset + length);
  });
  const buffers = header.compression ? await decompress(stored, header.compression.type) : stored;

  const { nodes, variadicBufferCounts } = header;
  const loader = new CompressedVectorLoader(
    buffers,
    nodes,
    header.buffers,
    dictionaries,
    metadataVersion,
    variadicBufferCounts,
  );

  const columns = loader.visitMany(types);
  if (!columns.every((column) => column.length === header.length && isWhole(column))) {
    throw new Error("a column is shorter than it declares");
  }
  return columns;
}

async function decompress(buffers: Uint8Array[], codec: CompressionType): Promise<Uint8Array[]> {
  const lengths = buffers.map(({ buffer, byteOffset, length }) =>
    length === 0 ? NOT_COMPRESSED : Number(new DataView(buffer, byteOffset, length).getBigInt64(0, true)),
  );
  checkBlockSize(lengths.reduce((sum, length) => sum + Math.max(length, 0), 0));

  const decode = codec === CompressionType.ZSTD ? await zstdDecoder() : lz4Decoder;
  return buffers.map((buffer, at) => {
    const length = lengths[at] as number;
    if (length === NOT_COMPRESSED) return buffer.subarray(8);
    return length === 0 ? new Uint8Array(0) : decode(buffer.subarray(8), length);
  });
}

function lz4Decoder(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  decodeLz4(input, output);
  return output;
}

/** apache-arrow trusts the lengths it is given, and reads past the end of a buffer as zeros or empty text. */
function isWhole(data: Data): boolean {
  const { length, stride, values, valueOffsets, children } = data;
  const type: DataType = data.type;
  if (length === 0 || DataType.isNull(type)) return length >= 0;
  if (DataType.isUnion(type)) return data.typeIds.length >= length && children.every(isWhole);
  if (data.nullCount > 0 && data.nullBitmap.length * 8 < length) return false;

  let slots = DataType.isBool(type) ? Math.ceil(length / 8) : length * stride;
  if (valueOffsets) {
    for (let index = 0; index < length; index++) {
      if (!(valueOffsets[index] >= 0 && valueOffsets[index] <= valueOffsets[index + 1])) return false;
    }
    slots = Number(valueOffsets[length]);
  }

  if (type.children) return children.every((child) => child.length >= slots && isWhole(child));
  return values.length >= slots;
}
