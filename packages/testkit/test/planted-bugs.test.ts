import { closeSync, openSync } from "node:fs";
import { buildBatch, type Guarantee, readRows, type Source, sliceRows, type Task } from "@vecferry/core";
import type { RecordBatch } from "apache-arrow";
import { expect, it, onTestFinished } from "vitest";
import { conformanceCases, MemoryTable, memorySource } from "../src/index.ts";
import { type Flaw, memoryConnector } from "./memory-connector.ts";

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
      readRows(batch).map((row) => ({
        ...row,
        value: row.value === null ? null : change(row.value as never),
      })),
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

/** Changes each batch before the sink sees it. */
const writing = (
  change: (batch: RecordBatch, table: MemoryTable, rowsBefore: number) => RecordBatch,
): Flaw => ({
  sink: (sink, table) => ({
    async open(job, task) {
      const writer = await sink.open(job, task);
      let given = 0;
      return {
        ...writer,
        async write(batch) {
          await writer.write(change(batch, table, given));
          given += batch.numRows;
        },
        commit: async () => ({ ...(await writer.commit()), written: given }),
      };
    },
  }),
});

/** Accepts an append of any schema, and forces its rows into the columns of the table. */
const forcing = (force: (row: object, names: string[]) => object): Flaw => ({
  sink: (sink, table) => ({
    ...writing((batch) => {
      const names = table.schema.fields.map(({ name }) => name);
      return buildBatch(
        table.schema,
        readRows(batch).map((row) => force(row, names)),
      );
    }).sink(sink, table),
    begin: (schema, ...rest) => sink.begin(table.schema ?? schema, ...rest),
  }),
});

const stoppingAfterABatch: Flaw = {
  source: (source) => ({
    read: (split, options) =>
      source.read({ ...split, end: Math.min(split.end, split.start + 4096) }, options),
  }),
};

const counting = (count: (source: Source, request: object) => Promise<number>): Flaw => ({
  source: (source) => ({ count: (request) => count(source, request) }),
});

const deleting = (change: (rows: object[], table: MemoryTable) => object[]): Flaw => ({
  keyed: true,
  sink: (sink, table) => ({
    deleteRows: async (rows, options) => sink.deleteRows(change(rows, table), options),
  }),
});

const nanToNull = changingValues((value: number) => (Number.isNaN(value) ? null : value));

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
    /planted-bugs\.test/,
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

  ["stops reading a split after 4,096 rows", stoppingAfterABatch, "several full", /found 12288/],
  ["does so with many splits", { ...stoppingAfterABatch, splits: 4 }, "several full", /found 16384/],
  [
    "stops writing after 4,096 rows",
    writing((batch, _, before) => sliceRows(batch, 0, Math.max(0, 4096 - before))),
    "several full",
    /found 4096/,
  ],
  [
    "writes only 4,096 rows of a batch",
    writing((batch) => sliceRows(batch, 0, 4096)),
    "several full",
    /found 12288/,
  ],
  [
    "fails at an empty batch",
    writing((batch) => buildBatch(batch.schema, [readRows(batch)[0]])),
    "a batch may be empty",
    /expected an object/,
  ],
  [
    "cuts text at 255 characters",
    changingValues((value: string) => [...value].slice(0, 255).join("")),
    "long_text",
    /id 2 differs/,
  ],
  [
    "cuts text at 65,535 characters",
    changingValues((value: string) => [...value].slice(0, 65_535).join("")),
    "long_text",
    /id 3 differs/,
  ],
  ["ends text at a NUL", changingValues((value: string) => value.split("\0")[0]), "nul", /before/],
  ["stores NaN as null", nanToNull, "nan", /expected NaN, found null/],
  [
    "lacks NaN, and stores it as null in silence",
    { ...nanToNull, lacks: ["nan"] },
    "nan",
    /expected NaN, found null/,
  ],
  ["stores -0 as 0", changingValues((value: number) => Number(value) + 0), "negative_zero", /expected -0/],
  [
    "stores -0 as 0 in a vector",
    reading((batch) =>
      buildBatch(
        batch.schema,
        readRows(batch).map((row) => ({ ...row, vector: row.vector.map((value) => value + 0) })),
      ),
    ),
    "a vector keeps",
    /expected -0/,
  ],

  [
    "drops a column that its table lacks",
    forcing((row, names) => Object.fromEntries(names.map((name) => [name, row[name]]))),
    "an append with a further",
    /genre/,
  ],
  [
    "appends columns by their position",
    forcing((row, names) => Object.fromEntries(Object.values(row).map((value, at) => [names[at], value]))),
    "an append with a renamed",
    /year/,
  ],
  [
    "rounds fractions into its column of integers",
    forcing((row) => ({ ...row, year: row.year && Math.trunc(row.year) })),
    "an append with fractions",
    /101.5/,
  ],

  [
    "leaves its staging table after a commit",
    {
      sink: (sink, table) => ({
        async commit(job, results) {
          const staging = table.jobs.get(job.id);
          await sink.commit(job, results);
          if (job.state === "overwrite") table.jobs.set(job.id, staging);
        },
      }),
    },
    "a job that commits",
    /mode overwrite left these behind/,
  ],
  [
    "leaves its staging table after an abort",
    { sink: () => ({ abort: async () => {} }) },
    "a job that aborts",
    /left these behind/,
  ],
  [
    "keeps staged rows after an abort",
    { sink: () => ({ abort: async () => {} }) },
    "an abort undoes",
    /still be read/,
  ],
  [
    "publishes its rows when it stages them",
    {
      sink: (sink, table) => ({
        async stage(job, results) {
          table.stored = table.jobs.get(job.id).staged;
          return sink.stage(job, results);
        },
      }),
    },
    "staged rows",
    /After an overwrite was staged/,
  ],
  [
    "reads the old rows for the staged ones",
    { source: (source) => ({ staged: () => source }) },
    "staged rows",
    /The staged rows/,
  ],
  [
    "stages rows that its source cannot read",
    { source: () => ({ staged: undefined }) },
    "staged rows",
    /no staged method/,
  ],
  [
    "puts a key in the staged location",
    {
      sink: (sink) => ({ stage: async (...given) => ({ ...(await sink.stage(...given)), key: "hunter2" }) }),
    },
    "staged rows",
    /secret/,
  ],

  ["counts without the filters", counting((source) => source.count()), "a count", /filters.* is 150/],
  [
    "counts up to the limit",
    counting(async (source, request) => request.limit ?? source.count(request)),
    "a count",
    /is 7, not 150/,
  ],
  [
    "counts the rows that it once had",
    {
      source: (_, table) => ({
        count: memorySource(table.rows, { schema: table.schema, countable: true }).count,
      }),
    },
    "a count",
    /is 150, not 20/,
  ],
  [
    "wrongly names a unique column",
    planning(() => ({ uniqueColumn: "id" })),
    "a plan's uniqueColumn",
    /twice/,
  ],

  [
    "merges rows without idColumns",
    { ...beginning({ idColumns: undefined }), keyed: true },
    "a job without idColumns",
    /kept 150 of 153/,
  ],
  [
    "has idColumns and reports no id",
    { ...opening(() => ({ onId: undefined })), keyed: true },
    "a job with idColumns",
    /called 0 times/,
  ],
  [
    "reports ids that never repeat",
    { ...opening(({ onId }) => ({ onId: () => onId(crypto.randomUUID()) })), keyed: true },
    "a job with idColumns",
    /153 of 150 ids/,
  ],
  [
    "keeps the first row of an id in a batch",
    { ...writing((batch) => buildBatch(batch.schema, readRows(batch).reverse())), keyed: true },
    "a job with idColumns",
    /id 10 differs/,
  ],
  [
    "reports the ids of rejected rows",
    { ...opening(({ onId }) => ({ onReject: ({ value }) => onId(value.id) })), keyed: true },
    "the id of a rejected",
    /150 times/,
  ],
  ["deletes nothing", deleting(() => []), "deleteRows deletes", /found 152/],
  [
    "deletes every row when given none",
    deleting((rows, table) => (rows.length > 0 ? rows : table.rows)),
    "deleteRows deletes",
    /deleting no rows/,
  ],
  [
    "rounds the ids that it deletes",
    deleting((rows) => rows.map(({ id }) => ({ id: BigInt(Number(id)) }))),
    "deleteRows deletes",
    /9007199254740992/,
  ],
  [
    "deletes only the first 1,000 rows",
    deleting((rows) => rows.slice(0, 1000)),
    "deleteRows takes",
    /found 150/,
  ],
  [
    "deletes after an abort",
    { keyed: true, sink: (sink) => ({ deleteRows: (rows) => sink.deleteRows(rows) }) },
    "an aborted deleteRows",
    /must fail/,
  ],
];

it.each(FLAWS)("catches a connector that %s", async (_, flaw, caughtBy, message) => {
  const found = conformanceCases(memoryConnector(flaw)).find(({ name }) => name.startsWith(caughtBy));
  await expect(found?.run()).rejects.toThrow(message);
});
