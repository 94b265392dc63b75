import { describe, expect, it, vi } from "vitest";
import { conformanceCases } from "../src/index.ts";
import { memoryConnector } from "./memory-connector.ts";

describe.each([
  ["idempotent", "table", true],
  ["atomic", "point", false],
  ["at-least-once", "table", false],
] as const)("the %s memory connector, laid out as a %s", (guarantee, layout, keyed) => {
  for (const { name, run } of conformanceCases({ ...memoryConnector({ guarantee, keyed }), layout }))
    it(name, run);
});

it("holds a connector to a refusal of the modes that it lacks", async () => {
  const cases = conformanceCases({ ...memoryConnector(), lacks: ["append", "binary"] });

  expect(cases.filter(({ name }) => /^(binary|append creates)/.test(name))).toEqual([]);
  await expect(cases.find(({ name }) => name.startsWith("append is refused"))?.run()).rejects.toThrow(
    /must fail/,
  );
});

describe("a case that tests nothing for a connector", () => {
  const caseNamed = (start: string, flaw = {}) =>
    conformanceCases(memoryConnector(flaw)).find(({ name }) => name.startsWith(start));

  it("skips through the context that Vitest and node:test pass, or that Mocha binds", async () => {
    const { run } = caseNamed("an atomic job");
    const [passed, bound] = [{ skip: vi.fn() }, { skip: vi.fn() }];
    await run(passed);
    await run.call(bound);

    expect([passed.skip.mock.calls, bound.skip.mock.calls]).toEqual(
      Array(2).fill([["The job is not atomic."]]),
    );
  });

  it("records its reason when there is no context, unlike a case that passes", async () => {
    const cases = [caseNamed("an atomic job"), caseNamed("an atomic job", { guarantee: "atomic" })];
    for (const { run } of cases) await run();

    expect(cases.map(({ skipped }) => skipped)).toEqual(["The job is not atomic.", undefined]);
  });

  it("declares no parameter, which Jest and Mocha would take for a callback", () => {
    expect(caseNamed("an atomic job").run.length).toBe(0);
  });

  it("does not fail a keyed connector that knows only the first contract", async () => {
    const flaw = {
      keyed: true,
      source: () => ({ count: undefined, staged: undefined }),
      sink: (sink) => ({
        stage: undefined,
        deleteRows: undefined,
        begin: async (...given) => ({ ...(await sink.begin(...given)), idColumns: undefined }),
      }),
    };
    const cases = ["a job without idColumns", "a count", "staged rows", "deleteRows"].map((start) =>
      caseNamed(start, flaw),
    );
    for (const { run } of cases) await run();

    expect(cases.map(({ skipped }) => skipped)).toEqual([
      expect.stringContaining("Give its jobs idColumns"),
      "The source has no count method.",
      "The sink has no stage method.",
      "The sink has no deleteRows method.",
    ]);
  });
});
