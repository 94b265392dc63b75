import { readFileSync, writeFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { inferSchema, parseJson, parseWhere, type Source, stringifyJson, type Value } from "@vecferry/core";
import { memorySink, memorySource } from "@vecferry/testkit";
import { describe, expect, it } from "vitest";
import { copy, type Engine, type Progress, type Recipe, runSplit } from "../src/index.ts";
import { films, readLines, scratch, storedIds } from "./rows.ts";

/** Counts the batches that a source has given, and the reads that are open. */
function watched(source: Source) {
  const seen = { batches: 0, open: 0, mostOpen: 0 };

  const from: Source = {
    ...source,
    async *read(split, options) {
      seen.mostOpen = Math.max(seen.mostOpen, ++seen.open);
      try {
        for await (const batch of source.read(split, options)) {
          seen.batches++;
          yield batch;
        }
      } finally {
        seen.open--;
      }
    },
  };
  return { from, seen };
}

describe("copy", () => {
  it("moves every row once, some splits at a time, and reports progress", async () => {
    const { from, seen } = watched(memorySource(films(1000), { splits: 7 }));
    const to = memorySink();
    const reports: Progress[] = [];

    const result = await copy({ from, to, concurrency: 3, on_progress: (each) => reports.push(each) });

    expect(result).toMatchObject({ written: 1000, rejected: 0, splits: 7, status: "finished" });
    expect(to.table.rows.toSorted((a, b) => Number(a.id) - Number(b.id))).toEqual(films(1000));
    expect(seen.mostOpen).toBe(3);
    expect(reports.at(-1)).toEqual({ phase: "copy", read: 1000, written: 1000, rejected: 0, total: 1000 });
  });

  it("reads no further ahead than the sink takes", async () => {
    const { from, seen } = watched(memorySource(films(100), { batchRows: 1 }));
    const leads: number[] = [];
    const check = async ({ id }: { id?: unknown }) => {
      await setImmediate();
      return void leads.push(seen.batches - Number(id));
    };

    await copy({ from, to: memorySink({ check }) });
    expect(Math.max(...leads)).toBe(1);
  });

  it("filters, then takes the first rows and the wanted columns", async () => {
    const to = memorySink();
    const from = memorySource(films(500), { splits: 5, batchRows: 30 });

    await copy({ from, to, filters: parseWhere("year >= 1998"), columns: ["id"], limit: 5 });
    expect(to.table.rows).toEqual([98, 99, 198, 199, 298].map((id) => ({ id })));
  });

  it("writes nothing in mode ignore when the target exists", async () => {
    const to = memorySink();
    await copy({ from: memorySource(films(2)), to });

    expect(await copy({ from: memorySource(films(9)), to, mode: "ignore" })).toMatchObject({
      status: "skipped",
    });
    expect(storedIds(to)).toEqual([0, 1]);
  });

  it("names the source's row in an error, with the rows written, and frees the source", async () => {
    const { from, seen } = watched(memorySource(films(400)));
    const to = memorySink({ check: ({ id }) => (id === 255 ? "it is bad" : undefined) });

    await expect(copy({ from, to, filters: parseWhere("year >= 1950") })).rejects.toMatchObject({
      code: "invalid_row",
      message: expect.stringMatching(/^Row 256: it is bad\. 100 rows were written/),
      row: 256,
      written: 100,
    });
    expect(seen.open).toBe(0);
  });

  it("stops the other splits at a failure, and leaves an overwritten target as it was", async () => {
    const to = memorySink({ check: ({ id }) => (id === 150 ? "it is bad" : undefined) });
    await copy({ from: memorySource(films(2)), to });
    const { from, seen } = watched(memorySource(films(4000), { splits: 4 }));

    await expect(copy({ from, to, mode: "overwrite" })).rejects.toThrow(
      "Row 151 (split 0): it is bad. Nothing was written",
    );
    expect(seen).toMatchObject({ open: 0 });
    expect(seen.batches).toBeLessThan(20);
    expect([storedIds(to), to.table.jobs.size]).toEqual([[0, 1], 0]);
  });

  it("commits nothing once its signal is aborted", async () => {
    const controller = new AbortController();
    const to = memorySink({ guarantee: "atomic", check: ({ id }) => void (id === 9 && controller.abort()) });

    const job = copy({ from: memorySource(films(10)), to, signal: controller.signal });
    await expect(job).rejects.toMatchObject({ code: "aborted", written: 0 });
    expect(to.table.rows).toEqual([]);
  });

  it("refuses an unknown option, and a sink in place of a source", async () => {
    const [from, to] = [memorySource([]), memorySink()];

    await expect(copy({ from, to, checkpont: "x" } as never)).rejects.toThrow('Did you mean "checkpoint"?');
    await expect(copy({ from: to, to } as never)).rejects.toThrow('Option "from" must be a source');
  });
});

describe("rejects", () => {
  const rows = films(30).map((row) => (row.id === 3 || row.id === 12 ? { ...row, year: "unknown" } : row));
  const from = memorySource(rows, { schema: inferSchema(films(1)), batchRows: 10 });
  const check = ({ id }: { id?: unknown }) => (id === 14 ? "it is bad" : undefined);

  it("files bad rows from either end under their position in the source", async () => {
    const rejects = (await scratch())("new/rejects.jsonl");
    const result = await copy({ from, to: memorySink({ check }), filters: parseWhere("id != 11"), rejects });

    expect(result).toMatchObject({ written: 26, rejected: 3, rejects });
    expect(readLines(rejects)).toMatchObject([
      { vecferry_reject: 1, position: 4, column: "year", row: { id: 3, year: "unknown" } },
      { vecferry_reject: 1, position: 13, column: "year", reason: expect.stringContaining("unknown") },
      { vecferry_reject: 1, position: 15, reason: "it is bad", row: { id: 14, year: 1914 } },
    ]);
  });

  it("minds only the bad rows that come before the limit", async () => {
    expect(await copy({ from, to: memorySink(), limit: 3 })).toMatchObject({ written: 3 });
    await expect(copy({ from, to: memorySink(), limit: 4 })).rejects.toThrow("Row 4, column");
  });

  it("clears the rejects of an earlier job, but no other file", async () => {
    const path = await scratch();
    await copy({ from, to: memorySink(), rejects: path("old.jsonl") });
    await copy({ from: memorySource(films(3)), to: memorySink(), rejects: path("old.jsonl") });
    expect(readFileSync(path("old.jsonl"), "utf8")).toBe("");

    writeFileSync(path("data.jsonl"), '{"id": 1}\n');
    await expect(copy({ from, to: memorySink(), rejects: path("data.jsonl") })).rejects.toThrow("left alone");
    expect(readFileSync(path("data.jsonl"), "utf8")).toBe('{"id": 1}\n');
  });

  it("writes beside a rejects file that is being read", async () => {
    const path = await scratch();
    const mended = '{"vecferry_reject": 1, "row": {"id": 1}}\n';
    writeFileSync(path("bad.jsonl"), mended);

    const result = await copy({
      from: { ...from, name: path("bad.jsonl") },
      to: memorySink(),
      rejects: path("bad.jsonl"),
    });
    expect(result.rejects).toBe(path("bad.again.jsonl"));
    expect(readFileSync(path("bad.jsonl"), "utf8")).toBe(mended);
  });
});

describe("an engine", () => {
  const from = memorySource([...films(300), { id: 2n ** 60n, year: 1 }], { splits: 3 });

  it("runs splits from their JSON, and the commit stays here", async () => {
    const to = memorySink({ guarantee: "atomic" });
    const engine: Engine = {
      name: "Test",
      run({ splits, onProgress, ...work }) {
        const recipe = parseJson(stringifyJson(work.recipe as unknown as Value)) as unknown as Recipe;
        const elsewhere = { from, to: memorySink({ table: to.table }), recipe };
        return Promise.all(
          splits.map((split) =>
            runSplit({ ...elsewhere, split, onProgress: (each) => onProgress(split.id, each) }),
          ),
        );
      },
    };

    const filters = parseWhere(`id = ${2n ** 60n} OR id = 7`);
    expect(await copy({ from, to, engine, filters, columns: ["id"] })).toMatchObject({ written: 2 });
    expect(to.table.rows).toEqual([{ id: 7 }, { id: 2n ** 60n }]);
  });

  it("commits nothing if a split has no result, and refuses what needs one process", async () => {
    const to = memorySink({ guarantee: "atomic" });
    const engine: Engine = { name: "Test", run: async () => [{ written: 1 }] };

    await expect(copy({ from, to, engine })).rejects.toThrow("finished 1 of 3 splits");
    await expect(copy({ from, to, engine, limit: 1 })).rejects.toThrow("cannot run on Test");
    expect(to.table.schema).toBeUndefined();
  });
});

it.each(["rejects", "checkpoint"])("refuses a URL as the file of %s, which is always local", async (name) => {
  const job = { from: memorySource(films(2)), to: memorySink(), [name]: "s3://bucket/file" };
  await expect(copy(job)).rejects.toThrow(new RegExp(`${name}.*local file`));
});
