import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readRows, stringifyJson } from "@vecferry/core";
import { describe, expect, it } from "vitest";
import { fileSource, writeFile } from "../src/index.ts";
import { fixture, outcomeOf, rowsOf, saved, scratch, sparkSchema } from "./scratch.ts";

const VECTORS = [
  [0.5, -1.25],
  [3, 0.125],
  [0, 2],
];
const npy = (name: string) => fixture(`layouts/${name}.npy`);
const withVectors = (rows: object[]) =>
  rows.map((row, at) => ({ ...row, vector: Float32Array.from(VECTORS[at]) }));

/** An array in which each number of a row is that row's position. */
function positions(rows: number, dimensions: number, fortran = false): Buffer {
  const header = `{'descr': '<f4', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${rows}, ${dimensions}), }\n`;
  const numbers = new Float32Array(rows * dimensions);
  for (let at = 0; at < numbers.length; at++) numbers[at] = fortran ? at % rows : Math.floor(at / dimensions);
  const start = Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`, "latin1");
  return Buffer.concat([start, Buffer.from(numbers.buffer)]);
}

it.each(["f2", "f4", "f8", "f2-big", "f8-big"])("reads %s in either order", async (name) => {
  const expected = VECTORS.map((vector) => ({
    vector: (name.startsWith("f8") ? Float64Array : Float32Array).from(vector),
  }));
  expect(await rowsOf(npy(name))).toEqual(expected);
  expect(await rowsOf(npy(`${name}-fortran`), { partitions: 2 })).toEqual(expected);
});

it("reads three axes as multivectors", async () => {
  expect((await rowsOf(npy("multivectors-fortran")))[1]).toEqual({
    vector: [
      [6, 7, 8],
      [9, 10, 11],
    ],
  });
});

it("numbers the rows over all files, and counts them", async () => {
  const path = fixture("layouts/f4*.npy");
  const rows = await rowsOf(path, { row_numbers: "id", vectors_as: "embedding" });
  expect(rows.map(({ id, embedding }) => [id, embedding[0]])).toEqual(
    [0.5, 3, 0, 0.5, 3, 0].map((first, id) => [id, first]),
  );
  expect(await fileSource({ path }).count()).toBe(6);
});

it("refuses pickles, and files that are cut or go on", async () => {
  const bytes = readFileSync(npy("f4"));
  await expect(rowsOf(npy("objects"))).rejects.toThrow("pickled");
  await expect(rowsOf(saved("a.npy", Buffer.concat([bytes, bytes])))).rejects.toThrow("several arrays");
  for (const length of [0, 4, 11, 60, bytes.length - 1]) {
    await expect(rowsOf(saved("a.npy", bytes.subarray(0, length)))).rejects.toThrow("cut short");
  }
});

describe("vectors beside a file of rows", () => {
  const ids = [{ id: 7 }, { id: 8 }, { id: 9 }];
  const vectors = npy("f4");

  it.each(["csv", "jsonl", "parquet", "arrows"])("are paired with the rows of %s", async (format) => {
    const path = scratch(`rows.${format}`);
    await writeFile(path, ids);
    for (const shape of ["open", "typed"] as const) {
      expect(await rowsOf(path, { vectors, partitions: 2 }, { shape })).toEqual(withVectors(ids));
    }
    expect(await rowsOf(path, { vectors, schema: sparkSchema({ id: "long" }) })).toEqual(withVectors(ids));
    expect(await rowsOf(path, { vectors }, { filters: [{ op: "=", column: "id", value: 9 }] })).toEqual([
      withVectors(ids)[2],
    ]);
  });

  it("may be cut into files at other rows than the rows are", async () => {
    const folder = scratch();
    writeFileSync(join(folder, "a.csv"), "id\n7\n8\n");
    writeFileSync(join(folder, "b.csv"), "id\n9\n7\n8\n9\n");
    expect(await rowsOf(folder, { vectors: fixture("layouts/f4*.npy") })).toEqual([
      ...withVectors(ids),
      ...withVectors(ids),
    ]);
  });

  it("are refused before any row if the counts differ or the name is taken", async () => {
    const plan = (name: string, text: string) =>
      fileSource({ path: saved(name, text), vectors }).plan({ shape: "open" });
    await expect(plan("a.csv", "id\n1\n2\n")).rejects.toThrow(/has 2 rows and .*f4.npy has 3 vectors/);
    await expect(plan("a.jsonl", "{}\n".repeat(4))).rejects.toThrow("has 4 rows");
    await expect(plan("a.jsonl", '{}\n{}\n{"vector":1}\n')).rejects.toThrow("vectors_as");
    await expect(plan("a.csv", "vector\n1\n2\n3\n")).rejects.toThrow("vectors_as");
  });

  it("stay with their rows past a bad one, which keeps its own", async () => {
    const { rows, rejects } = await outcomeOf(saved("a.csv", "id,n\n7,0\n8\n9,0\n"), { vectors });
    expect(rows.map(({ id, vector }) => [id, vector[1]])).toEqual([
      [7, -1.25],
      [9, 2],
    ]);

    const mended = stringifyJson({ vecferry_reject: 1, row: "8,0", layout: rejects[0].layout });
    expect(await rowsOf(saved("rejects.jsonl", mended))).toEqual([
      { id: 8, n: 0, vector: Float64Array.of(3, 0.125) },
    ]);
  });

  it.each([false, true])(
    "stay with their rows over many batches and from any cursor (Fortran: %s)",
    async (fortran) => {
      const lines = Array.from({ length: 4200 }, (_, id) => (id % 1000 === 999 ? "bad" : `{"id":${id}}`));
      const source = fileSource({
        path: saved("a.jsonl", lines.join("\n")),
        vectors: saved("v.npy", positions(4200, 300, fortran)),
      });
      const [split] = (await source.plan({ shape: "open" })).splits;

      const readFrom = async (cursor?: unknown) => {
        const [pairs, cursors] = [[], []];
        const onCursor = (next) => cursors.push(next);
        for await (const batch of source.read(split, { cursor, onCursor, onReject: () => {} })) {
          pairs.push(...readRows(batch).map(({ id, vector }) => id === vector[299]));
        }
        return { pairs, cursors };
      };

      const { pairs, cursors } = await readFrom();
      expect(pairs).toEqual(Array(4196).fill(true));
      expect((await readFrom(cursors[0])).pairs).toEqual(Array(100).fill(true));
    },
  );
});
