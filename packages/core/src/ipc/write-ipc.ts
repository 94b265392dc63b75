import {
  type Data,
  type Message,
  type MessageHeader,
  type RecordBatch,
  RecordBatchStreamWriter,
  type Schema,
} from "apache-arrow";
import { makeBatch } from "../arrow/batch-builder.ts";
import { takeRows } from "../arrow/take-rows.ts";

/** apache-arrow's writer, with its output caught chunk by chunk instead of queued. */
class ChunkWriter extends RecordBatchStreamWriter {
  readonly chunks: Uint8Array[] = [];

  /** apache-arrow leaves the null count of a Null column inside a list at -1, which other readers refuse. */
  protected override _writeMessage<T extends MessageHeader>(message: Message<T>, alignment?: number): this {
    const given: Message = message;
    for (const node of given.isRecordBatch() ? given.header().nodes : []) {
      if (node.nullCount < 0) node.nullCount = node.length;
    }
    return super._writeMessage(message, alignment);
  }

  protected override _write({ buffer, byteOffset, byteLength }: ArrayBufferView): this {
    if (byteLength > 0) this.chunks.push(new Uint8Array(buffer, byteOffset, byteLength));
    return this;
  }
}

/**
 * The bytes of an uncompressed Arrow IPC stream. The batches must have the layout of `schema`, and the chunks are
 * views of their memory. When `batches` throws no end marker is written, so a reader can tell.
 */
export async function* writeIpc(
  schema: Schema,
  batches: Iterable<RecordBatch> | AsyncIterable<RecordBatch>,
): AsyncGenerator<Uint8Array> {
  const writer = new ChunkWriter();
  writer.reset(undefined, schema);
  yield* writer.chunks.splice(0);

  for await (const given of batches) {
    if (given.numRows === 0) continue;

    const batch = isSliced(given.data) ? takeRows(given, Array(given.numRows).keys()) : given;
    // Given a batch whose schema differs by as much as a flag, the writer would end the stream in silence.
    writer.write(makeBatch(schema, batch.data.children, batch.numRows));
    yield* writer.chunks.splice(0);
  }

  writer.finish();
  yield* writer.chunks.splice(0);
}

function isSliced(data: Data): boolean {
  return data.offset > 0 || data.children.some(isSliced);
}
