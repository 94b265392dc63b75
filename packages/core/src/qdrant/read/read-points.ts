import type { RecordBatch } from "apache-arrow";
import { rowReader } from "../../arrow/row-reader.ts";
import { reportReject } from "../../contract/reject.ts";
import { type PlainRow, toPlain } from "../../values/plain-value.ts";
import { isRecord, type Row, type Value } from "../../values/value.ts";
import type { Session } from "../connection.ts";
import { type PointId, type ShardKey, type Vector, vectorValue } from "../point.ts";
import { interleave } from "./interleave.ts";
import { pageToBatch, problemReject, restVector, takesPayloadJson } from "./point-rows.ts";
import { planLayout, planRead, type ReadPlan } from "./read-plan.ts";
import { type Page, scrollPages } from "./scroll.ts";
import { payloadFields } from "./survey.ts";
import type { Reader } from "./wire.ts";

type Floats = number[] | Float32Array;
export type PlainVector = Floats | Floats[] | { indices: number[]; values: Floats };

/** A point as Qdrant's REST API writes it, without the parts that were not asked for. */
export interface QdrantPoint {
  id: PointId;
  payload?: PlainRow;
  vector?: PlainVector | Record<string, PlainVector>;
  shard_key?: ShardKey;
}

const MAX_PARALLEL_SCROLLS = 16;
/** A read of up to this size is held in memory to infer its schema; a larger one scrolls the payloads for it. */
const HELD_BYTES = 32 * 1024 * 1024;

function allPages(
  reader: Reader,
  session: Session,
  { scrolls }: ReadPlan,
  payloadAsJson = false,
): AsyncGenerator<Page> {
  const generators = scrolls.map((scroll) => scrollPages(reader, session, scroll, { payloadAsJson }));
  return generators.length === 1
    ? (generators[0] as AsyncGenerator<Page>)
    : interleave(generators, MAX_PARALLEL_SCROLLS);
}

/** Points as plain objects. No schema is imposed unless the options give one. */
export async function* readPoints(reader: Reader): AsyncGenerator<QdrantPoint> {
  const { client, options } = reader;
  const convert = options.vectors_as === "typed" ? vectorValue : vectorAsArrays;

  if (options.schema) {
    for await (const batch of readBatches(reader)) {
      const read = rowReader(batch);
      for (let index = 0; index < batch.numRows; index++) {
        const row = read(index);
        if (options.vectors_as === "array" && row.vector) row.vector = asArrays(row.vector);
        yield toPlain(row) as unknown as QdrantPoint;
      }
    }
    return;
  }

  const session = client.open();
  let number = 0;
  try {
    for await (const { points } of allPages(reader, session, await planRead(reader, session))) {
      for (const point of points) {
        number++;
        if (point.problem) {
          await reportReject(problemReject(point, number), options.on_reject);
          continue;
        }

        const row: Row = { id: point.id };
        if (options.with_payload !== false) row.payload = toPlain(point.payload) as Row;
        if (options.with_vectors !== false) row.vector = restVector(point.vectors, convert);
        if (point.shardKey !== undefined) row.shard_key = point.shardKey;
        yield row as unknown as QdrantPoint;
      }
    }
  } finally {
    session.end();
  }
}

function vectorAsArrays(vector: Vector): Value {
  return asArrays(vectorValue(vector));
}

function asArrays(value: Value): Value {
  if (value instanceof Float32Array || value instanceof Float64Array) {
    // Array.from is ten times slower.
    const numbers = new Array<number>(value.length);
    for (let index = 0; index < value.length; index++) numbers[index] = value[index] as number;
    return numbers;
  }
  if (Array.isArray(value)) return value.map(asArrays);
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asArrays(item)]))
    : value;
}

/** Points as Arrow batches of one schema. */
export async function* readBatches(reader: Reader): AsyncGenerator<RecordBatch> {
  const { client, options } = reader;
  const session = client.open();

  try {
    const plan = await planRead(reader, session);
    const pages = allPages(
      reader,
      session,
      plan,
      takesPayloadJson({ form: plan.form, explicit: Boolean(options.schema) }),
    );
    const infers =
      !options.schema && !options.infer_sample && plan.form !== "json" && options.with_payload !== false;

    const held: Page[] = [];
    let complete = false;
    for (let bytes = 0; infers && bytes < HELD_BYTES; ) {
      const { done, value } = await pages.next();
      complete = done === true;
      if (done) break;

      held.push(value);
      bytes += value.bytes;
    }

    const payload = complete ? payloadFields(held.flatMap(({ points }) => points)) : undefined;
    const toBatch = pageToBatch(await planLayout(reader, session, plan, payload), options.on_reject);
    let before = 0;

    for (const source of [drain(held), pages]) {
      for await (const { points } of source) {
        const batch = await toBatch(points, before);
        before += points.length;
        if (batch.numRows > 0) yield batch;
      }
    }
  } finally {
    session.end();
  }
}

function* drain<T>(items: T[]): Generator<T> {
  while (items.length > 0) yield items.shift() as T;
}
