import { Data, DataType, type RecordBatch, UnionMode } from "apache-arrow";
import { isBinaryType, isListType, isTextType } from "../schema/arrow-types.ts";
import { makeBatch } from "./batch-builder.ts";
import { assemble, buildData, buildOffsets } from "./build-data.ts";
import { sliceReader, startReader, storedReader } from "./read-stored.ts";

/** Runs of slots, as start, end, start, end and so on. A vector is one run, copied in one step. */
type Runs = number[];

/** A compact copy of the rows at `indices`. */
export function takeRows(batch: RecordBatch, indices: Iterable<number>): RecordBatch {
  const runs: Runs = [];
  for (const index of indices) extend(runs, index, index + 1);
  return takeRuns(batch, runs);
}

/**
 * The rows from `start` up to `end`. Unlike `RecordBatch.slice` it copies them, so the result keeps no other
 * row alive and is safe to write as IPC.
 * @internal
 */
export function sliceRows(batch: RecordBatch, start: number, end = batch.numRows): RecordBatch {
  const last = Math.min(end, batch.numRows);
  return start === 0 && last === batch.numRows ? batch : takeRuns(batch, start < last ? [start, last] : []);
}

function takeRuns(batch: RecordBatch, runs: Runs): RecordBatch {
  return makeBatch(
    batch.schema,
    batch.data.children.map((child) => take(child, runs)),
    count(runs),
  );
}

function extend(runs: Runs, start: number, end: number): void {
  if (runs.at(-1) === start) runs[runs.length - 1] = end;
  else runs.push(start, end);
}

function count(runs: Runs): number {
  return runs.reduce((sum, bound, at) => (at % 2 ? sum + bound : sum - bound), 0);
}

function slotsOf(runs: Runs): number[] {
  const slots: number[] = [];
  for (let at = 0; at < runs.length; at += 2) {
    for (let slot = runs[at] as number; slot < (runs[at + 1] as number); slot++) slots.push(slot);
  }
  return slots;
}

function takeFixed<T extends Uint8Array>(values: T, stride: number, runs: Runs): T {
  const taken = new (values.constructor as new (length: number) => T)(count(runs) * stride);

  for (let at = 0, filled = 0; at < runs.length; at += 2) {
    const run = values.subarray((runs[at] as number) * stride, (runs[at + 1] as number) * stride);
    taken.set(run, filled);
    filled += run.length;
  }
  return taken;
}

/**
 * A compact copy of some runs of one column.
 * @internal
 */
export function take(data: Data, runs: Runs): Data {
  const type: DataType = data.type;
  const length = count(runs);
  if (DataType.isUnion(type)) return takeUnion(data, runs, type.mode === UnionMode.Dense);

  const variable = (isTextType(type) || isBinaryType(type)) && data.valueOffsets;
  const nested = isListType(type) || DataType.isMap(type);
  const slots = variable || nested || data.nullCount > 0 || DataType.isBool(type) ? slotsOf(runs) : [];
  const isValid =
    data.nullCount === 0 ? () => true : (index: number) => data.getValid(slots[index] as number);

  if (DataType.isNull(type)) return assemble(type, length, isValid, {});
  if (DataType.isStruct(type))
    return assemble(type, length, isValid, { children: data.children.map((child) => take(child, runs)) });

  if (variable || DataType.isBool(type)) {
    const read = variable ? sliceReader(data, true) : storedReader(data);
    return buildData(
      type,
      slots.map((slot, index) => (isValid(index) ? read(slot) : null)),
    );
  }

  if (nested) {
    const startOf = startReader(data);
    const childRuns: Runs = [];
    for (const slot of slots) extend(childRuns, startOf(slot), startOf(slot + 1));

    const sizeOf = (index: number) => startOf((slots[index] as number) + 1) - startOf(slots[index] as number);
    const valueOffsets = data.valueOffsets && buildOffsets(type, length, sizeOf);
    return assemble(type, length, isValid, {
      valueOffsets,
      children: [take(data.children[0] as Data, childRuns)],
    });
  }

  const taken = assemble(type, length, isValid, { values: takeFixed(data.values, data.stride, runs) });
  return new Data(type, 0, length, taken.nullCount, taken.buffers, [], data.dictionary, data.variadicBuffers);
}

function takeUnion(data: Data, runs: Runs, dense: boolean): Data {
  const offsets = dense ? takeFixed(data.valueOffsets as never, 1, runs) : undefined;
  const children = dense ? data.children : data.children.map((child) => take(child, runs));
  return new Data(
    data.type,
    0,
    count(runs),
    -1,
    [offsets, undefined, undefined, takeFixed(data.typeIds, 1, runs)] as never,
    children,
  );
}
