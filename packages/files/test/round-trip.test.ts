import { readFileSync } from "node:fs";
import { absentWhenNull, buildBatch, float, listOf, readRows, textField, writeJob } from "@vecferry/core";
import * as arrow from "apache-arrow";
import { Field, Schema } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { TYPE_SAMPLES } from "../../core/test/type-samples.ts";
import { streamBytes } from "../src/arrow/framing.ts";
import { fileSink, fileSource, readFile, writeFile } from "../src/index.ts";
import { fixture, rowsOf, saved, scratch } from "./scratch.ts";

const floats = listOf(new arrow.Float32());
const POINT_SCHEMA = new Schema(
  [
    textField("id", "point_id"),
    new Field(
      "vector",
      new arrow.Struct(["", "image"].map((name) => absentWhenNull(new Field(name, floats)))),
    ),
    textField("payload", "json"),
  ],
  new Map([["vecferry:qdrant:collection", '{"vectors":{"size":2,"distance":"Dot"}}']]),
);
const POINTS = [
  {
    id: 18446744073709551615n,
    vector: { "": Float32Array.of(0.5, 1) },
    payload: { year: float(2001), note: null },
  },
  {
    id: "5c56c793-69f3-4fbf-87e6-c4bf54c28c26",
    vector: { image: Float32Array.of(2, -3) },
    payload: { year: "?" },
  },
];

async function expectPoints(path: string) {
  expect(await rowsOf(path)).toEqual(POINTS);
  expect((await fileSource({ path }).schema()).metadata).toEqual(POINT_SCHEMA.metadata);
}

describe.each(["parquet", "arrow"])("an export to %s", (format) => {
  it("keeps every type's values", async () => {
    for (const { name, field, values } of TYPE_SAMPLES) {
      const batch = buildBatch(
        new Schema([field]),
        values.map((value) => ({ value })),
      );
      const path = scratch(`types.${format}`);
      await writeFile(path, batch);
      expect(await rowsOf(path), name).toEqual(readRows(batch));
    }
  });

  it("keeps points and the collection's config", async () => {
    const path = scratch(`points.${format}`);
    await writeFile(path, POINTS, { schema: POINT_SCHEMA });
    await expectPoints(path);
  });

  it('keeps lists that are always empty, and the key ""', async () => {
    const path = scratch(`empty.${format}`);
    const rows = [{ tags: [], nested: [{ "": null }] }];
    await writeFile(path, rows);
    expect(await rowsOf(path)).toEqual(rows);
  });

  it("of version 1 still opens", () => expectPoints(fixture(`export-v1.${format}`)));

  it("takes batches that each have a dictionary of their own", async () => {
    const path = scratch(`words.${format}`);
    await writeFile(path, [
      arrow.tableFromArrays({ word: ["a", "b"] }),
      arrow.tableFromArrays({ word: ["c"] }),
    ]);
    expect(await rowsOf(path)).toEqual([{ word: "a" }, { word: "b" }, { word: "c" }]);
  });
});

it("refuses an export of a newer version", async () => {
  const path = saved(
    "new.arrows",
    await streamBytes(new Schema([], new Map([["vecferry:export", "2"]])), []),
  );
  await expect(rowsOf(path)).rejects.toThrow(/export format 2.*upgrade/);
});

it("writes an Arrow file that apache-arrow opens by its footer", async () => {
  const path = scratch("rows.arrow");
  await writeFile(path, [{ n: "a" }, { n: "b" }]);
  expect(arrow.tableFromIPC(readFileSync(path)).batches.flatMap(readRows)).toEqual([{ n: "a" }, { n: "b" }]);
});

describe.each(["parquet", "arrow", "arrows", "jsonl", "json", "csv", "tsv.gz"])("%s", (format) => {
  it("holds no rows, with a schema or without", async () => {
    for (const schema of [POINT_SCHEMA, undefined]) {
      const path = scratch(`empty.${format}`);
      expect(await writeFile(path, [], { schema })).toMatchObject({ read: 0, written: 0 });
      expect(await rowsOf(path)).toEqual([]);
    }
  });

  it("takes a stream of objects and gives them back", async () => {
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, title: `#${id}`, rating: id + 0.5 }));
    const path = scratch(`rows.${format}`);
    await writeFile(path, rows.values(), { sample_rows: 10 });

    const read = [];
    for await (const row of readFile(path, { filters: [{ op: ">", column: "id", value: 4997 }] }))
      read.push(row);
    expect(read).toEqual(rows.slice(-2));
  });
});

it.each(["jsonl", "csv"])("tells verify what %s makes of every type", async (format) => {
  for (const { name, field, values } of TYPE_SAMPLES) {
    const batch = buildBatch(
      new Schema([field]),
      values.map((value) => ({ value })),
    );
    const path = scratch(`types.${format}`);
    const sink = fileSink({ path });
    const refused: number[] = [];
    await writeJob(sink, batch.schema, [batch], { onReject: ({ row }) => refused.push(row - 1) });

    const rules = await sink.expectation?.(batch.schema);
    const given = readRows(batch).filter((_, index) => !refused.includes(index));
    const stored = await rowsOf(path, {}, { shape: "open" });
    expect(stored, name).toHaveLength(given.length);

    for (const [index, row] of given.entries()) {
      const [expected, actual] = [rules?.expected(row) ?? {}, rules?.actual(stored[index] ?? {}) ?? {}];
      expect(rules?.difference(expected, actual), name).toBeUndefined();
      expect(rules?.key(actual), name).toBe(rules?.key(expected));
      expect(rules?.difference(expected, { value: "changed" }), name).toBeDefined();
    }
  }
});

it("refuses a streamed row that does not fit the sample, and leaves no file", async () => {
  const path = scratch("late.parquet");
  const writing = writeFile(path, [{ n: 1 }, { n: "two" }].values(), { sample_rows: 1 });

  await expect(writing).rejects.toThrow(/Row 2, column "n"/);
  await expect(rowsOf(path)).rejects.toMatchObject({ code: "not_found" });
});
