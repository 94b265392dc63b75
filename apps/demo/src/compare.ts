import { findDifference, type Value } from "@vecferry/core";
import { readQdrant } from "@vecferry/reader-http";
import { note, step } from "./report.ts";
import type { Stage } from "./stage.ts";

/** Scrolls a collection over HTTP, and throws unless it holds the films, to the last bit of each vector. */
export async function compare({ films, http, signal }: Stage, collection: string): Promise<void> {
  const unseen = new Map<unknown, Value>(
    films.map(({ id, traits, words, facts }) => [id, { id, vector: { traits, words }, payload: facts }]),
  );

  await step("scroll over HTTP and compare", films.length, async (progress) => {
    for await (const point of readQdrant({
      ...http,
      collection,
      with_vectors: true,
      vectors_as: "typed",
      signal,
    })) {
      const difference = findDifference(unseen.get(point.id), { ...point } as Value);
      if (difference) throw new Error(`Point ${point.id} differs at ${difference}.`);

      unseen.delete(point.id);
      if (unseen.size % 100 === 0) progress(films.length - unseen.size);
    }
    return films.length - unseen.size;
  });

  if (unseen.size > 0)
    throw new Error(`${unseen.size} points are missing, among them ${[...unseen.keys()][0]}.`);
  note("✓ every id, vector and payload value is the same");
}
