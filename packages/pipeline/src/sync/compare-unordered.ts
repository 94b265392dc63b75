import {
  createBatchBuilder,
  type Row,
  rowReader,
  type SpillFolder,
  throwIfAborted,
  VecferryError,
} from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { PlanBatch } from "../read/read-plan.ts";
import { decodeRow, RowEncoder } from "../verify/row-bytes.ts";
import { type Entry, type Partition, Spill } from "../verify/spill.ts";
import type { Change, ChangeWriter } from "./change-writer.ts";
import type { Differences } from "./differences.ts";

/** Past this many rounds of partitioning, what is left shares one key, and no further round would divide it. */
const MAX_ROUNDS = 4;

export interface UnorderedSides {
  source: AsyncIterable<PlanBatch>;
  /** It is called once the source has been read. */
  target(): AsyncIterable<PlanBatch>;
  /** Receives each row that the target should hold. */
  onExpected?(expected: Row): void;
  /** The schema of the source's batches. */
  schema: Schema;
  /** The error for two source rows with one id, if the sink has only guessed the id. */
  mergeError: string | undefined;
  differences: Differences;
  writer: ChangeWriter;
  folder: SpillFolder;
  memory: number;
  signal: AbortSignal;
}

/** A source row as it waits in a partition. */
type HeldRow = { input: Row; split: string; position: number };

/** Compares two sides in any order. As in `verify`, both are first sorted into partitions by their keys' hashes. */
export async function compareUnordered(sides: UnorderedSides): Promise<void> {
  const { differences, folder, memory } = sides;
  const { rules } = differences;
  const newSpill = (round: number) => new Spill(folder.newStem(), memory / 2, round);
  const [ours, theirs] = [newSpill(0), newSpill(0)];
  const encoder = new RowEncoder();
  let order = 0;

  for await (const { batch, split, sourceRow } of sides.source) {
    const read = rowReader(batch);
    for (let index = 0; index < batch.numRows; index++) {
      const origin = { split: split.id, position: sourceRow(index) };
      const outcome = differences.expect(() => read(index));
      if (outcome.reject) {
        await differences.reject(outcome.reject, origin);
        continue;
      }

      sides.onExpected?.(outcome.expected);
      // The row is read again, because an expectation may change the one that it is given.
      const held: HeldRow = { input: read(index), ...origin };
      ours.add({ key: rules.key(outcome.expected), order: order++, row: encoder.encode(held) });
    }
  }

  for await (const { batch } of sides.target()) {
    const read = rowReader(batch);
    for (let index = 0; index < batch.numRows; index++) {
      const stored = read(index);
      const row = encoder.encode(stored);
      theirs.add({ key: rules.key(rules.actual(stored)), order: order++, row });
    }
  }

  async function compareSpills(source: Spill, target: Spill, round: number): Promise<void> {
    for (const [index, partition] of source.partitions.entries()) {
      throwIfAborted(sides.signal);
      const counterpart = target.partitions[index] as Partition;
      if (partition.bytes + counterpart.bytes <= memory || partition.entries <= 1 || round === MAX_ROUNDS) {
        await comparePartitions(sides, partition, counterpart);
        continue;
      }

      const [finerSource, finerTarget] = [newSpill(round), newSpill(round)];
      await partition.drain((entry) => finerSource.add(entry));
      await counterpart.drain((entry) => finerTarget.add(entry));
      await compareSpills(finerSource, finerTarget, round + 1);
    }
  }
  await compareSpills(ours, theirs, 1);
}

async function comparePartitions(sides: UnorderedSides, source: Partition, target: Partition): Promise<void> {
  const { differences, writer, mergeError } = sides;
  const pairs = new Map<string, { entry: Entry; stored: Buffer[] }>();

  // Entries come in the source's order, so the later of two rows with one key takes the place of the earlier.
  await source.drain((entry) => pairs.set(entry.key, { entry, stored: [] }));
  differences.merged += source.entries - pairs.size;
  if (mergeError && differences.merged > 0) throw new VecferryError("invalid_row", mergeError);

  await target.drain(({ key, order, row }) => {
    const pair = pairs.get(key);
    if (pair) pair.stored.push(row);
    else differences.addExtra(decodeRow(row), order);
  });

  const builder = createBatchBuilder(sides.schema);
  const changes: Change[] = [];
  for (const { entry, stored } of pairs.values()) {
    const held = () => decodeRow(entry.row) as HeldRow;
    const kind = differences.judge(
      differences.rules.expected(held().input),
      stored.map(decodeRow),
      entry.order,
    );
    if (!kind) continue;

    const { input, ...origin } = held();
    builder.add(input);
    changes.push({ kind, ...origin });
    if (builder.full) await writer.write(builder.flush(), changes.splice(0));
  }
  if (changes.length > 0) await writer.write(builder.flush(), changes);
}
