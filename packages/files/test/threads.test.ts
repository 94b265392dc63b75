// A worker thread runs a built script, so this test reads through the built package.
import { createRequire } from "node:module";
import { Readable } from "node:stream";
import { expect, it } from "vitest";
import { saved } from "./scratch.ts";

const load = createRequire(import.meta.url);
const { fileSource, readFile } = load("../dist/index.cjs");
const { scan } = load("@vecferry/core");

const [ROWS, BAD_ROW] = [4000, 3901];
const vectorOf = (id: number) => Array.from({ length: 256 }, (_, at) => (id * 256 + at + 0.5) / 2 ** 22);

it.each([
  ["rows.jsonl", [], (id: number) => `{"id":${id},"v":[${vectorOf(id)}]}`],
  ["rows.csv", ["id,v"], (id: number) => `${id},"[${vectorOf(id)}]"`],
])("keeps the order of rows and the place of a reject when threads read %s", async (name, header, lineOf) => {
  const ids = Array.from({ length: ROWS }, (_, index) => index + 1);
  const lines = ids.map((id) => (id === BAD_ROW ? `${lineOf(id)},x` : lineOf(id)));
  const path = saved(name, `${[...header, ...lines].join("\n")}\n`);

  let threads = 0;
  const countThread = () => threads++;
  process.on("worker", countThread);

  const [read, rejects] = [[], []];
  for await (const { id, v } of readFile(path, { threads: 2, on_reject: (reject) => rejects.push(reject) })) {
    read.push(String(v) === String(vectorOf(id)) ? id : -id);
  }
  process.off("worker", countThread);

  expect(threads).toBeGreaterThanOrEqual(2);
  expect(read).toEqual(ids.filter((id) => id !== BAD_ROW));
  expect(rejects).toMatchObject([{ row: BAD_ROW, location: `${path} line ${BAD_ROW + header.length}` }]);
});

it("starts no thread for a pipe, where reading ahead would hold rows back", async () => {
  const lines = Array.from({ length: ROWS }, (_, id) => `{"id":${id},"v":[${vectorOf(id)}]}\n`);
  const source = fileSource({ path: "-", stdin: Readable.from(lines), threads: 2 });

  let threads = 0;
  const countThread = () => threads++;
  process.on("worker", countThread);

  let rows = 0;
  for await (const { numRows } of scan(source, { shape: "open" })) rows += numRows;
  process.off("worker", countThread);
  expect({ rows, threads }).toEqual({ rows: ROWS, threads: 0 });
});
