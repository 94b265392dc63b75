import type { RecordBatch } from "apache-arrow";
import { rowReader } from "../../arrow/row-reader.ts";
import type { NoticeHandler } from "../../contract/notice.ts";
import { reportReject } from "../../contract/reject.ts";
import { type PlainRow, toPlain } from "../../values/plain-value.ts";
import { isRecord, type Row, type Value } from "../../values/value.ts";
import type { Session } from "../connection.ts";
import { type PointId, type ShardKey, type Vector, vectorValue } from "../point.ts";
import { explainLostCollection, reportChanges } from "./changes-during-read.ts";
import { countPoints } from "./count-points.ts";
import { findCollection } from "./find-collection.ts";
import { payloadFields } from "./infer-from-points.ts";
import { interleave } from "./interleave.ts";
import { noticesOf } from "./options.ts";
import { pageToBatch, problemReject, restVector, takesPayloadJson } from "./point-rows.ts";
import { planLayout, planRead, type ReadPlan } from "./read-plan.ts";
import { reportRoundedIntegers } from "./rounded-integers.ts";
import { type Page, scrollPages } from "./scroll.ts";
import { awaitQueuedUpdates } from "./update-queue.ts";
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

interface OpenRead {
  plan: ReadPlan;
  onNotice: NoticeHandler;
  pages: AsyncGenerator<Page>;
}

/** Plans a read of all partitions. `asBatches` allows payloads as JSON text, where the layout takes them so. */
async function openRead(reader: Reader, session: Session, asBatches: boolean): Promise<OpenRead> {
  const { options } = reader;
  const onNotice = noticesOf(options);
  const found = await findCollection(reader, session);
  await awaitQueuedUpdates(found, session, onNotice);

  const plan = await planRead(found, session, onNotice);
  const { collection } = plan.reader.options;
  const payloadAsJson = asBatches && takesPayloadJson({ form: plan.form, explicit: Boolean(options.schema) });
  const readsAll = options.limit === undefined && options.max_pages === undefined;
  // The count only serves a warning, so the read neither waits for it nor fails with it.
  const total = readsAll ? countPoints(plan.reader, session).catch(() => undefined) : undefined;

  async function* pages(): AsyncGenerator<Page> {
    const scrolls = plan.scrolls.map((scroll) =>
      scrollPages(plan.reader, session, scroll, { payloadAsJson }),
    );
    const all =
      scrolls.length === 1 ? (scrolls[0] as AsyncGenerator<Page>) : interleave(scrolls, MAX_PARALLEL_SCROLLS);
    try {
      for await (const page of all) {
        reportRoundedIntegers(page.points, onNotice);
        yield page;
      }
      await reportChanges(reader, session, { collection, total: await total }, onNotice);
    } catch (error) {
      throw explainLostCollection(error, reader, collection);
    }
  }
  return { plan, onNotice, pages: pages() };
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
    for await (const { points } of (await openRead(reader, session, false)).pages) {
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
    const { plan, onNotice, pages } = await openRead(reader, session, true);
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
    const toBatch = pageToBatch(await planLayout(plan, session, onNotice, payload), options.on_reject);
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
