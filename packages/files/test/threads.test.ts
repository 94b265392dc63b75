// A worker thread runs a built script, so this test reads through the built package.
import { createRequire } from "node:module";
import { expect, it } from "vitest";
import { saved } from "./scratch.ts";

const { readFile } = createRequire(import.meta.url)("../dist/index.cjs");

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
