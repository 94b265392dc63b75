import {
  BATCH_TARGET,
  castBatch,
  decodeSchema,
  type Filter,
  type Leftover,
  makeBatch,
  type PlainJson,
  parseJson,
  type ReadOptions,
  type Reject,
  reportReject,
  sliceRows,
  throwIfAborted,
} from "@vecferry/core";
import { type RecordBatch, Schema } from "apache-arrow";
import type { FileSplit } from "./file-split.ts";
import type { ReadContext } from "./format.ts";
import { readerOf } from "./formats.ts";
import { addFolderColumns } from "./input/folder-columns.ts";
import type { InputFile } from "./input/input-file.ts";
import { vectorName } from "./npy/reader.ts";
import { VectorReader } from "./npy/vector-files.ts";
import type { SourceInputs } from "./plan-files.ts";
import { undeclaredSelection } from "./undeclared-filters.ts";

/** The cursor of a split whose rows get vectors or are filtered here: the reader's own, and two counts of rows. */
type CountingCursor = { reader: PlainJson; passed: number; dropped: number };

/** Reads one split: the file's rows, with its folder columns and its vectors, in the plan's schema. */
export class SplitReader {
  private readonly schema: Schema;
  /** The schema in which filters on undeclared keys are applied. */
  private readonly wide: Schema;
  private readonly selection: Leftover | undefined;
  private readonly vectors: VectorReader | undefined;

  /** How many rows of the file have been handed on, rejected or dropped. */
  private passed = 0;
  /** How many rows did not meet the filters on undeclared keys. */
  private dropped = 0;
  /** Rejects by their position in the file. Each waits until the rows before it have been filtered. */
  private readonly rejects = new Map<number, Reject>();

  constructor(
    private readonly split: FileSplit,
    inputs: SourceInputs,
    private readonly context: ReadContext,
    private readonly options: ReadOptions,
  ) {
    const { undeclared, vectors } = split;
    this.schema = decodeSchema(split.schema);
    this.wide = undeclared ? decodeSchema(undeclared.schema) : this.schema;
    this.selection =
      undeclared && undeclaredSelection(this.wide, this.schema, parseFilters(undeclared.filters));

    const field = this.wide.fields.find(({ name }) => name === vectorName(context.settings));
    this.vectors =
      vectors && field && inputs.vectors && new VectorReader(vectors, field, inputs.vectors, context);
  }

  async *read(input: InputFile): AsyncGenerator<RecordBatch> {
    if (this.vectors || this.selection) return yield* this.readCounting(input);

    for await (const batch of this.readFile(input, this.options)) {
      yield castBatch(batch, this.schema, this.passed + 1);
      this.passed += batch.numRows;
    }
  }

  private async *readFile(input: InputFile, { cursor, onCursor, onReject }: ReadOptions) {
    const { split, wide, context } = this;
    const added = split.folders.map(([name]) => name);
    if (split.vectors) added.push(vectorName(context.settings));

    const batches = readerOf(split.format).read(input, {
      ...context,
      cursor,
      onCursor,
      onReject,
      schema: new Schema(wide.fields.filter(({ name }) => !added.includes(name))),
      range: split.range ?? undefined,
      notes: split.notes,
      fileNotes: split.fileNotes ?? undefined,
      filters: split.filters === undefined ? undefined : parseFilters(split.filters),
    });
    for await (const batch of batches) {
      yield addFolderColumns(batch, split.folders, wide);
      throwIfAborted(context.signal);
    }
  }

  /** Keeps track of each row's position in the file, by which the row finds its vector and a reject its number. */
  private async *readCounting(input: InputFile): AsyncGenerator<RecordBatch> {
    const { onCursor, onReject } = this.options;
    const resumed = this.options.cursor as CountingCursor | undefined;
    [this.passed, this.dropped] = [resumed?.passed ?? 0, resumed?.dropped ?? 0];
    let reader: PlainJson | undefined;

    const batches = this.readFile(input, {
      cursor: resumed?.reader,
      onCursor(cursor) {
        reader = cursor;
      },
      onReject: onReject && ((reject) => this.holdReject(reject)),
    });

    try {
      for await (const batch of batches) {
        // With its vectors a batch may grow into several. The reader's cursor is true only after the last of them.
        for (let start = 0; start < batch.numRows; ) {
          const { rows, output } = await this.takeRows(batch, start);
          start += rows;
          if (output.numRows === 0) continue;

          const { passed, dropped } = this;
          if (reader !== undefined && start === batch.numRows) onCursor?.({ reader, passed, dropped });
          yield output;
        }
      }
      await this.vectors?.finish(this.passed);
    } finally {
      await this.vectors?.close();
    }
  }

  private async holdReject(reject: Reject): Promise<void> {
    this.rejects.set(reject.row - 1, reject);
    await this.releaseRejects();
  }

  /** Hands on the rejects that come next in the file. */
  private async releaseRejects(): Promise<void> {
    for (let reject = this.rejects.get(this.passed); reject; reject = this.rejects.get(this.passed)) {
      this.rejects.delete(this.passed++);
      const whole = (await this.vectors?.addTo(reject)) ?? reject;
      await reportReject({ ...whole, row: this.passed - this.dropped }, this.options.onReject);
    }
  }

  /** Takes rows of a batch from `start` on, gives them their vectors and filters them. */
  private async takeRows(batch: RecordBatch, start: number): Promise<{ rows: number; output: RecordBatch }> {
    const positions: number[] = [];
    const most = Math.min(batch.numRows - start, BATCH_TARGET.rows);
    for (let position = this.passed; positions.length < most; position++) {
      if (!this.rejects.has(position)) positions.push(position);
    }

    const vectors = await this.vectors?.vectorsAt(positions);
    const rows = vectors?.numRows ?? most;
    const own = sliceRows(batch, start, start + rows);
    const wide = castBatch(vectors ? sideBySide(own, vectors) : own, this.wide, this.passed + 1);
    const selected = this.selection?.apply(wide);
    const output = selected ? castBatch(selected.batch, this.schema, this.passed - this.dropped + 1) : wide;

    const kept = selected?.kept && new Set(selected.kept);
    for (let index = 0; index < rows; index++) {
      this.passed++;
      if (kept && !kept.has(index)) this.dropped++;
      if (this.rejects.size > 0) await this.releaseRejects();
    }
    return { rows, output };
  }
}

function sideBySide(left: RecordBatch, right: RecordBatch): RecordBatch {
  const schema = new Schema([...left.schema.fields, ...right.schema.fields]);
  return makeBatch(schema, [...left.data.children, ...right.data.children], left.numRows);
}

function parseFilters(text: string): Filter[] {
  return parseJson(text, { nonFinite: true }) as unknown as Filter[];
}
