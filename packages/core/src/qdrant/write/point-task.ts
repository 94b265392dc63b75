import type { RecordBatch } from "apache-arrow";
import type { NoticeHandler } from "../../contract/notice.ts";
import { type Reject, reportReject, toReject } from "../../contract/reject.ts";
import type { Job, Task, TaskResult, TaskWriter } from "../../contract/sink.ts";
import { linkedController } from "../../linked-controller.ts";
import { refuseRepeatedNames } from "../../schema/check-schema.ts";
import { stringifyJson } from "../../values/stringify-json.ts";
import { isRecord, type Row } from "../../values/value.ts";
import { abortedError, VecferryError } from "../../vecferry-error.ts";
import type { CollectionDescription } from "../collection.ts";
import type { Session } from "../connection.ts";
import type { ShardKey } from "../point.ts";
import type { Entry } from "./batch-sender.ts";
import { FirstRows } from "./first-rows.ts";
import { deletedDuringJob, encodeState, type JobState, stateOf, type TaskState } from "./job-state.ts";
import { unwrap } from "./mapping/to-vector.ts";
import { payloadRowReader } from "./mapping/typed-rows.ts";
import { writeNotices } from "./notices.ts";
import type { WriteProgress } from "./options.ts";
import { type EncodedPoint, PointSender } from "./point-sender.ts";
import { quickRowReader, type RowToMap } from "./quick-rows.ts";
import { RowMapper } from "./row-mapper.ts";
import { blueprint } from "./settings/blueprint.ts";
import { createJobCollection, findCollection } from "./settings/create-collection.ts";
import { type Writer, writerForJob } from "./writer.ts";

/** What the tasks of one sink add up. */
export interface Totals extends WriteProgress, Pick<TaskState, "threshold"> {}

export interface TaskSettings {
  writer: Writer;
  job: Job;
  task: Task;
  totals: Totals;
  notify: NoticeHandler;
}

/** Takes one ordered stream of rows, and keeps account of which are written, rejected or still under way. */
export class PointTask implements TaskWriter {
  /** Aborts when the task has ended, in whatever way. */
  readonly ended: AbortSignal;
  sent = 0;
  private readonly state: JobState;
  private readonly writer: Writer;
  private readonly giveUp: AbortController;
  private readonly result: TaskState = {};
  private rows: number;
  private written = 0;
  private skipped = 0;
  /** The row whose reject is being handled. */
  private rejecting: number | undefined;
  private failure: { error: unknown } | undefined;
  private mapper: RowMapper | undefined;
  private first: FirstRows | undefined;
  private sender: PointSender | undefined;
  /** Undefined until the collection exists. */
  private description: CollectionDescription | undefined;

  private constructor(
    private readonly settings: TaskSettings,
    private readonly session: Session,
  ) {
    this.state = stateOf(settings.job);
    this.writer = writerForJob(settings.writer, this.state);
    this.rows = settings.task.offset ?? 0;
    this.ended = session.signal;
    this.giveUp = linkedController([session.signal]);
    session.signal.addEventListener("abort", () => this.fail(abortedError(session.signal)));
  }

  static async open(settings: TaskSettings): Promise<PointTask> {
    const { writer, task } = settings;
    const session = writer.client.open(task.signal);
    try {
      const opened = new PointTask(settings, session);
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
    refuseRepeatedNames(batch.schema.fields);
    const read = payloadRowReader(batch, this.writer.options);
    // The first rows settle the mapping and may be held back to create the collection, so they are read whole.
    const mapping = this.description && this.mapper?.mapping;
    const readQuickly = mapping && quickRowReader(batch, mapping, this.writer);

    for (let index = 0; index < batch.numRows; index++) {
      let found: RowToMap;
      try {
        found = readQuickly?.(index) ?? { row: read(index) };
      } catch (error) {
        await this.guard(this.reject(toReject(error, ++this.rows, "")));
        continue;
      }

      // Thousands of rows await an answer. As objects they would take several times the room of their batches.
      const waiting = this.next(found, () => read(index));
      if (waiting) await waiting;
    }
  }

  add(item: object): Promise<void> | undefined {
    const row = (isRecord(item) ? item : unwrap(item)) as Row;
    return this.next({ row }, () => row);
  }

  async commit(): Promise<TaskResult> {
    await this.guard(this.flush());
    this.confirm();
    this.session.end();

    this.mapper?.reportUnseenColumns();
    const { written, skipped } = this;
    if (skipped > 0) {
      const message = "Rows whose id the collection does not have were passed over, as unknown_ids says.";
      this.settings.notify(writeNotices.unknown_ids_skipped(message, skipped));
    }

    const hasState = Object.keys(this.result).length > 0;
    return { written, ...(skipped > 0 && { skipped }), ...(hasState && { state: encodeState(this.result) }) };
  }

  /** Lets the requests under way end first, so that the count of written rows is true. */
  async abort(): Promise<void> {
    this.fail(new VecferryError("aborted", "The task was aborted."));
    await this.sender?.queue.settled();
    this.session.end();
  }

  /** Takes the next row. Most rows need no wait, so it returns a promise only for those that do. */
  private next(found: RowToMap, readAgain: () => Row): Promise<void> | undefined {
    if (this.failure) return this.guard(Promise.resolve());

    try {
      const waiting = this.take(found, ++this.rows, readAgain);
      return waiting && this.guard(waiting);
    } catch (error) {
      return this.guard(Promise.reject(error));
    }
  }

  /** Waits for `work`. After any failure, lets the requests under way end, so that the error's count is true. */
  private async guard(work: Promise<unknown>): Promise<void> {
    await work.catch((error) => this.fail(error));
    if (!this.failure) return;

    await this.sender?.queue.settled();
    const { error } = this.failure;
    if (!(error instanceof VecferryError)) throw error;
    throw error.amend(error.message, { written: this.written });
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.giveUp.abort();
  }

  private take(found: RowToMap, number: number, readAgain: () => Row): Promise<void> | undefined {
    const { row } = found;
    if (!this.mapper && !isRecord(row)) {
      return this.reject({
        row: number,
        reason: "expected an object with the row's columns",
        value: String(row),
      });
    }

    const { writer, job, task, notify } = this.settings;
    this.mapper ??= new RowMapper(writer, this.state, { first: row, idSeed: `${job.id}/${task.id}` }, notify);
    this.mapper.inspect(row, number);
    if (this.description) return this.send(found, number, readAgain);

    this.first ??= new FirstRows(this.mapper.mapping, this.state, this.writer.options);
    try {
      this.first.add(row, number, this.mapper.preview(row, number));
    } catch (error) {
      return this.reject(toReject(error, number, row));
    }
    return this.first.enough ? this.createAndSendHeldRows() : undefined;
  }

  private async createAndSendHeldRows(): Promise<void> {
    const { first, mapper, writer, state } = this;
    if (!first || !mapper || first.held.length === 0 || this.description) return;

    const wanted = blueprint(state.model, first.points, mapper.mapping, writer.options);
    const { description, threshold } = await createJobCollection(writer, this.session.api, state, wanted);
    this.description = description;
    if (threshold) this.result.threshold = threshold;
    this.settings.totals.threshold ??= threshold;

    for (let held = first.held[0]; held && !this.failure; held = first.held[0]) {
      const { row, number } = held;
      await this.send({ row }, number, () => row);
      first.held.shift();
    }
    this.first = undefined;
  }

  private send(
    { row, payloadText }: RowToMap,
    number: number,
    readAgain: () => Row,
  ): Promise<void> | undefined {
    const mapper = this.mapper as RowMapper;
    this.sender ??= this.createSender(mapper);

    let encoded: EncodedPoint;
    try {
      const point = mapper.map(row, number, this.sender.rules);
      point.payloadText = payloadText;
      encoded = this.sender.encode(point);
    } catch (error) {
      return this.reject(toReject(error, number, readAgain()));
    }
    mapper.countChanges();
    this.sent++;
    return this.sender.add(encoded, number, readAgain);
  }

  private createSender({ mapping }: RowMapper): PointSender {
    return new PointSender(this.state, this.description as CollectionDescription, {
      writer: this.writer,
      session: this.session,
      giveUp: this.giveUp.signal,
      idColumn: mapping.id[0]?.name,
      onReject: (reject) => this.report(reject),
      onSkipped: () => this.skipped++,
      onWritten: (entries, shardKeys) => this.countWritten(entries, shardKeys),
      onLanded: () => this.confirm(),
      onFailure: (error) => this.fail(error),
    });
  }

  private countWritten(entries: readonly Entry[], shardKeys: ShardKey[] | undefined): void {
    const { job, task, totals } = this.settings;
    this.written += entries.length;
    totals.written += entries.length;
    if (this.state.collection !== this.writer.collection) this.result.lastId = entries.at(-1)?.id;
    if (!job.idColumns || !task.onId) return;

    const prefix = shardKeys && `${stringifyJson(shardKeys)} `;
    for (const { id } of entries) task.onId(prefix ? prefix + id : id);
  }

  private async flush(): Promise<void> {
    await this.createAndSendHeldRows();
    await this.sender?.queue.flush();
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
    await reportReject(reject, this.settings.task.onReject ?? this.writer.options.on_reject);
    this.settings.totals.rejected++;
  }

  private confirm(): void {
    const { task, totals } = this.settings;
    const pending = [
      this.sender?.queue.oldestRow,
      this.first?.held[0]?.number,
      this.rejecting,
      this.rows + 1,
    ];
    const handled = Math.min(...pending.filter((number) => number !== undefined)) - 1;

    this.mapper?.reportChanges();
    task.onConfirmed?.({ handled, written: this.written });
    this.writer.options.on_progress?.({ written: totals.written, rejected: totals.rejected });
  }
}
