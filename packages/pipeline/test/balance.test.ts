import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { defineNotices, inferSchema } from "@vecferry/core";
import { MemoryTable, memorySink, memorySource } from "@vecferry/testkit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { copy, verify } from "../src/index.ts";
import { films, readLines, scratch, storedIds, testEngine } from "./rows.ts";

const notices = defineNotices({
  cut: { kind: "change", meaning: "" },
  slow: { kind: "caution", meaning: "" },
});

const keyed = (options = {}) => memorySink({ idColumns: ["id"], ...options });
const rowsOf = (ids) => ids.map((id, order) => ({ id, order }));
const codes = ({ notices }) => notices.map(({ code }) => code);
const sorted = (rows) => rows.toSorted((left, right) => left.order - right.order);

function withJob(sink, traits) {
  return { ...sink, begin: async (...call) => ({ ...(await sink.begin(...call)), ...traits }) };
}

/** Holds back the first rows, so that a later split overtakes them. */
async function slowStart({ order }) {
  for (let turn = 0; order < 3 && turn < 5; turn++) await setImmediate();
  return undefined;
}

async function withOldRows(options = {}) {
  const table = new MemoryTable();
  await copy({ from: memorySource([{ id: 1000 }]), to: memorySink({ table }) });
  return memorySink({ table, ...options });
}

describe("rows with the same id", () => {
  const from = memorySource(rowsOf([0, 1, 2, 2, 1, 7, 1, 8, 9]), { splits: 3 });
  const winners = [0, 3, 5, 6, 7, 8];

  it.each([
    ["in this process", () => undefined],
    ["on an engine that hands ids back at the end", (to) => testEngine(from, to)],
    [
      "on an engine that streams ids and runs each task twice",
      (to) => testEngine(from, to, { streams: true }),
    ],
  ])("are counted, and the later row wins, %s", async (_, engine) => {
    const to = keyed({ check: slowStart });
    const calls = [];
    const on_warning = (...call) => calls.push(call);
    const result = await copy({ from, to, engine: engine(to), verify: memorySource(to.table), on_warning });

    expect(result).toMatchObject({
      read: 9,
      written: 9,
      merged: 3,
      notices: [{ code: "rows_merged", count: 3 }],
    });
    expect(calls).toEqual([[result.notices[0].message]]);
    expect(sorted(to.table.rows).map(({ order }) => order)).toEqual(winners);
  });

  it("go one split at a time into a sink where a second write would not help, and fail on an engine", async () => {
    const sink = keyed({ check: slowStart });
    const to = withJob(sink, { replaces: false });

    expect(await copy({ from, to })).toMatchObject({ merged: 3 });
    expect(sorted(sink.table.rows).map(({ order }) => order)).toEqual(winners);
    await expect(copy({ from, to, engine: testEngine(from, to) })).rejects.toThrow(
      "Run the job without Test",
    );
  });

  it("fail verify when the earlier split's row has won", async () => {
    const target = (order) => memorySource([{ id: 1, order }]);
    const job = { from: memorySource(rowsOf([1, 1]), { splits: 2 }), sink: keyed() };

    expect(await verify({ ...job, to: target(0) })).toMatchObject({ ok: false, different: { count: 1 } });
    expect(await verify({ ...job, to: target(1) })).toMatchObject({
      ok: true,
      notices: [{ code: "rows_merged" }],
    });
  });

  it("fail a job whose id column was a guess, and leave no checkpoint to resume", async () => {
    const checkpoint = (await scratch())("job");
    const to = withJob(keyed(), { mergeError: "The guess was wrong." });

    await expect(copy({ from, to, checkpoint })).rejects.toThrow(/^The guess was wrong\..*Remove them first/);
    expect([existsSync(checkpoint), existsSync(`${checkpoint}.ids`)]).toEqual([false, false]);
  });

  it("are not looked for in a unique column, unless the rows are changed", async () => {
    const unique = memorySource(rowsOf([1, 2, 3]), { uniqueColumn: "id" });
    const listened = [];
    const sink = keyed();
    const to = {
      ...sink,
      open: (job, task) => listened.push(task.onId !== undefined) && sink.open(job, task),
    };

    expect(await copy({ from: unique, to, set: ["tenant=a"] })).toMatchObject({ merged: 0, notices: [] });
    expect(await copy({ from: unique, to, set: ["id=5"] })).toMatchObject({ merged: 2 });
    expect(listened).toEqual([false, true]);
  });

  it("are found by verify, or said to be unknown, when the sink reports no ids", async () => {
    const sink = keyed();
    const to = { ...sink, open: (job, task) => sink.open(job, { ...task, onId: undefined }) };

    expect(await copy({ from, to })).toMatchObject({
      merged: 0,
      notices: [{ code: "merged_unknown", count: 9 }],
    });
    expect(await copy({ from, to, concurrency: 1, verify: memorySource(sink.table) })).toMatchObject({
      merged: 3,
    });
  });

  it("are counted over all the runs of a job, however it fails", async () => {
    const path = await scratch();
    const id = fc.nat(25);
    const schedule = fc.record({
      ids: fc.oneof(
        fc.array(id, { minLength: 20, maxLength: 40 }),
        fc.array(id.map(String), { minLength: 20, maxLength: 40 }),
      ),
      splits: fc.integer({ min: 1, max: 3 }),
      failures: fc.array(fc.nat(30), { minLength: 1, maxLength: 3 }),
    });

    const property = fc.asyncProperty(schedule, async ({ ids, splits, failures }) => {
      rmSync(path("job"), { force: true });
      const table = new MemoryTable();
      const job = { from: memorySource(rowsOf(ids), { splits, batchRows: 4 }), checkpoint: path("job") };
      for (let left of failures) {
        const check = (row) => (left-- === 0 ? Promise.reject(new Error("down")) : slowStart(row));
        await copy({ ...job, to: keyed({ table, check }) }).catch((error) =>
          expect(error.message).toMatch(/^down/),
        );
      }

      const last = new Map(rowsOf(ids).map((row) => [row.id, row]));
      const merged = ids.length - last.size;
      const result = await copy({ ...job, to: keyed({ table }) });
      expect(result).toMatchObject({
        written: ids.length,
        merged,
        notices: [{ code: "rows_merged", count: merged }],
      });
      expect(sorted(table.rows)).toEqual(sorted([...last.values()]));
      expect(readdirSync(path(""))).toEqual(["job"]);
    });
    await fc.assert(property, { seed: 13, numRuns: 12 });
  });

  it.each([
    ["is gone", (file) => rmSync(file)],
    ["is damaged", (file) => writeFileSync(file, readFileSync(file, "utf8").replace("[0,", "[0;"))],
  ])("are said to be unknown for the earlier rows if their file of ids %s", async (_, spoil) => {
    const checkpoint = (await scratch())("job");
    const table = new MemoryTable();
    const job = { from: memorySource(rowsOf([1, 2, 1, 3, 3, 4]), { batchRows: 2 }), checkpoint };
    const check = ({ order }) => (order === 2 ? Promise.reject(new Error("down")) : undefined);
    await expect(copy({ ...job, to: keyed({ table, check }) })).rejects.toThrow("down");
    spoil(`${checkpoint}.ids`);

    expect(await copy({ ...job, to: keyed({ table }) })).toMatchObject({
      merged: 1,
      notices: [{ code: "rows_merged" }, { code: "merged_unknown", count: 2 }],
    });
  });
});

describe("the balance", () => {
  const counting = (...counts) => ({ ...memorySource(films(10)), count: async () => counts.shift() });

  it("fails a sink that confirms fewer rows than it got, also after a resume", async () => {
    const checkpoint = (await scratch())("job");
    const sink = memorySink();
    const open = async (...call) => ({ ...(await sink.open(...call)), commit: async () => ({ written: 9 }) });
    const job = { from: memorySource(films(10)), to: { ...sink, open }, checkpoint };

    await expect(copy(job)).rejects.toThrow("given 10 rows, and reports 9 as written");
    expect(existsSync(checkpoint)).toBe(false);
  });

  it("fails a source that stands still and ends short, in copy, on an engine and in verify", async () => {
    const to = await withOldRows();
    const message = "counts 12 rows, but reading it gave 10 rows";
    const engine = testEngine(counting(), to);

    await expect(copy({ from: counting(12, 12), to, mode: "overwrite" })).rejects.toThrow(message);
    await expect(copy({ from: counting(12, 12), to, mode: "overwrite", engine })).rejects.toThrow(message);
    await expect(verify({ from: counting(12, 12), to: memorySource(films(10)) })).rejects.toThrow(message);
    expect(storedIds(to)).toEqual([1000]);
  });

  it.each([
    ["a count that agrees", counting(10, 10), {}, []],
    ["a count that moved", counting(10, 13), {}, [{ code: "source_count_moved", count: 3 }]],
    ["a live source that gave fewer", { ...counting(12, 12), confirmResume() {} }, {}, [{ count: 2 }]],
    ["a limit that was reached", counting(99), { limit: 4 }, []],
    ["a limit that was not", counting(99), { limit: 40 }, [{ code: "source_count_moved" }]],
    [
      "a count that fails",
      { ...counting(), count: () => Promise.reject(new Error("no")) },
      {},
      [{ code: "source_not_counted" }],
    ],
  ])("says what it should of %s", async (_, from, options, expected) => {
    expect((await copy({ from, to: memorySink(), ...options })).notices).toMatchObject(expected);
  });

  it("refuses two modes, and runs in the sink's own", async () => {
    const to = { ...(await withOldRows()), mode: "overwrite" };
    const from = memorySource(films(2));

    await expect(copy({ from, to, mode: "append" })).rejects.toMatchObject({ code: "invalid_option" });
    await copy({ from, to });
    expect(storedIds(to)).toEqual([0, 1]);
  });

  it("asks for the same rows in copy and verify, and shows the sink the same sample", async () => {
    const seen = { requests: [], samples: [] };
    const source = memorySource(films(3));
    const from = { ...source, plan: (request) => seen.requests.push(request) && source.plan(request) };
    const sink = keyed();
    const to = {
      ...sink,
      wantsVectors: true,
      begin: (schema, mode, options) =>
        seen.samples.push(options.sample) && sink.begin(schema, mode, options),
      expectation: (schema, { sample }) => seen.samples.push(sample) && sink.expectation(schema),
    };

    await copy({ from, to });
    await verify({ from, to: memorySource(sink.table), sink: to });
    expect(seen.requests).toMatchObject(Array(2).fill({ wantsVectors: true, forCopy: true }));
    expect(seen.samples).toEqual([films(3), films(3)]);
  });

  it("compares the vectors of two sources that leave them out by default", async () => {
    const hiding = (rows) => {
      const [whole, bare] = [memorySource(rows), memorySource(rows.map(({ id }) => ({ id })))];
      let chosen = bare;
      return {
        ...bare,
        plan(request) {
          chosen = request.wantsVectors ? whole : bare;
          return chosen.plan(request);
        },
        read: (...call) => chosen.read(...call),
      };
    };
    const [from, to] = [1, 2].map((value) => hiding([{ id: 1, vector: Float32Array.of(value) }]));

    expect(await verify({ from, to })).toMatchObject({ ok: false, different: { count: 1 } });
  });
});

describe("notices", () => {
  const source = memorySource(films(40), { splits: 2, batchRows: 10 });
  const from = {
    ...source,
    plan: (request) => {
      request.onNotice(notices.slow("It is slow."));
      return source.plan(request);
    },
    async *read(split, options) {
      for await (const batch of source.read(split, options)) {
        options.onNotice(notices.cut("Text was cut.", batch.numRows));
        yield batch;
      }
    },
  };
  const expected = [
    { code: "slow", message: "It is slow.", count: 1 },
    { code: "cut", message: "Text was cut.", count: 40 },
  ];

  it("add up over splits and engines, and are not doubled by verify or a finished checkpoint", async () => {
    const to = memorySink();
    const job = { from, to, verify: memorySource(to.table), checkpoint: (await scratch())("job") };

    expect((await copy(job)).notices).toEqual(expected);
    expect((await copy(job)).notices).toEqual(expected);
    expect((await copy({ from, to, engine: testEngine(from, to) })).notices).toEqual(expected);
  });

  it("stop a strict overwrite, even if the connector swallows the error", async () => {
    const to = await withOldRows();
    const swallowing = {
      ...source,
      read(split, options) {
        expect(() => options.onNotice(notices.cut("Text was cut."))).toThrow();
        return source.read(split, options);
      },
    };

    for (const options of [{ from }, { from: swallowing }, { from, engine: testEngine(from, to) }]) {
      await expect(copy({ ...options, to, mode: "overwrite", strict: true })).rejects.toMatchObject({
        code: "refused",
        message: expect.stringContaining("cut: Text was cut."),
        notices: expect.any(Array),
      });
    }
    expect([storedIds(to), to.table.jobs.size]).toEqual([[1000], 0]);
  });

  it("come with status lines from the sink's last steps", async () => {
    const sink = memorySink();
    const statuses = [];
    const commit = async (_job, _results, { onStatus, onNotice }) => {
      onStatus("Indexing");
      onNotice(notices.slow("It is slow."));
    };
    const on_progress = ({ status }) => status && statuses.push(status);

    const result = await copy({ from: source, to: { ...sink, commit }, strict: true, on_progress });
    expect([statuses, codes(result)]).toEqual([["Indexing"], ["slow"]]);
  });
});

describe("an overwrite", () => {
  const from = memorySource(films(200), { splits: 2, countable: true });
  const badEvery = (step) => ({ check: ({ id }) => (id % step === 0 ? "it is bad" : undefined) });

  it("is verified while it is staged, and keeps the old rows if it differs", async () => {
    const to = await withOldRows();
    const stage = (job, ...rest) => {
      const { staged } = to.table.jobs.get(job.id);
      staged.delete([...staged.keys()][0]);
      return to.stage(job, ...rest);
    };
    const job = { from, mode: "overwrite", verify: memorySource(to.table) };

    await expect(copy({ ...job, to: { ...to, stage } })).rejects.toThrow(
      /do not replace the old ones.\n1 missing/,
    );
    expect([storedIds(to), to.table.jobs.size]).toEqual([[1000], 0]);

    expect(await copy({ ...job, to })).toMatchObject({
      verification: { ok: true, matched: 200 },
      notices: [],
    });
    expect(await copy({ ...job, to: { ...to, stage: undefined } })).toMatchObject({
      verification: { ok: true },
      notices: [{ code: "verified_after_commit" }],
    });
  });

  it("is not staged again after a death in its commit", async () => {
    const sink = await withOldRows();
    const to = withJob(sink, { resumable: true });
    const job = {
      from,
      mode: "overwrite",
      verify: memorySource(sink.table),
      checkpoint: (await scratch())("job"),
    };
    const commit = (...call) => sink.commit(...call).then(() => Promise.reject(new Error("dead")));

    await expect(copy({ ...job, to: { ...to, commit } })).rejects.toThrow("dead");
    const stage = () => Promise.reject(new Error("Nothing is staged any more"));
    expect(await copy({ ...job, to: { ...to, stage } })).toMatchObject({ verification: { matched: 200 } });
  });

  it("with no rows gives a notice of loss if the target has rows, or cannot tell", async () => {
    const to = await withOldRows();
    const job = { from: memorySource([], { schema: inferSchema(films(1)) }), to, mode: "overwrite" };

    await expect(copy({ ...job, strict: true })).rejects.toThrow("target_emptied");
    expect(storedIds(to)).toEqual([1000]);
    expect(codes(await copy(job))).toEqual(["target_emptied"]);
    expect(codes(await copy(job))).toEqual([]);

    for (const hasOldRows of [undefined, () => Promise.reject(new Error("No grant."))]) {
      expect(codes(await copy({ ...job, to: { ...to, hasOldRows } }))).toEqual(["target_emptied"]);
    }
  });

  it("fails if every row is rejected, but may empty the target with an empty source", async () => {
    const to = await withOldRows(badEvery(1));
    await expect(copy({ from, to, mode: "overwrite", on_reject() {} })).rejects.toThrow(
      "Every row was rejected",
    );
    expect(storedIds(to)).toEqual([1000]);

    await copy({ from: memorySource([], { schema: inferSchema(films(1)) }), to, mode: "overwrite" });
    expect(storedIds(to)).toEqual([]);
  });

  it.each([
    [4, "2%"],
    ["3", "1.9%"],
    [0, "0%"],
  ])("with 4 bad rows of 200 obeys max_rejects %s and %s, here and on an engine", async (...limits) => {
    for (const [max_rejects, onEngine] of limits.flatMap((limit) => [[limit], [limit, true]])) {
      const to = await withOldRows(badEvery(50));
      const job = copy({
        from,
        to,
        mode: "overwrite",
        max_rejects,
        engine: onEngine && testEngine(from, to),
      });

      if (limits[0] === 4) {
        expect(await job).toMatchObject({ read: 200, written: 196, rejected: 4 });
        expect(new Set(codes(await job))).toEqual(new Set(["rejects_not_kept"]));
      } else {
        await expect(job).rejects.toThrow(`max_rejects allows ${max_rejects}`);
        expect(storedIds(to)).toEqual([1000]);
      }
    }
  });
});

describe("max_rejects", () => {
  const check = ({ id }) => (id < 5 ? "it is bad" : undefined);

  it("judges a share by all the rows, although the bad ones come first", async () => {
    const job = { from: memorySource(films(100)), to: memorySink({ check }), on_reject() {} };
    expect(await copy({ ...job, max_rejects: "5%" })).toMatchObject({ rejected: 5, notices: [] });
  });

  it("keeps the checkpoint, so that a higher limit goes on with each reject on file once", async () => {
    const path = await scratch();
    const from = memorySource(films(20), { batchRows: 2 });
    const job = { from, to: memorySink({ check }), checkpoint: path("job"), rejects: path("bad.jsonl") };

    await expect(copy({ ...job, max_rejects: 2 })).rejects.toThrow(
      /Row 3: it is bad.*options that allow this/,
    );
    expect(await copy({ ...job, max_rejects: 5 })).toMatchObject({ written: 15, rejected: 5 });
    expect(readLines(job.rejects).map(({ position }) => position)).toEqual([1, 2, 3, 4, 5]);
  });

  it.each([-1, 1.5, "101%", "%", "five", ""])("refuses %j", async (max_rejects) => {
    await expect(copy({ from: memorySource([]), to: memorySink(), max_rejects })).rejects.toThrow(
      '"max_rejects"',
    );
  });
});
