import { randomUUID } from "node:crypto";
import {
  type ByteWriter,
  type Job,
  reportReject,
  type Task,
  type TaskResult,
  type TaskWriter,
  throwIfAborted,
  toReject,
} from "@vecferry/core/connector";
import type { RecordBatch } from "apache-arrow";
import type { Table } from "../catalog/describe-table.ts";
import { writeWithLength } from "../types/codec.ts";
import { uuidCodec } from "../types/scalar-codecs.ts";
import { type JobState, jobTag, requireDestination, stateOf, type Writer } from "./job-state.ts";
import { inputRow, RowBuffer } from "./row-buffer.ts";
import { RowEncoder } from "./row-encoder.ts";
import { RowSender } from "./row-sender.ts";
import { findVectorSizes, setVectorSizes } from "./size-vectors.ts";
import { ATTEMPT_COLUMN, marksAttempts } from "./staging-table.ts";

export async function openTask(writer: Writer, job: Job, task: Task): Promise<TaskWriter> {
  const state = stateOf(job);
  const stop = new AbortController();
  const signal = task.signal ? AbortSignal.any([task.signal, stop.signal]) : stop.signal;
  const sender = new RowSender(writer.database, { ...task, signal }, jobTag(job.id));

  try {
    const table = await sender.transaction((session) => requireDestination(session, state));
    return new PostgresTaskWriter(writer, state, task, { sender, stop }, table);
  } catch (error) {
    await sender.close();
    throw error;
  }
}

/** Fills one buffer with encoded rows while the server stores the other. */
class PostgresTaskWriter implements TaskWriter {
  sent = 0;
  private filling = new RowBuffer();
  private spare = new RowBuffer();
  private sending: Promise<void> = Promise.resolve();
  private encoder: RowEncoder | undefined;
  /** The task's rows that have been encoded or rejected, its offset included. */
  private handled: number;
  /** Marks this attempt's rows, in a staging table that has no key. */
  private readonly attempt: string | undefined;

  constructor(
    private readonly writer: Writer,
    private readonly state: JobState,
    private readonly task: Task,
    private readonly connection: { sender: RowSender; stop: AbortController },
    private table: Table,
  ) {
    this.handled = task.offset ?? 0;
    this.attempt = marksAttempts(state) ? randomUUID() : undefined;
  }

  async write(batch: RecordBatch): Promise<void> {
    throwIfAborted(this.task.signal);
    const { batch_size, batch_bytes } = this.writer.config;
    const encoder = await this.encoderFor(batch);
    const read = encoder.readerOf(batch);
    const attempt = this.attempt && uuidCodec.parse(this.attempt);
    const fieldCount = encoder.columns.length + (attempt ? 1 : 0);

    let values: unknown[] = [];
    const writeFields = (out: ByteWriter) => {
      encoder.write(values, out);
      if (attempt) writeWithLength(uuidCodec, attempt, out);
    };

    for (let index = 0; index < batch.numRows; index++) {
      const number = ++this.handled;
      try {
        values = encoder.parse(read(index), this.task.onNotice);
        this.filling.add({ number, id: encoder.idOf(values), batch, index }, fieldCount, writeFields);
      } catch (error) {
        await reportReject(toReject(error, number, inputRow(batch, index)), this.task.onReject);
      }
      if (this.filling.rows.length >= batch_size || this.filling.out.at >= batch_bytes) await this.flush();
    }
  }

  async commit(): Promise<TaskResult> {
    throwIfAborted(this.task.signal);
    await this.flush();
    await this.sending;

    const { sender } = this.connection;
    await sender.close();
    return { written: sender.written, ...(this.attempt && { state: this.attempt }) };
  }

  async abort(): Promise<void> {
    this.connection.stop.abort();
    await this.sending.catch(() => {});
    await this.connection.sender.close();
  }

  /** Waits until the server has stored the other buffer, then starts to send this one. */
  private async flush(): Promise<void> {
    await this.sending;
    const { filling: buffer, handled, table, encoder } = this;
    const { sender } = this.connection;
    [this.filling, this.spare] = [this.spare, buffer];
    this.sent += buffer.rows.length;

    const columns = [
      ...(encoder?.columns ?? []),
      ...(this.attempt ? [{ name: ATTEMPT_COLUMN, asText: false }] : []),
    ];
    const send = async () => {
      if (buffer.rows.length > 0) await sender.send({ table, columns, key: this.state.key }, buffer);
      buffer.clear();
      this.task.onConfirmed?.({ handled, written: sender.written });
    };

    this.sending = send();
    // The next flush or the commit throws the failure. Until then, it must not count as unhandled.
    this.sending.catch(() => {});
  }

  private async encoderFor(batch: RecordBatch): Promise<RowEncoder> {
    const { state } = this;
    const create = () => new RowEncoder(this.table, state.columns, state.key, batch.schema);
    this.encoder ??= create();

    const sizes = findVectorSizes(batch, this.encoder, state);
    if (sizes.size > 0) {
      await this.sending;
      this.table = await this.connection.sender.transaction((session) =>
        setVectorSizes(session, state, sizes),
      );
      this.encoder = create();
    }
    return this.encoder;
  }
}
