import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { IdCounter, IdRecorder, NoticeLog } from "../src/index.ts";

function count(splits, maxHeld = undefined) {
  const counter = new IdCounter(maxHeld);
  // The last split comes first, since splits finish in any order.
  for (const [split, ids] of [...splits.entries()].reverse()) {
    const recorder = new IdRecorder((packed) => counter.add(split, JSON.parse(JSON.stringify(packed))));
    for (const id of ids) recorder.record(id);
    recorder.flush();
  }
  return counter;
}

it("agrees with a Set on how many ids there are, and on which splits repeat an earlier one's", async () => {
  const run = fc.tuple(fc.integer({ min: -5, max: 60 }), fc.nat(8));
  const piece = fc.oneof(
    run.map(([first, length]) => Array.from({ length }, (_, index) => first + index)),
    fc.array(fc.nat(60).map(BigInt), { maxLength: 3 }),
    fc.array(fc.nat(300).map(String), { maxLength: 30 }),
    fc.subarray([
      2n ** 63n,
      2n ** 63n + 1n,
      2 ** 53 - 1,
      "\u00001",
      "",
      "é",
      "\u01e9",
      "é\u0001",
      -(2 ** 40),
      2 ** 32,
    ]),
  );
  const splits = fc.array(
    fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.flat()),
    { maxLength: 4 },
  );

  const property = fc.asyncProperty(splits, fc.constantFrom(2, 8, 1000), async (ids, maxHeld) => {
    const keys = ids.map((split) => split.map((id) => (typeof id === "string" ? `text ${id}` : String(id))));
    const repeats = (at) => keys[at].some((key) => keys.slice(0, at).flat().includes(key));

    expect(await count(ids, maxHeld).finish()).toMatchObject({
      given: keys.flat().length,
      distinct: new Set(keys.flat()).size,
      laterSplits: [...keys.keys()].filter(repeats),
    });
  });
  await fc.assert(property, { seed: 13, numRuns: 60 });
});

it.each([-(2 ** 40) - 1, 2 ** 53 - 1, 2n ** 64n - 1n, "abcde", "日本語"])(
  "names the repeated id %s",
  async (id) => {
    expect(await count([[10, 20, 30, id, id]], 2).finish()).toMatchObject({
      distinct: 4,
      example: String(id),
    });
  },
);

it("keeps many ids in temporary files, removes them, and survives a folder that it cannot write", async () => {
  const folder = mkdtempSync(join(tmpdir(), "id-counter-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  onTestFinished(() => void vi.unstubAllEnvs());
  const ids = Array.from({ length: 6000 }, (_, index) => String(index % 5990).padEnd(1000, "x"));

  vi.stubEnv("TMPDIR", folder);
  const counter = count([ids]);
  expect(readdirSync(folder)).toHaveLength(1);
  expect(await counter.finish()).toMatchObject({ given: 6000, distinct: 5990, problem: undefined });
  expect(readdirSync(folder)).toEqual([]);

  vi.stubEnv("TMPDIR", join(folder, "missing"));
  expect((await count([ids]).finish()).problem).toContain("TMPDIR");
});

it("adds notices up, warns once for each, and bounds their number", () => {
  const warnings = [];
  const log = new NoticeLog({ onWarning: (message) => warnings.push(message) });
  for (let index = 0; index < 200; index++)
    log.report({ code: "key_lost", kind: "loss", message: `Key ${index % 100}.`, count: 2 });

  expect(log.notices()).toHaveLength(21);
  expect(log.notices()[0]).toEqual({ code: "key_lost", message: "Key 0.", count: 4 });
  expect(log.notices().reduce((sum, { count }) => sum + count, 0)).toBe(400);
  expect(warnings).toEqual(log.notices().map(({ message }) => message));
});
