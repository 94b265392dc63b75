import { memorySink, memorySource } from "@vecferry/testkit";
import { expect, it, onTestFinished, vi } from "vitest";
import { copy, verify } from "../src/index.ts";
import { films, testEngine } from "./rows.ts";

const from = memorySource(films(400), { splits: 4 });

/** Runs a job on a clock that jumps to each timer, and gives the seconds that it took by that clock. */
async function secondsOf(start) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  onTestFinished(() => void vi.useRealTimers());

  const began = performance.now();
  let ended = false;
  const job = start().finally(() => {
    ended = true;
  });
  while (!ended) await vi.advanceTimersToNextTimerAsync();
  await job;
  return (performance.now() - began) / 1000;
}

it.each([
  ["in this process", () => undefined],
  ["on an engine", (to) => testEngine(from, to)],
])("holds all the splits together to the rate, in even steps, %s", async (_, engine) => {
  const times = [];
  const to = memorySink({ check: () => void times.push(performance.now()) });

  expect(await secondsOf(() => copy({ from, to, rate: "200", engine: engine(to) }))).toBeCloseTo(2, 1);
  const busiest = Math.max(
    ...times.map((start) => times.filter((at) => at >= start && at < start + 490).length),
  );
  expect([times.length, busiest]).toEqual([400, 100]);
});

it("holds the reads of verify to the rate", async () => {
  expect(await secondsOf(() => verify({ from, to: from, rate: 100 }))).toBeCloseTo(8, 1);
});

it("stops waiting at the signal, and refuses a rate that is not above 0", async () => {
  const job = { from, to: memorySink() };

  await expect(copy({ ...job, rate: 0.001, signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    code: "aborted",
  });
  for (const rate of [0, -1, "", "fast"])
    await expect(copy({ ...job, rate })).rejects.toThrow('"rate" must be');
});
