import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { inferSchema, type PlainRow, parseWhere, type Row, type Sink, type Source } from "@vecferry/core";
import { MemoryTable, memorySink, memorySource } from "@vecferry/testkit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { copy } from "../src/index.ts";
import { films, readLines, scratch, storedIds } from "./rows.ts";

const ids = (count: number) => Array.from({ length: count }, (_, id) => id);

function failingAt(id: number) {
  return (row: Row) => {
    if (row.id === id) throw new Error("The server is gone");
    return undefined;
  };
}

function unordered(source: Source): Source {
  return {
    ...source,
    plan: async (request) => ({ ...(await source.plan(request)), fingerprint: undefined }),
  };
}

describe("a checkpoint", () => {
  it("resumes at the first unconfirmed row, without beginning again or repeating the transform", async () => {
    const checkpoint = (await scratch())("job");
    const table = new MemoryTable();
    const seen: unknown[] = [];
    const transform = (rows: PlainRow[]) => (seen.push(rows[0]?.id) ? rows : rows);
    const job = { from: memorySource(films(500), { seekable: false }), checkpoint, transform, mode: "error" };

    await expect(copy({ ...job, to: memorySink({ table, check: failingAt(350) }) })).rejects.toThrow(
      `300 rows were written. Run the same job again to go on from ${checkpoint}.`,
    );
    const to = memorySink({ table });
    expect(await copy({ ...job, to })).toMatchObject({ written: 500, resumed: 300 });
    expect(storedIds(to)).toEqual(ids(500));
    expect(seen).toEqual([0, 100, 200, 300, 300, 400]);
  });

  it("ends like an unbroken job, rejects included, however often it fails or loses its last writes", async () => {
    const path = await scratch();
    const rows = films(120).map((row, index) => (index % 13 === 5 ? { ...row, year: "bad" } : row));
    const refuses = ({ id }: Row) => (Number(id) % 11 === 3 ? "refused" : undefined);
    const doubling = (batch: PlainRow[]) =>
      batch.flatMap((row) => [row, { ...row, id: Number(row.id) + 1000, year: row.id === 60 ? "bad" : 0 }]);

    const schedule = fc.record({
      splits: fc.integer({ min: 1, max: 3 }),
      batchRows: fc.integer({ min: 3, max: 20 }),
      seekable: fc.boolean(),
      limit: fc.option(fc.integer({ min: 20, max: 100 }), { nil: undefined }),
      transform: fc.constantFrom(undefined, doubling),
      failures: fc.array(fc.record({ after: fc.nat(50), stale: fc.boolean() }), {
        minLength: 1,
        maxLength: 4,
      }),
    });

    const property = fc.asyncProperty(schedule, async ({ failures, limit, transform, ...layout }) => {
      const schema = inferSchema(films(1));
      const from = memorySource(rows, { ...layout, schema });
      const job = {
        from,
        limit,
        transform,
        schema: transform && schema,
        filters: parseWhere("year != 1930"),
      };
      const whole = memorySink({ check: refuses });
      const expected = await copy({ ...job, to: whole, rejects: path("whole.jsonl") });

      const table = new MemoryTable();
      const resumable = { ...job, checkpoint: path("job"), rejects: path("rejects.jsonl") };
      rmSync(path("job"), { force: true });

      for (const [attempt, { after, stale }] of failures.entries()) {
        if (attempt > 0) copyFileSync(path("job"), path("before"));
        let left = after;
        const check = (row: Row) => (left-- === 0 ? Promise.reject(new Error("down")) : refuses(row));
        const to = confirmingHalves(memorySink({ table, check }));
        const finished = await copy({ ...resumable, to }).catch(
          (error) => void expect(error.message).toMatch(/^down/),
        );

        // A killed process has done more than its checkpoint says.
        if (stale && attempt > 0 && !finished) copyFileSync(path("before"), path("job"));
      }

      const to = memorySink({ table, check: refuses });
      const { written, rejected } = await copy({ ...resumable, to });
      const lines = (name: string) => readFileSync(path(name), "utf8").split("\n").sort();

      expect({ written, rejected }).toEqual({ written: expected.written, rejected: expected.rejected });
      expect(storedIds(to)).toEqual(storedIds(whole));
      expect(lines("rejects.jsonl")).toEqual(lines("whole.jsonl"));
    });
    await fc.assert(property, { seed: 5, numRuns: 25 });
  });

  it("only commits again after a death in the commit, and then does nothing more", async () => {
    const checkpoint = (await scratch())("job");
    let stored = 0;
    const to = memorySink({ guarantee: "idempotent", check: () => void stored++ });
    const job = { from: memorySource(films(250)), checkpoint };
    const dying: Sink = {
      ...to,
      commit: (...call) => to.commit(...call).then(() => Promise.reject(new Error("dead"))),
    };

    await expect(copy({ ...job, to: dying })).rejects.toThrow("dead");
    expect(await copy({ ...job, to })).toMatchObject({ status: "finished", written: 250 });
    expect(await copy({ ...job, to })).toMatchObject({ status: "already_finished", written: 250 });
    expect(stored).toBe(250);
  });

  it("is refused for another job or a changed input, and left as it was", async () => {
    const checkpoint = (await scratch())("job");
    const job = { from: memorySource(films(200)), to: memorySink({ check: failingAt(150) }), checkpoint };
    await expect(copy(job)).rejects.toThrow("gone");
    const before = readFileSync(checkpoint, "utf8");

    await expect(copy({ ...job, to: { ...job.to, name: "other" } })).rejects.toThrow(
      "belongs to another job",
    );
    await expect(copy({ ...job, limit: 5 })).rejects.toThrow("with other options");
    await expect(copy({ ...job, identity: { id_field: "x" } })).rejects.toThrow("with other options");
    await expect(copy({ ...job, from: memorySource(films(201)) })).rejects.toThrow("has changed");
    expect(readFileSync(checkpoint, "utf8")).toBe(before);
  });

  it.each([
    ['{"vecferry_checkpoint": 2}', "has version 2"],
    ['{"vecferry_checkpoint": 1, "fro', "is damaged"],
    ['{"vecferry_checkpoint": 1}', "is damaged"],
    ["id,title", "is not a checkpoint"],
  ])("is refused when it reads %s", async (text, message) => {
    const checkpoint = (await scratch())("job");
    writeFileSync(checkpoint, text);

    await expect(copy({ from: memorySource(films(1)), to: memorySink(), checkpoint })).rejects.toThrow(
      message,
    );
    expect(readFileSync(checkpoint, "utf8")).toBe(text);
  });

  it("of version 1 is resumed", async () => {
    const checkpoint = (await scratch())("job");
    copyFileSync(new URL("fixtures/checkpoint-v1.json", import.meta.url), checkpoint);
    const source = memorySource(films(250));
    const from: Source = {
      ...source,
      plan: async (request) => ({ ...(await source.plan(request)), fingerprint: "v1" }),
    };
    const to = memorySink();
    await to.begin(await from.schema(), "append", { jobId: "job-1" });

    expect(await copy({ from, to, checkpoint })).toMatchObject({ written: 250, resumed: 200 });
    expect(storedIds(to)).toEqual(ids(250).slice(200));
  });

  it("lets a source that can be written to say whether the job may go on", async () => {
    const checkpoint = (await scratch())("job");
    const table = new MemoryTable();
    const asked: unknown[] = [];
    const live = (rows: object[], verdict = () => {}): Source => ({
      ...memorySource(rows),
      async confirmResume(earlier, options) {
        verdict();
        asked.push(earlier);
        options?.onNotice?.({ code: "moved", kind: "loss", message: "It has changed.", count: 1 });
      },
    });
    const failing = memorySink({ table, check: failingAt(150) });
    await expect(copy({ from: live(films(200)), to: failing, checkpoint })).rejects.toThrow("gone");

    const job = { to: memorySink({ table }), checkpoint };
    const replaced = live(films(201), () => expect.unreachable("It was replaced"));
    await expect(copy({ ...job, from: replaced })).rejects.toThrow("It was replaced");
    await expect(copy({ ...job, from: live([{ other: 1 }]) })).rejects.toThrow("has changed");

    expect(await copy({ ...job, from: live(films(201)) })).toMatchObject({
      resumed: 100,
      notices: [{ code: "moved" }],
    });
    expect(asked).toEqual([{ changed: true, splits: [{ id: "0", start: 0, end: 200 }] }]);
    await expect(copy({ ...job, from: live(films(202)) })).rejects.toThrow("has changed");
  });

  it("says at the start that an atomic target starts over, and refuses one that would double rows", async () => {
    const checkpoint = (await scratch())("job");
    const warnings: string[] = [];
    const job = {
      from: memorySource(films(300)),
      checkpoint,
      on_warning: (text: string) => warnings.push(text),
    };
    const table = new MemoryTable();

    await expect(
      copy({ ...job, to: memorySink({ table, guarantee: "atomic", check: failingAt(250) }) }),
    ).rejects.toThrow("gone");
    expect([warnings[0], table.jobs.size, existsSync(checkpoint)]).toEqual([
      expect.stringContaining("starts over"),
      0,
      false,
    ]);

    const doubling = memorySink({ guarantee: "at-least-once" });
    await expect(copy({ ...job, to: doubling })).rejects.toThrow("cannot be resumed");
    await expect(copy({ ...job, from: unordered(job.from), to: memorySink() })).rejects.toThrow(
      "fixed order",
    );
    expect(doubling.table.rows).toEqual([]);
  });

  it("copies unfinished splits again when the source has no fixed order, filing their rejects once", async () => {
    const path = await scratch();
    const table = new MemoryTable();
    const from = unordered(memorySource(films(600), { splits: 2 }));
    const job = { from, checkpoint: path("job"), rejects: path("rejects.jsonl"), concurrency: 1 };
    const replacing = (fail: (row: Row) => undefined): Sink => {
      const sink = memorySink({
        table,
        check: (row) => fail(row) ?? (Number(row.id) % 300 === 7 ? "bad" : undefined),
      });
      return { ...sink, begin: async (...call) => ({ ...(await sink.begin(...call)), replaces: true }) };
    };

    await expect(copy({ ...job, to: replacing(failingAt(550)) })).rejects.toThrow("gone");
    expect(await copy({ ...job, to: replacing(failingAt(0)) })).toMatchObject({
      written: 598,
      resumed: 299,
      rejected: 2,
    });
    expect(readLines(job.rejects)).toMatchObject([
      { split: "0", position: 8 },
      { split: "1", position: 8 },
    ]);
  });
});

/** A sink whose confirmations fall inside the source's batches, as a real one's do. */
function confirmingHalves(sink: Sink): Sink {
  return {
    ...sink,
    async open(job, task) {
      const writer = await sink.open(job, task);
      const write: typeof writer.write = async (batch) => {
        await writer.write(batch.slice(0, batch.numRows >> 1));
        await writer.write(batch.slice(batch.numRows >> 1));
      };
      return { ...writer, write };
    },
  };
}
