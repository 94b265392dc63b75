import type { RecordBatch } from "apache-arrow";
import { type Reject, reportReject, toReject } from "../../contract/reject.ts";
import type { Job, Task, TaskResult, TaskWriter } from "../../contract/sink.ts";
import { linkedController } from "../../linked-controller.ts";
import { isRecord, type Row } from "../../values/value.ts";
import { valueError } from "../../values/value-error.ts";
import { abortedError, VecferryError } from "../../vecferry-error.ts";
import type { CollectionDescription } from "../collection.ts";
import type { Session } from "../connection.ts";
import { BatchQueue } from "./batch-queue.ts";
import { createBatchSender } from "./batch-sender.ts";
import { createDestination, createFromSample, type Destination } from "./destination.ts";
import { FirstRows } from "./first-rows.ts";
import { deletedDuringJob, type Outcome, warn } from "./job.ts";
import { type JobState, stateOf } from "./job-state.ts";
import { type Mapping, resolveMapping } from "./mapping.ts";
import { createRowToPoint, type RowToPoint } from "./row-to-point.ts";
import { findCollection } from "./target.ts";
import { FloatScratch } from "./to-vector.ts";
import { payloadRowReader } from "./typed-rows.ts";
import { UnseenColumns } from "./unseen-columns.ts";
import type { Writer } from "./wire.ts";

/** What the tasks of one sink share. */
export interface Tally extends Outcome {
  rejected: number;
}

const constant = (row: Row) => () => row;

/** Writes one ordered stream of rows: maps, checks and encodes each, and queues it for sending. */
export class PointTask implements TaskWriter {
  private readonly state: JobState;
  private readonly giveUp: AbortController;
  private readonly scratch = new FloatScratch();
  private rows: number;
  private written = 0;
  /** The row whose reject is being handled. */
  private rejecting: number | undefined;
  private failure: { error: unknown } | undefined;
  private mapper: { mapping: Mapping; toPoint: RowToPoint; unseen: UnseenColumns } | undefined;
  private first: FirstRows | undefined;
  private outlet: { destination: Destination; queue: BatchQueue } | undefined;
  private description: CollectionDescription | undefined;

  private constructor(
    private readonly writer: Writer,
    private readonly session: Session,
    private readonly job: Job,
    private readonly task: Task,
    private readonly tally: Tally,
  ) {
    this.state = stateOf(job);
    this.rows = task.offset ?? 0;
    this.giveUp = linkedController([session.signal]);
    session.signal.addEventListener("abort", () => this.fail(abortedError(session.signal)));
  }

  static async open(writer: Writer, job: Job, task: Task, tally: Tally): Promise<PointTask> {
    const session = writer.client.open(task.signal);
    try {
      const opened = new PointTask(writer, session, job, task, tally);
      const { collection, create } = opened.state;

      opened.description = await findCollection(session.api, collection);
      if (!opened.description && (!create || task.offset)) throw deletedDuringJob(collection);
      return opened;
    } catch (error) {
      session.end();
      throw error;
    }
  }

  async write(batch: RecordBatch): Promise<void> {
    const read = payloadRowReader(batch, this.writer.options);

    for (let index = 0; index < batch.numRows; index++) {
      let row: Row;
      try {
        row = read(index);
      } catch (error) {
        await this.guard(this.reject(toReject(error, ++this.rows, "")));
        continue;
      }

      // Thousands of rows await an answer. As objects they would take several times the room of their batches.
      const waiting = this.add(row, () => read(index));
      if (waiting) await waiting;
    }
  }

  /** Takes the next row. When it returns a promise, wait for that before the next: most rows need no wait. */
  add(row: Row, again?: () => Row): Promise<void> | undefined {
    if (this.failure) return this.guard(Promise.resolve());

    try {
      const waiting = this.take(row, ++this.rows, again);
      return waiting && this.guard(waiting);
    } catch (error) {
      return this.guard(Promise.reject(error));
    }
  }

  async commit(): Promise<TaskResult> {
    await this.guard(this.flush());
    this.confirm();
    this.session.end();

    for (const name of this.mapper?.unseen.names ?? []) warn(this.writer, `No row had the column "${name}".`);
    return { written: this.written };
  }

  async abort(): Promise<void> {
    this.session.end();
    await this.outlet?.queue.settled();
  }

  /** Waits for `work`. After any failure, lets the requests under way end, so that the error's count is true. */
  async guard(work: Promise<unknown>): Promise<void> {
    await work.catch((error) => this.fail(error));
    if (!this.failure) return;

    await this.outlet?.queue.settled();
    const { error } = this.failure;
    if (!(error instanceof VecferryError)) throw error;
    throw error.amend(error.message, { written: this.written });
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.giveUp.abort();
  }

  private take(row: Row, number: number, again?: () => Row): Promise<void> | undefined {
    if (!this.mapper && !isRecord(row)) {
      return this.reject({
        row: number,
        reason: "expected an object with the row's columns",
        value: String(row),
      });
    }

    const isFirst = !this.mapper;
    this.mapper ??= this.createMapper(row);
    const { mapping, toPoint, unseen } = this.mapper;
    if (unseen.names.size > 0 && isRecord(row)) unseen.see(row, isFirst && !this.state.input.columns);
    if (this.description) return this.enqueue(row, number, toPoint, again);

    this.first ??= new FirstRows(mapping, this.state, this.writer.options);
    try {
      this.first.add(row, number, toPoint(row, number));
    } catch (error) {
      return this.reject(toReject(error, number, row));
    }
    return this.first.enough ? this.release() : undefined;
  }

  private createMapper(row: Row) {
    const mapping = resolveMapping(this.writer, this.state.input, row);
    const toPoint = createRowToPoint(mapping, this.writer.options, `${this.job.id}/${this.task.id}`);
    return { mapping, toPoint, unseen: new UnseenColumns(mapping) };
  }

  /** Creates the collection, and writes the rows that were held back for it. */
  private async release(): Promise<void> {
    const { first, mapper } = this;
    if (!first || !mapper || first.held.length === 0 || this.description) return;

    const created = await createFromSample(
      this.writer,
      this.session.api,
      this.state,
      mapper.mapping,
      first.points,
    );
    this.description = created.description;
    this.tally.threshold ??= created.threshold;
    if (created.warning) warn(this.writer, created.warning);

    for (let held = first.held[0]; held && !this.failure; held = first.held[0]) {
      await this.enqueue(held.row, held.number, mapper.toPoint);
      first.held.shift();
    }
    this.first = undefined;
  }

  private enqueue(
    row: Row,
    number: number,
    toPoint: RowToPoint,
    again = constant(row),
  ): Promise<void> | undefined {
    const { wire, options } = this.writer;
    this.outlet ??= this.createOutlet(this.description as CollectionDescription);
    const { destination, queue } = this.outlet;

    try {
      const point = toPoint(row, number, destination.rules, this.scratch.clear());
      if (options.operation === "update_vectors" && point.vectors.length === 0)
        throw valueError("the row has no vector to update");

      const shardKeys = destination.route(point);
      const bytes = wire.encode(point, options.operation, shardKeys);
      if (bytes.length > wire.maxBytes) {
        throw valueError(
          `the point ${point.id} takes ${bytes.length} bytes, and a request can carry ${Math.ceil(wire.maxBytes / 2 ** 20)} MiB; make its payload smaller`,
        );
      }
      queue.add({ id: point.id, bytes, number, row: again }, point.shardKey, shardKeys);
    } catch (error) {
      return this.reject(toReject(error, number, row));
    }
    return queue.full ? queue.room() : undefined;
  }

  private createOutlet(description: CollectionDescription) {
    const { writer, session, state } = this;
    const { batch_size, batch_bytes, concurrency, operation } = writer.options;
    const destination = createDestination(writer, session.api, state, description);
    const limits = {
      points: Math.min(batch_size, destination.maxPoints),
      bytes: Math.min(batch_bytes, writer.wire.maxBytes),
    };

    const send = createBatchSender({
      writer,
      session,
      limits,
      collection: state.collection,
      giveUp: this.giveUp.signal,
      idColumn: this.mapper?.mapping.id,
      onReject: (reject) => this.report(reject),
      onWritten: (count) => {
        this.written += count;
        this.tally.written += count;
      },
    });

    const queue = new BatchQueue({
      limits,
      concurrency,
      allowRepeats: operation === "upsert",
      send: (batch) =>
        batch.shardKeys ? destination.ensureKeys(batch.shardKeys).then(() => send(batch)) : send(batch),
      onLanded: () => this.confirm(),
      onFailure: (error) => this.fail(error),
    });
    return { destination, queue };
  }

  private async flush(): Promise<void> {
    await this.release();
    await this.outlet?.queue.flush();
  }

  /** A bad row that stops the job does so after the rows before it have landed. */
  private async reject(reject: Reject): Promise<void> {
    this.rejecting = reject.row;
    try {
      await this.report(reject);
      this.rejecting = undefined;
    } catch (error) {
      await this.flush();
      throw error;
    }
  }

  private async report(reject: Reject): Promise<void> {
    await reportReject(reject, this.task.onReject ?? this.writer.options.on_reject);
    this.tally.rejected++;
  }

  private confirm(): void {
    const pending = [
      this.outlet?.queue.oldestRow,
      this.first?.held[0]?.number,
      this.rejecting,
      this.rows + 1,
    ];
    const handled = Math.min(...pending.filter((number) => number !== undefined)) - 1;

    this.task.onConfirmed?.({ handled, written: this.written });
    this.writer.options.on_progress?.({ written: this.tally.written, rejected: this.tally.rejected });
  }
}
