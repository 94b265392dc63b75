import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { float } from "@vecferry/core";
import { describe, expect, it } from "vitest";
import { fileSource, writeFile } from "../src/index.ts";
import { outcomeOf, rowsOf, saved, scratch } from "./scratch.ts";

const ROWS = Array.from({ length: 300 }, (_, id) => ({ id, title: `film ${id}` }));

async function bytesOf(format: string): Promise<Buffer> {
  const path = scratch(`rows.${format}`);
  await writeFile(path, ROWS);
  return readFileSync(path);
}

function folderOf(files: Record<string, string>): string {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

describe("standard input", () => {
  it.each(["parquet", "arrow", "arrows", "jsonl", "json.gz", "csv", "tsv.gz"])(
    "is recognised as %s",
    async (format) => {
      const bytes = await bytesOf(format);
      const stdin = Readable.from([bytes.subarray(0, 1), bytes.subarray(1)]);
      expect(await rowsOf("-", { stdin })).toEqual(ROWS);
    },
  );

  it("is let go when the job is aborted while it waits", async () => {
    const stdin = new PassThrough();
    const controller = new AbortController();
    const reading = rowsOf("-", { stdin }, { signal: controller.signal });
    setImmediate(() => controller.abort());

    await expect(reading).rejects.toMatchObject({ code: "aborted" });
    expect(stdin.destroyed).toBe(true);
  });

  it("fails with its stream", async () => {
    async function* failing() {
      yield gzipSync('{"id":1}\n').subarray(0, 12);
      throw new Error("the producer broke");
    }
    await expect(rowsOf("-", { stdin: failing() })).rejects.toThrow("the producer broke");
  });
});

it.each(["parquet", "arrow", "arrows", "json", "jsonl.gz", "csv.gz", "arrows.gz"])(
  "a cut %s file is an error wherever it is cut",
  async (format) => {
    const bytes = await bytesOf(format);
    for (const length of [2, 9, 30, bytes.length >> 1, bytes.length - 8, bytes.length - 2]) {
      const path = saved(`cut.${format}`, bytes.subarray(0, length));
      await expect(rowsOf(path), `at ${length}`).rejects.toMatchObject({
        code: "corrupt_input",
        message: expect.stringContaining(path),
      });
    }
  },
);

it("says what a file is when it cannot be read", async () => {
  await expect(rowsOf(saved("a.csv", "PK\x03\x04..."))).rejects.toThrow("save the sheet as CSV");
  await expect(rowsOf(saved("a.parquet", "version https://git-lfs.github.com/spec/v1"))).rejects.toThrow(
    "git lfs pull",
  );
  await expect(rowsOf(saved("a.parquet", ""))).rejects.toThrow("no Parquet footer");
});

describe("a folder or a glob", () => {
  it("gives its files in natural order, without markers, and types them together", async () => {
    const folder = folderOf({
      "part-10.csv": "code,extra\n007,x\n",
      "part-9.csv": "code\n7\n",
      "part-3.csv": "",
      _SUCCESS: "",
      ".part-9.csv.crc": "crc",
      "_temporary/0/part-1.csv": "code\n1\n",
      "README.md": "# Films",
    });
    const expected = [
      { code: "7", extra: null },
      { code: "007", extra: "x" },
    ];

    expect(await outcomeOf(folder)).toEqual({
      rows: expected,
      rejects: [],
      warnings: [expect.stringContaining("README.md")],
    });
    expect(await rowsOf(join(folder, "**/*.csv"))).toEqual(expected);
  });

  it("merges the schemas of Parquet files", async () => {
    const folder = scratch();
    await writeFile(join(folder, "a.parquet"), [{ n: 1 }]);
    await writeFile(join(folder, "b.parquet"), [{ n: 2.5, title: "b" }]);

    expect(await rowsOf(folder)).toEqual([
      { n: float(1), title: null },
      { n: 2.5, title: "b" },
    ]);
  });

  it("adds folder columns to open rows", async () => {
    const folder = folderOf({
      "year=1/a.json": '{"id":1}',
      "year=__HIVE_DEFAULT_PARTITION__/a.json": '{"id":2}',
    });
    const rows = await rowsOf(folder, {}, { shape: "open" });
    expect(rows).toHaveLength(2);
    expect(rows).toEqual(
      expect.arrayContaining([
        { id: 1, year: 1 },
        { id: 2, year: null },
      ]),
    );
  });

  it("takes folder columns from below the start of a glob, and types them by a schema", async () => {
    const folder = folderOf({ "day=1/seen=true/a.jsonl": '{"id":1}' });
    const fields = [
      { name: "id", type: "long" },
      { name: "seen", type: "boolean" },
    ];
    const schema = JSON.stringify({ type: "struct", fields });

    expect(await rowsOf(join(folder, "day=1/*/*.jsonl"))).toEqual([{ id: 1, seen: "true" }]);
    expect(await rowsOf(folder, { schema })).toEqual([{ id: 1, seen: true }]);
  });

  it("is a plain name when a file has it", async () => {
    expect(await rowsOf(saved("a[1].csv", "id\n1\n"))).toEqual([{ id: 1 }]);
  });

  it.each([
    [{ _SUCCESS: "" }, "holds no data files"],
    [{ "a.csv": "id\n1\n", "b.jsonl": '{"id":1}' }, "choose one kind with a glob"],
    [{ "a.csv": "id\n1\n", "_delta_log/0.json": "{}" }, "Delta"],
    [{ "a.csv": "id\n1\n", "_committing-1/b.csv": "id\n2\n" }, "stopped while committing"],
  ])("is refused: %o", async (files, message) => {
    await expect(rowsOf(folderOf(files))).rejects.toThrow(message);
  });
});

it("refuses a file that has changed since it was planned", async () => {
  const path = saved("a.jsonl", '{"id":1}\n');
  const source = fileSource({ path });
  const { splits } = await source.plan();
  appendFileSync(path, '{"id":2}\n');

  for (const split of splits) {
    await expect(source.read(split)[Symbol.asyncIterator]().next()).rejects.toMatchObject({
      code: "mismatch",
    });
  }
  expect(splits).toHaveLength(1);
});
