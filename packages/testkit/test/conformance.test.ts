import { closeSync, openSync } from "node:fs";
import {
  buildBatch,
  type Guarantee,
  type Row,
  readRows,
  type Sink,
  type Source,
  sliceRows,
  type Task,
  VecferryError,
} from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { describe, expect, it, onTestFinished } from "vitest";
import { type Connector, conformanceCases, MemoryTable, memorySink, memorySource } from "../src/index.ts";

/** Replaces parts of a sound source or sink. */
interface Flaw {
  guarantee?: Guarantee;
  source?(source: Source): Partial<Source>;
  sink?(sink: Sink, table: MemoryTable): Partial<Sink>;
}

function memoryConnector({ guarantee, ...flaw }: Flaw = {}): Connector {
  return {
    unstorable: { vector: [] },
    secrets: ["hunter2"],
    createTarget() {
      const table = new MemoryTable();
      const check = (row: Row) => ((row.vector as Float32Array).length === 0 ? "no vector" : undefined);

      return {
        source() {
          if (!table.schema) throw new VecferryError("not_found", "There is no such table.");
          const source = memorySource(table.rows, { schema: table.schema, splits: 3, batchRows: 20 });
          return { ...source, ...flaw.source?.(source) };
        },
        sink() {
          const sink = memorySink({ table, guarantee, check });
          return { ...sink, ...flaw.sink?.(sink, table) };
        },
        damage: () => table.stored.set("damaged", { id: "text" }),
      };
    },
  };
}

describe.each([
  ["idempotent", "table"],
  ["atomic", "point"],
  ["at-least-once", "table"],
] as const)("the %s memory connector, laid out as a %s", (guarantee, layout) => {
  for (const { name, run } of conformanceCases({ ...memoryConnector({ guarantee }), layout })) it(name, run);
});

const planning = (change: (plan: Awaited<ReturnType<Source["plan"]>>) => object): Flaw => ({
  source: (source) => ({
    plan: (request) => source.plan(request).then((plan) => ({ ...plan, ...change(plan) })),
  }),
});

const reading = (change: (batch: RecordBatch) => RecordBatch): Flaw => ({
  source: (source) => ({
    async *read(split, options) {
      for await (const batch of source.read(split, options)) yield change(batch);
    },
  }),
});

const readOptions = (change: (options: NonNullable<Parameters<Source["read"]>[1]>) => object): Flaw => ({
  source: (source) => ({
    read: (split, options = {}) => source.read(split, { ...options, ...change(options) }),
  }),
});

const changingValues = (change: (value: never) => unknown) =>
  reading((batch) =>
    buildBatch(
      batch.schema,
      readRows(batch).map((row) => ({ ...row, value: row.value && change(row.value as never) })),
    ),
  );

const beginning = (change: object, guarantee?: Guarantee): Flaw => ({
  guarantee,
  sink: (sink) => ({ begin: async (...given) => ({ ...(await sink.begin(...given)), ...change }) }),
});

const opening = (change: (task: Task) => Partial<Task>): Flaw => ({
  sink: (sink) => ({ open: (job, task) => sink.open(job, { ...task, ...change(task) }) }),
});

const mistakingMode = (from: string, to: "append"): Flaw => ({
  sink: (sink) => ({ begin: (schema, mode) => sink.begin(schema, mode === from ? to : mode) }),
});

const leaking = (acquire: () => () => void) =>
  readOptions(() => {
    onTestFinished(acquire());
    return {};
  });

const FLAWS: [flaw: string, Flaw, caughtBy: string, message: RegExp][] = [
  [
    "rounds large integers",
    changingValues((value: bigint) => (value === 2n ** 53n + 1n ? 2n ** 53n : value)),
    "int64",
    /9007199254740993/,
  ],
  ["trims text", changingValues((value: string) => value.trim()), "text", /padded/],
  ["cuts microseconds", changingValues((value: string) => new Date(value)), "timestamp", /999999/],
  ["loses a row of each batch", reading((batch) => sliceRows(batch, 1)), "splits are", /expected 150 rows/],
  [
    "has splits that overlap",
    planning(({ splits }) => ({ splits: splits.map((split) => ({ ...split, start: 0 })) })),
    "splits are",
    /found 300/,
  ],
  [
    "puts a Date in a split",
    planning(({ splits }) => ({ splits: [{ ...splits[0], at: new Date() }] })),
    "splits are",
    /not plain JSON/,
  ],
  [
    "puts a key in a split",
    planning(({ splits }) => ({ splits: [{ ...splits[0], key: "hunter2" }] })),
    "splits are",
    /secret/,
  ],
  ["claims filters that it does not apply", planning(() => ({ filters: [] })), "pushdown", /The filter/],
  [
    "applies a limit before the filters",
    {
      source: (source) => ({
        plan: async (request) => ({
          ...(await source.plan(request)),
          splits: [{ id: "0", start: 0, end: Math.min(request?.limit ?? 150, 150) }],
        }),
      }),
    },
    "a limit",
    /with a filter/,
  ],
  ["has a constant fingerprint", planning(() => ({ fingerprint: "same" })), "a fingerprint", /did not/],
  ["ignores its cursor", readOptions(() => ({ cursor: undefined })), "a cursor", /From the cursor/],
  ["reads on after an abort", readOptions(() => ({ signal: undefined })), "an aborted read", /must fail/],
  [
    "passes over unreadable rows",
    readOptions(() => ({ onReject() {} })),
    "a row that cannot be read",
    /must fail/,
  ],
  [
    "leaves a timer",
    leaking(() =>
      clearInterval.bind(
        null,
        setInterval(() => {}, 1000),
      ),
    ),
    "a read can stop",
    /Timeout/,
  ],
  [
    "leaves a file open",
    leaking(() => closeSync.bind(null, openSync(new URL(import.meta.url), "r"))),
    "a read can stop",
    /conformance\.test/,
  ],
  ["appends when told to overwrite", mistakingMode("overwrite", "append"), "overwrite creates", /found 180/],
  ["appends when told to fail", mistakingMode("error", "append"), "error refuses", /must fail/],
  ["appends when told to ignore", mistakingMode("ignore", "append"), "ignore creates", /wrote to/],
  [
    "empties the target before an overwrite",
    {
      sink: (sink, table) => ({
        begin: (...given) => sink.begin(...given).finally(() => table.stored.clear()),
      }),
    },
    "an overwrite that does not",
    /found 0/,
  ],
  ["puts a key in its job", beginning({ state: "hunter2" }), "tasks run apart", /secret/],
  [
    "wrongly says atomic",
    {
      sink: (sink) => ({
        ...beginning({ guarantee: "atomic" }).sink?.(sink, new MemoryTable()),
        open: (job, task) => sink.open({ ...job, guarantee: "idempotent" }, task),
      }),
    },
    "an atomic job",
    /found 150/,
  ],
  [
    "wrongly says idempotent",
    opening(() => ({ id: crypto.randomUUID() })),
    "a task that runs again",
    /found 300/,
  ],
  [
    "wrongly says resumable",
    beginning({ resumable: true }, "at-least-once"),
    "a resumable job doubles",
    /found 250/,
  ],
  [
    "wrongly says that it replaces",
    beginning({ replaces: true }, "at-least-once"),
    "a job that replaces",
    /found 250/,
  ],
  ["ignores the offset", opening(() => ({ offset: 0 })), "a resumable job goes", /found 100/],
  [
    "confirms rows that it has not stored",
    {
      sink: (sink) => ({
        open: async (job, task) => ({
          ...(await sink.open(job, task)),
          write: async () => task.onConfirmed?.({ handled: 50, written: 50 }),
        }),
      }),
    },
    "only rows that",
    /confirmed rows/,
  ],
  ["writes on after an abort", opening(() => ({ signal: undefined })), "an aborted write", /must fail/],
  [
    "drops bad rows in silence",
    opening(() => ({ onReject() {} })),
    "a row that cannot be stored",
    /must fail/,
  ],
  [
    "numbers rejects from 0",
    opening(({ onReject }) => ({ onReject: (reject) => onReject?.({ ...reject, row: reject.row - 1 }) })),
    "with onReject",
    /1,76,149/,
  ],
  [
    "expects anything",
    {
      sink: () => ({
        expectation: async () => ({
          expected: (row) => row,
          actual: (row) => row,
          key: () => "",
          unique: false,
          difference: () => undefined,
        }),
      }),
    },
    "an expectation",
    /missed/,
  ],
];

it.each(FLAWS)("catches a connector that %s", async (_, flaw, caughtBy, message) => {
  const found = conformanceCases(memoryConnector(flaw)).find(({ name }) => name.startsWith(caughtBy));
  await expect(found?.run()).rejects.toThrow(message);
});

it("holds a connector to a refusal of the modes that it lacks", async () => {
  const cases = conformanceCases({ ...memoryConnector(), lacks: ["append", "binary"] });

  expect(cases.filter(({ name }) => /^(binary|append creates)/.test(name))).toEqual([]);
  await expect(cases.find(({ name }) => name.startsWith("append is refused"))?.run()).rejects.toThrow(
    /must fail/,
  );
});
