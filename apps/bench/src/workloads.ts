import type { Schemas } from "@qdrant/js-client-rest";
import { createBatchBuilder, inferSchema } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";

export type BenchVector = number[] | number[][] | { indices: number[]; values: number[] };

/** As a program has a point before it calls any client: plain numbers and objects. */
export interface BenchPoint {
  id: number;
  vector: number[] | Record<string, BenchVector>;
  payload: Record<string, unknown>;
}

export interface Workload {
  config: Schemas["CreateCollection"];
  /** The same point for the same id. Ids count from 0. */
  point(id: number): BenchPoint;
}

/** Seeded floats with all their bits in use, of the size that an embedding of length 1 has. */
function floats(seed: number, length: number): number[] {
  const scale = Math.sqrt(3 / length) / 2 ** 31;
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;

  const values: number[] = [];
  while (values.length < length) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    values.push(Math.fround(state * scale));
  }
  return values;
}

const fields = (id: number) => ({
  title: `Document number ${id}`,
  category: `category-${id % 50}`,
  year: 1950 + (id % 75),
  score: (id % 1000) + 0.25,
  published: id % 3 === 0,
});
const dot = (size: number) => ({ size, distance: "Dot" }) as const;
const NO_INDEX = { optimizers_config: { indexing_threshold: 0 } };

/** 768 floats and 5 payload fields. */
export const USUAL: Workload = {
  config: { vectors: dot(768), ...NO_INDEX },
  point: (id) => ({ id, vector: floats(id, 768), payload: fields(id) }),
};

/** 128 floats and 30 nested payload fields. */
export const PAYLOAD_HEAVY: Workload = {
  config: { vectors: dot(128), ...NO_INDEX },
  point: (id) => ({
    id,
    vector: floats(id, 128),
    payload: {
      main: fields(id),
      source: { origin: fields(id + 1), mirror: fields(id + 2) },
      revisions: [fields(id + 3), fields(id + 4)],
      owner: fields(id + 5),
    },
  }),
};

/** 384 dense floats, 64 sparse ones, and a multivector of 8 by 64. */
export const HYBRID: Workload = {
  config: {
    vectors: { dense: dot(384), tokens: { ...dot(64), multivector_config: { comparator: "max_sim" } } },
    sparse_vectors: { words: {} },
    ...NO_INDEX,
  },
  point: (id) => ({
    id,
    vector: {
      dense: floats(id, 384),
      tokens: Array.from({ length: 8 }, (_, row) => floats(id * 8 + row, 64)),
      words: {
        indices: Array.from({ length: 64 }, (_, at) => at * 470 + ((id * (at + 7)) % 470)),
        values: floats(id, 64),
      },
    },
    payload: fields(id),
  }),
};

export function* points(workload: Workload, count: number): Generator<BenchPoint> {
  for (let id = 0; id < count; id++) yield workload.point(id);
}

/** The points as a flat row each, as a table has them. */
export function* flatRows(workload: Workload, count: number): Generator<object> {
  for (const { id, vector, payload } of points(workload, count)) yield { id, vector, ...payload };
}

/** `flatRows` as Arrow batches, with float32 vectors. */
export function* batches(workload: Workload, count: number): Generator<RecordBatch> {
  const { id, vector, payload } = workload.point(0);
  const builder = createBatchBuilder(inferSchema([{ id, vector: asFloat32(vector), ...payload }]));

  for (const row of flatRows(workload, count)) {
    builder.add(row);
    if (builder.full) yield builder.flush();
  }
  if (builder.rows > 0) yield builder.flush();
}

function asFloat32(value: unknown): unknown {
  if (Array.isArray(value)) return Array.isArray(value[0]) ? value.map(asFloat32) : new Float32Array(value);
  return Object.fromEntries(
    Object.entries(value as object).map(([key, item]) => [key, key === "indices" ? item : asFloat32(item)]),
  );
}
