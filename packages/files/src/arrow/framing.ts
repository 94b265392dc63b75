import { writeIpc } from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";

export const FILE_MAGIC = Buffer.from("ARROW1");
export const END_MARKER = Buffer.from([255, 255, 255, 255, 0, 0, 0, 0]);

/** A whole IPC stream in one buffer. */
export async function streamBytes(schema: Schema, batches: readonly RecordBatch[]): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of writeIpc(schema, batches)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** A batch as it stands in an IPC stream that begins with `start`, the schema's message. */
export async function batchMessage(schema: Schema, start: Buffer, batch: RecordBatch): Promise<Buffer> {
  return (await streamBytes(schema, [batch])).subarray(start.length, -END_MARKER.length);
}

export async function schemaMessage(schema: Schema): Promise<Buffer> {
  return (await streamBytes(schema, [])).subarray(0, -END_MARKER.length);
}
