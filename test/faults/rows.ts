import { seeded } from "./random.ts";

export interface Row {
  /** Absent where the target has generated one. */
  id?: number;
  /** Tells rows apart whatever their ids. */
  n: number;
  title: string;
  score: number;
  vector: number[];
}

export const DIMENSIONS = 8;

function makeRows(first: number, count: number): Row[] {
  const random = seeded(first);

  return Array.from({ length: count }, (_, index) => ({
    id: 7 * (first + index),
    n: first + index,
    title: `${random.pick(["Łódź", 'a "b", c', "two\nlines", "七人の侍", "back\\slash"])} ${index}`,
    score: random.below(1000) + 0.25,
    vector: Array.from({ length: DIMENSIONS }, () => Math.fround(random.below(1e9) / 1e9 - 0.5)),
  }));
}

/** What every source holds. */
export const ROWS = makeRows(1, 600);

/** What a target that exists holds beforehand. */
export const OLD_ROWS = makeRows(10_001, 25);

/** Rows as a client gave them, in one form and order. Text formats give a float32 in its shortest digits. */
export function normalise(rows: readonly Record<string, unknown>[]): Row[] {
  const normal = rows.map(({ id, n, score, vector, ...others }) => ({
    ...others,
    ...(id !== undefined && { id: Number(id) }),
    n: Number(n),
    score: Number(score),
    vector: Array.from(typeof vector === "string" ? JSON.parse(vector) : (vector as number[]), Math.fround),
  }));
  return (normal as Row[]).sort((left, right) => left.n - right.n);
}
