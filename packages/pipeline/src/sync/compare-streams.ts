import { columnReader, type Row, rowReader, takeRows, type Value } from "@vecferry/core";
import type { Data, Field, RecordBatch } from "apache-arrow";
import type { PlanBatch } from "../read/read-plan.ts";
import type { Change, ChangeWriter } from "./change-writer.ts";
import type { Differences } from "./differences.ts";
import { type SameCells, sameRows } from "./same-cells.ts";

type SortKey = readonly (Value | undefined)[];

/** The order that `Plan.sortedBy` promises: integers first, then text. It is NaN for values of any other kind. */
function compareSortKeys(left: SortKey, right: SortKey): number {
  for (let at = 0; at < left.length; at++) {
    const [ours, theirs] = [left[at], right[at]] as [string | number | bigint, string | number | bigint];
    if (ours === undefined || theirs === undefined || typeof ours === "object" || typeof theirs === "object")
      return Number.NaN;
    if ((typeof ours === "string") !== (typeof theirs === "string")) return typeof ours === "string" ? 1 : -1;
    if (ours < theirs) return -1;
    if (ours > theirs) return 1;
  }
  return 0;
}

/** Whether a key can be compared, and comes after the one before it, if there is one. */
export function ascends(previous: SortKey | undefined, key: SortKey): boolean {
  return previous ? compareSortKeys(previous, key) < 0 : compareSortKeys(key, key) === 0;
}

function keyReader({ schema, data }: RecordBatch, columns: readonly string[]): (index: number) => SortKey {
  const readers = columns.map((name) => {
    const at = schema.names.indexOf(name);
    return at < 0 ? () => undefined : columnReader(schema.fields[at] as Field, data.children[at] as Data);
  });
  return (index) => readers.map((read) => read(index));
}

/** Steps through the target's rows. It awaits only between batches. */
class TargetCursor {
  batch: RecordBatch | undefined;
  index = 0;
  /** The number of rows before the current one. */
  order = 0;
  key: SortKey = [];
  /** False once the target has broken the order that it promised. The cursor is then at its end. */
  inOrder = true;
  private keyAt: (index: number) => SortKey = () => [];
  private rowAt: (index: number) => Row = () => ({});

  constructor(
    private readonly batches: AsyncIterator<PlanBatch>,
    private readonly sortedBy: readonly string[],
  ) {}

  row(): Row {
    return this.rowAt(this.index);
  }

  /** Returns false if the caller must now call `nextBatch`. */
  step(): boolean {
    this.order++;
    if (++this.index >= (this.batch?.numRows ?? 0)) return false;
    this.readKey();
    return true;
  }

  /** At the end of the target, `batch` is undefined. */
  async nextBatch(): Promise<void> {
    do this.batch = (await this.batches.next()).value?.batch;
    while (this.batch?.numRows === 0);
    if (!this.batch) return;

    this.index = 0;
    this.keyAt = keyReader(this.batch, this.sortedBy);
    this.rowAt = rowReader(this.batch);
    this.readKey();
  }

  private readKey(): void {
    const key = this.keyAt(this.index);
    this.inOrder = ascends(this.order > 0 ? this.key : undefined, key);
    this.key = key;
    if (!this.inOrder) this.batch = undefined;
  }
}

export interface Streams {
  source: AsyncIterable<PlanBatch>;
  target: AsyncIterator<PlanBatch>;
  /** The columns by which the target's rows are in order. */
  sortedBy: readonly string[];
  differences: Differences;
  writer: ChangeWriter;
}

/**
 * Compares two sides that come in the same order, holding one batch of each. A row is written only when the target's
 * cursor has passed it, so the pass never reads its own writes. It resolves with false as soon as either side turns
 * out not to be in order, as after a mapping that changes ids. What it has written by then is right, but what it took
 * for extra is not.
 */
export async function compareStreams({
  source,
  target,
  sortedBy,
  differences,
  writer,
}: Streams): Promise<boolean> {
  const { storesAsGiven } = differences.rules;
  const cursor = new TargetCursor(target, sortedBy);
  let previous: SortKey | undefined;
  let order = 0;
  await cursor.nextBatch();

  for await (const { batch, split, sourceRow } of source) {
    const read = rowReader(batch);
    const givenKey = keyReader(batch, sortedBy);
    const changes: Change[] = [];
    const indexes: number[] = [];
    let shortcut: { target: RecordBatch; same: SameCells } | undefined;

    const expect = (index: number) => differences.expect(() => read(index));
    const originOf = (index: number) => ({ split: split.id, position: sourceRow(index) });

    for (let index = 0; index < batch.numRows; index++, order++) {
      let outcome = storesAsGiven ? undefined : expect(index);
      if (outcome?.reject) {
        await differences.reject(outcome.reject, originOf(index));
        continue;
      }

      const mapped = outcome?.expected;
      const key = mapped ? sortedBy.map((name) => mapped[name]) : givenKey(index);
      if (!ascends(previous, key)) return false;
      previous = key;

      while (cursor.batch && compareSortKeys(cursor.key, key) < 0) {
        differences.addExtra(cursor.row(), cursor.order);
        if (!cursor.step()) await cursor.nextBatch();
      }

      if (!cursor.inOrder) return false;

      const paired = cursor.batch && compareSortKeys(cursor.key, key) === 0 ? cursor.batch : undefined;
      if (paired && storesAsGiven && shortcut?.target !== paired)
        shortcut = { target: paired, same: sameRows(batch, paired) };

      if (paired && shortcut?.same(index, cursor.index)) {
        differences.unchanged++;
      } else {
        outcome ??= expect(index);
        if (outcome.reject) await differences.reject(outcome.reject, originOf(index));

        const kind =
          !outcome.reject && differences.judge(outcome.expected, paired ? [cursor.row()] : [], order);
        if (kind) {
          changes.push({ kind, ...originOf(index) });
          indexes.push(index);
        }
      }
      if (paired && !cursor.step()) await cursor.nextBatch();
    }
    if (changes.length > 0)
      await writer.write(indexes.length < batch.numRows ? takeRows(batch, indexes) : batch, changes);
  }

  while (cursor.batch) {
    differences.addExtra(cursor.row(), cursor.order);
    if (!cursor.step()) await cursor.nextBatch();
  }
  return cursor.inOrder;
}
