import type { Job, Sink, WriteMode } from "@vecferry/core";
import { memorySink, memorySource } from "@vecferry/testkit";
import { expect, it } from "vitest";
import { copy } from "../src/index.ts";

/** A sink that fails in the middle of a job with these traits. */
function failingSink(traits: Partial<Job>): Sink {
  const sink = memorySink({ check: ({ n }) => (n === 2 ? "it is bad" : undefined) });
  return { ...sink, begin: async (...given) => ({ ...(await sink.begin(...given)), ...traits }) };
}

it.each<[WriteMode, Partial<Job>, string]>([
  ["append", { replaces: true }, "It is safe to run the job again"],
  ["append", { replaces: false }, "A new run would add them again. Remove them first"],
  ["append", { guarantee: "at-least-once", sequential: true }, "Discard that output"],
  ["ignore", { replaces: true }, "Run the job again with mode overwrite."],
  ["overwrite", { guarantee: "atomic" }, "so the job can simply be run again."],
])("a failure in mode %s of a job with %o says how to go on", async (mode, traits, advice) => {
  const from = memorySource([{ n: 1 }, { n: 2 }]);
  await expect(copy({ from, to: failingSink(traits), mode })).rejects.toThrow(advice);
});
