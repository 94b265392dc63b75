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
  [
    "append",
    { guarantee: "at-least-once", sequential: true },
    "bad. Some rows may have reached memory, but the output is not complete. Discard that output",
  ],
  ["ignore", { replaces: true }, "Run the job again with mode overwrite."],
  ["overwrite", { guarantee: "atomic" }, "so the job can simply be run again."],
])("a failure in mode %s of a job with %o says how to go on", async (mode, traits, advice) => {
  const from = memorySource([{ n: 1 }, { n: 2 }]);
  await expect(copy({ from, to: failingSink(traits), mode })).rejects.toThrow(advice);
});

/** A sink whose tasks say how many rows they have sent, and which refuses the row with n = 2. */
function sinkThatHasSent(sent: number): Sink {
  const sink = failingSink({ replaces: true });
  return { ...sink, open: async (...given) => Object.assign(await sink.open(...given), { sent }) };
}

it.each<[string, number[], number, WriteMode, RegExp]>([
  [
    "nothing was sent",
    [2],
    0,
    "append",
    /bad\. Nothing was written to \S+, so the job can simply be run again\.$/,
  ],
  ["an empty target may stay", [2], 0, "ignore", /bad\. Nothing was written to \S+ Run .* mode overwrite\.$/],
  ["all that was sent is confirmed", [1, 2], 1, "append", /bad\. 1 row was written\. It is safe/],
  [
    "a row is not confirmed",
    [1, 2],
    2,
    "append",
    /bad\. 1 row was written for certain; others may have landed/,
  ],
])("a refused row says what has landed when %s", async (_, numbers, sent, mode, message) => {
  const from = memorySource(
    numbers.map((n) => ({ n })),
    { batchRows: 1 },
  );
  await expect(copy({ from, to: sinkThatHasSent(sent), mode })).rejects.toThrow(message);
});
