import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { Writable } from "node:stream";
import { buildBatch, inferSchema } from "@vecferry/core";
import { IntervalYearMonth, makeData, makeVector, Table, TimeSecond } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { fileSink, writeFile } from "../src/index.ts";
import { rowsOf, saved, scratch } from "./scratch.ts";

const ROWS = [{ id: 1 }, { id: 2 }];
const SCHEMA = inferSchema(ROWS);

async function* failingRows() {
  for (let id = 0; id < 10_000; id++) yield { id };
  throw new Error("the source broke");
}

it.each(["a.parquet", "a.jsonl.gz", "parts/"])("a failed job leaves nothing of %s", async (name) => {
  const path = scratch(name);
  await expect(writeFile(path, failingRows(), { sample_rows: 1 })).rejects.toThrow("the source broke");
  expect(readdirSync(dirname(path))).toEqual([]);
});

describe.runIf(existsSync("/dev/full"))("a full disk", () => {
  it.each([{ format: "parquet" }, { format: "jsonl" }, { format: "csv", compression: "gzip" }])(
    "is named, and ends the job: %o",
    async (options) => {
      const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, noise: Math.sin(id) }));
      await expect(writeFile("/dev/full", rows, options)).rejects.toThrow(
        "Cannot write /dev/full: the disk is full",
      );
    },
  );
});

it("standard output is written as fast as it is read, and left open", async () => {
  const chunks: Buffer[] = [];
  const stdout = new Writable({
    write(chunk, _, done) {
      expect(stdout.writableLength).toBe(chunk.length);
      chunks.push(chunk);
      setImmediate(done);
    },
  });

  await writeFile("-", Array(9000).fill({ id: 1 }), { stdout });
  expect(Buffer.concat(chunks).toString()).toBe('{"id":1}\n'.repeat(9000));
  expect(stdout.writableEnded).toBe(false);
});

describe("one file", () => {
  it("is overwritten through its link, and stays as private as it was", async () => {
    const path = saved("a.jsonl", "old");
    const link = scratch("link.jsonl");
    chmodSync(path, 0o600);
    symlinkSync(path, link);

    await writeFile(link, ROWS, { mode: "overwrite" });
    expect(await rowsOf(path)).toEqual(ROWS);
    expect([lstatSync(link).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([true, 0o600]);
  });

  it("does not replace a file that appeared while the job ran", async () => {
    const path = scratch("a.csv");
    const sink = fileSink({ path });
    const job = await sink.begin(SCHEMA, "append");
    writeFileSync(path, "theirs");

    await expect(sink.commit(job, [])).rejects.toMatchObject({ code: "already_exists" });
    await sink.abort(job);
    expect([readFileSync(path, "utf8"), readdirSync(dirname(path))]).toEqual(["theirs", ["a.csv"]]);
  });

  it("is not committed with the rows of a task that gave up", async () => {
    const sink = fileSink({ path: scratch("a.jsonl") });
    const job = await sink.begin(SCHEMA);
    const task = await sink.open(job, { id: "0" });
    await task.write(buildBatch(SCHEMA, ROWS));
    await task.abort();

    await expect(sink.commit(job, [])).rejects.toThrow("stopped part way");
    await sink.abort(job);
  });

  it("clears away what a killed job left", async () => {
    const leftover = saved(".a.csv.vecferry-99999999-0.tmp", "id\n");
    await writeFile(join(dirname(leftover), "a.csv"), ROWS);
    expect(readdirSync(dirname(leftover))).toEqual(["a.csv"]);
  });

  it("needs a format", async () => {
    await expect(writeFile(scratch("a.xlsx"), ROWS)).rejects.toThrow("its name tells no format");
  });
});

describe("a folder", () => {
  it("keeps the finished parts of a job that goes on in another sink", async () => {
    const path = scratch("parts/");
    const job = await fileSink({ path }).begin(SCHEMA);

    for (const [id, row] of ROWS.entries()) {
      const task = await fileSink({ path }).open(job, { id: `in/${id}.csv` });
      await task.write(buildBatch(SCHEMA, [row]));
      await task.commit();
    }
    await fileSink({ path }).commit(job, []);

    expect(await rowsOf(path)).toEqual(ROWS);
    expect(readdirSync(path).sort()).toEqual([
      "_SUCCESS",
      ...ROWS.map(() => expect.stringMatching(/^part-.*\.parquet$/)),
    ]);
  });

  it("is not overwritten while it holds anything but parts", async () => {
    const thesis = saved("thesis.csv", "id\n1\n");
    await expect(writeFile(dirname(thesis), ROWS, { mode: "overwrite" })).rejects.toThrow(
      "also holds thesis.csv",
    );
    await expect(writeFile(dirname(thesis), ROWS, { mode: "append" })).rejects.toThrow(
      "which is not parquet",
    );
    expect(readdirSync(dirname(thesis))).toEqual(["thesis.csv"]);
  });
});

it("rejects a row that Parquet cannot store, and says which columns become text", async () => {
  const path = scratch("a.parquet");
  const at = makeVector(makeData({ type: new TimeSecond(), data: Int32Array.of(1, 86_400, 2) }));
  const span = makeVector(makeData({ type: new IntervalYearMonth(), data: Int32Array.of(1, 2, 3) }));
  const rejects: unknown[] = [];

  const result = await writeFile(path, new Table({ at, span }), {
    on_reject: (reject) => rejects.push(reject),
  });
  expect(result).toMatchObject({ written: 2, notices: [{ code: "column_stored_as_text" }] });
  expect(rejects).toMatchObject([{ row: 2, column: "at", reason: expect.stringMatching(/^86400 seconds/) }]);
  expect((await rowsOf(path)).map((row) => row.at)).toEqual(["00:00:01", "00:00:02"]);
});

it("counts the apostrophes that it puts before formulas", async () => {
  const { notices } = await writeFile(scratch("a.csv"), [{ text: "=1" }, { text: "a" }, { text: "@b" }]);
  expect(notices).toMatchObject([{ code: "formula_guard_added", count: 2 }]);
});
