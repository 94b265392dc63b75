// parquet-wasm encodes each row group as a small file of its own, and the groups are joined here. Its streaming
// writer counts positions in 32 bits, which ends at 4 GiB, and finishes a file even when the input has failed.
import { castBatch, VecferryError } from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import { streamBytes } from "../arrow/framing.ts";
import { exportSchema } from "../export-version.ts";
import type { Encoder } from "../format.ts";
import type { SinkSettings } from "../options.ts";
import { ByteCursor } from "./byte-cursor.ts";
import { CHUNK, CHUNK_META, FILE, KEY_VALUE, MAGIC, ROW_GROUP } from "./format-ids.ts";
import { storableSchema } from "./storable-schema.ts";
import { ThriftStruct } from "./thrift.ts";

const ROW_GROUP_BYTES = 16 * 1024 * 1024;
const ROW_GROUP_ROWS = 1_000_000;

export async function parquetEncoder(given: Schema, { compression }: SinkSettings): Promise<Encoder> {
  const schema = exportSchema(storableSchema(given));
  const encodeFile = await fileEncoder(schema, compression ?? "snappy");
  const footer = footerOf(await encodeFile([])).footer;
  const rowGroups: Buffer[] = [];
  let position = MAGIC.length;
  let rows = 0;

  let waiting: RecordBatch[] = [];
  let [waitingBytes, waitingRows] = [0, 0];

  const flush = async () => {
    if (waitingRows === 0) return [];
    const { footer: own, pages } = footerOf(await encodeFile(waiting));

    for (const group of own.structs(FILE.rowGroups))
      rowGroups.push(moveRowGroup(group, position - MAGIC.length));
    position += pages.length;
    rows += waitingRows;
    [waiting, waitingBytes, waitingRows] = [[], 0, 0];
    return [pages];
  };

  return {
    head: [MAGIC],

    async encode(batch) {
      waiting.push(castBatch(batch, schema, rows + waitingRows + 1));
      waitingBytes += batch.data.byteLength;
      waitingRows += batch.numRows;
      return waitingBytes >= ROW_GROUP_BYTES || waitingRows >= ROW_GROUP_ROWS ? flush() : [];
    },

    async finish() {
      const pages = await flush();

      // Tools that know nothing of Arrow find the metadata here.
      const notes = [...schema.metadata].map(([key, value]) =>
        new ThriftStruct().setText(KEY_VALUE.key, key).setText(KEY_VALUE.value, value),
      );
      const keyValues = [...footer.structs(FILE.keyValues), ...notes].map((pair) => pair.encode());
      footer
        .setInt64(FILE.rows, rows)
        .setStructs(FILE.rowGroups, rowGroups)
        .setStructs(FILE.keyValues, keyValues);

      const bytes = footer.encode();
      return [...pages, bytes, new Uint8Array(Uint32Array.of(bytes.length).buffer), MAGIC];
    },
  };
}

async function fileEncoder(schema: Schema, compression: NonNullable<SinkSettings["compression"]>) {
  const wasm = await import("parquet-wasm");
  const { UNCOMPRESSED, SNAPPY, GZIP, ZSTD } = wasm.Compression;
  const codec = { none: UNCOMPRESSED, snappy: SNAPPY, gzip: GZIP, zstd: ZSTD }[compression];

  return async (batches: RecordBatch[]): Promise<Buffer> => {
    const stream = await streamBytes(schema, batches);

    try {
      const properties = new wasm.WriterPropertiesBuilder()
        .setCompression(codec)
        .setDictionaryEnabled(false)
        .setStatisticsEnabled(wasm.EnabledStatistics.Chunk)
        .build();
      const file = wasm.writeParquet(wasm.Table.fromIPCStream(stream), properties);
      return Buffer.from(file.buffer, file.byteOffset, file.length);
    } catch (error) {
      const problem = `Parquet cannot store these columns (${VecferryError.from(error).message})`;
      throw new VecferryError("unsupported", `${problem}; write Arrow or JSON Lines instead`, {
        cause: error,
      });
    }
  };
}

function footerOf(file: Buffer): { footer: ThriftStruct; pages: Buffer } {
  const start = file.length - 8 - file.readUInt32LE(file.length - 8);
  const footer = ThriftStruct.read(new ByteCursor(file.subarray(start)));
  return { footer, pages: file.subarray(MAGIC.length, start) };
}

/** The description of a row group whose pages lie `distance` bytes further on. */
function moveRowGroup(group: ThriftStruct, distance: number): Buffer {
  const move = (struct: ThriftStruct, ...ids: number[]) => {
    for (const id of ids) if (struct.integer(id)) struct.setInt64(id, struct.count(id) + distance);
    return struct;
  };

  const chunks = group.structs(ROW_GROUP.columns).map((chunk) => {
    // A page index holds positions of its own, and readers do without one.
    for (const id of CHUNK.pageIndexes) chunk.delete(id);
    const meta = move(chunk.requiredStruct(CHUNK.meta), CHUNK_META.dataOffset, CHUNK_META.dictionaryOffset);
    return move(chunk, CHUNK.offset).setStruct(CHUNK.meta, meta).encode();
  });

  group.delete(ROW_GROUP.ordinal);
  return move(group, ROW_GROUP.offset).setStructs(ROW_GROUP.columns, chunks).encode();
}
