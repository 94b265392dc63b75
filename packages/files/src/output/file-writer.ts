import { reportReject, type Task, throwIfAborted, toReject } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import type { Encoder } from "../format.ts";
import type { Output } from "./output.ts";

/** Encodes batches into one output. */
export class FileWriter {
  private started = false;

  constructor(
    private readonly encoder: Encoder,
    private readonly output: Output,
  ) {}

  /** Writes a batch that follows `before` rows of its task, and returns how many of its rows were not rejected. */
  async write(batch: RecordBatch, before: number, { signal, onReject }: Task): Promise<number> {
    throwIfAborted(signal);
    if (batch.numRows === 0) return 0;

    let written = batch.numRows;
    const chunks = await this.encoder.encode(batch, async (error, index, row) => {
      await reportReject(toReject(error, before + index + 1, row), onReject);
      written--;
    });
    await this.put(chunks);
    return written;
  }

  async close(): Promise<void> {
    await this.put(await this.encoder.finish());
    await this.output.close();
  }

  discard(): Promise<void> {
    return this.output.discard();
  }

  private async put(chunks: Uint8Array[]): Promise<void> {
    const all = this.started ? chunks : [...this.encoder.head, ...chunks];
    this.started = true;
    for (const chunk of all) if (chunk.length > 0) await this.output.write(chunk);
  }
}
