// parquet-wasm encodes each row group as a small file of its own, and the groups are joined here. Its streaming
// writer counts positions in 32 bits, which ends at 4 GiB, and finishes a file even when the input has failed.

import { ByteWriter, VecferryError } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import { castOrRefuse } from "../arrow/cast-or-refuse.ts";
import { batchMessage, END_MARKER, schemaMessage } from "../arrow/framing.ts";
import { exportSchema } from "../export-version.ts";
import type { Encoder } from "../format.ts";
import { notices } from "../notices.ts";
import type { SinkSettings } from "../options.ts";
import { ByteCursor } from "./byte-cursor.ts";
import { FILE, KEY_VALUE, MAGIC } from "./format-ids.ts";
import { moveRowGroup } from "./move-row-group.ts";
import { becomesText, storableSchema } from "./storable-schema.ts";
import { ThriftStruct } from "./thrift.ts";

/** Encoding a row group takes about ten times its size in memory. */
const ROW_GROUP_BYTES = 8 * 1024 * 1024;
const ROW_GROUP_ROWS = 1_000_000;

export async function parquetEncoder(given: Schema, { compression }: SinkSettings): Promise<Encoder> {
  const schema = exportSchema(storableSchema(given));
  const columnsAsText = given.fields.filter(becomesText).map(({ name }) => name);
  const encodeFile = await fileEncoder(compression ?? "snappy");
  const start = await schemaMessage(schema);
  const footer = footerOf(encodeFile(Buffer.concat([start, END_MARKER])));
  const rowGroups: Buffer[] = [];
  let position = MAGIC.length;
  let rows = 0;

  // The next row group as an IPC stream. Batches that waited here would be freed only by a full collection.
  const waiting = new ByteWriter();
  let [waitingBytes, waitingRows] = [0, 0];

  const flush = () => {
    if (waitingRows === 0) return [];
    waiting.append(END_MARKER);
    const file = encodeFile(waiting.finish());
    const pages = footerOf(file)
      .structs(FILE.rowGroups)
      .flatMap((group) => {
        const { pieces, end, description } = moveRowGroup(file, group, position);
        rowGroups.push(description);
        position = end;
        return pieces;
      });

    rows += waitingRows;
    [waitingBytes, waitingRows] = [0, 0];
    waiting.begin();
    return pages;
  };

  return {
    head: [MAGIC],

    async encode(input, refuse, onNotice) {
      for (const name of columnsAsText) {
        const message = `Parquet has no type for the values in column "${name}", so they are stored as text. Arrow keeps the type.`;
        onNotice?.(notices.column_stored_as_text(message, input.numRows));
      }

      const batch = await castOrRefuse(input, schema, refuse);
      if (batch.numRows === 0) return [];

      const message = await batchMessage(schema, start, batch);
      if (waiting.at === 0) waiting.append(start);
      waiting.append(message);
      waitingBytes += batch.data.byteLength;
      waitingRows += batch.numRows;
      return waitingBytes >= ROW_GROUP_BYTES || waitingRows >= ROW_GROUP_ROWS ? flush() : [];
    },

    async finish() {
      const pages = flush();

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

async function fileEncoder(compression: NonNullable<SinkSettings["compression"]>) {
  const wasm = await import("parquet-wasm");
  const { UNCOMPRESSED, SNAPPY, GZIP, ZSTD } = wasm.Compression;
  const codec = { none: UNCOMPRESSED, snappy: SNAPPY, gzip: GZIP, zstd: ZSTD }[compression];

  return (stream: Uint8Array): Buffer => {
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

function footerOf(file: Buffer): ThriftStruct {
  const start = file.length - 8 - file.readUInt32LE(file.length - 8);
  return ThriftStruct.read(new ByteCursor(file.subarray(start)));
}
