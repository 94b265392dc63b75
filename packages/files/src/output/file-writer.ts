import { reportReject, type Task, throwIfAborted, toReject, VecferryError } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { inPieces } from "../arrow/in-pieces.ts";
import type { Encoder, RefuseRow } from "../format.ts";
import type { Output } from "./output.ts";

/** Encodes batches into one output. */
export class FileWriter {
  private started = false;

  constructor(
    private readonly encoder: Encoder,
    private readonly output: Output,
  ) {}

  /** Writes a batch that follows `before` rows of its task, and returns how many of its rows were not rejected. */
  async write(batch: RecordBatch, before: number, { signal, onReject, onNotice }: Task): Promise<number> {
    throwIfAborted(signal);
    if (batch.numRows > 0 && batch.numCols === 0)
      throw new VecferryError("invalid_schema", "the rows have no columns");

    let [passed, written] = [before, batch.numRows];
    const refuse: RefuseRow = async (error, index, row) => {
      await reportReject(toReject(error, passed + index + 1, row), onReject);
      written--;
    };

    for (const piece of inPieces(batch)) {
      await this.put(await this.encoder.encode(piece, refuse, onNotice));
      passed += piece.numRows;
    }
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
