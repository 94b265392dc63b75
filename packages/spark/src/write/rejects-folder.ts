// The `rejects` folder is written as any folder of JSON Lines is, so it holds only the parts of accepted attempts.
import {
  createBatchBuilder,
  type Job,
  parseJson,
  type Reject,
  type Row,
  restField,
  type Sink,
  stringifyJson,
  type TaskResult,
  type TaskWriter,
} from "@vecferry/core";
import { openSink } from "@vecferry/locator";
import { stringifyReject } from "@vecferry/pipeline";
import { Schema } from "apache-arrow";
import { executorsLocator } from "../formats/vecferry.ts";

export const REJECTS_SCHEMA = new Schema([restField()]);

export function openRejectsSink(path: string, folder: string | undefined): Promise<Sink> {
  return openSink(executorsLocator(path.replace(/\/?$/, "/"), folder), { format: "jsonl" });
}

/** One task's part of the folder. It is made at the first reject. */
export class RejectsPart {
  count = 0;
  private readonly builder = createBatchBuilder(REJECTS_SCHEMA);
  private writer: TaskWriter | undefined;
  /** A sink may report rejects from several requests at once, and a writer takes one batch at a time. */
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly sink: Sink,
    private readonly job: Job,
    private readonly task: { id: string; signal: AbortSignal },
  ) {}

  readonly add = async ({ row: position, value: row, ...facts }: Reject): Promise<void> => {
    this.count++;
    this.builder.add(toRecord(stringifyReject({ position, split: this.task.id, ...facts, row })));
    if (this.builder.full) await this.flush();
  };

  async commit(): Promise<TaskResult | undefined> {
    await this.flush();
    return this.writer?.commit();
  }

  async abort(): Promise<void> {
    await this.writing.catch(() => {});
    await this.writer?.abort();
  }

  private flush(): Promise<void> {
    if (this.builder.rows === 0) return this.writing;

    const batch = this.builder.flush();
    this.writing = this.writing.then(async () => {
      this.writer ??= await this.sink.open(this.job, this.task);
      await this.writer.write(batch);
    });
    return this.writing;
  }
}

/** JSON Lines cannot hold NaN, so a row that has one is kept as its text. */
function toRecord(line: string): Row {
  try {
    return parseJson(line) as Row;
  } catch {
    const record = parseJson(line, { nonFinite: true }) as Row;
    return { ...record, row: stringifyJson(record.row ?? null, { nonFinite: true }) };
  }
}
