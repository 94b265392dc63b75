import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { float } from "@vecferry/core";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { Schema as FlatSchema } from "apache-arrow/fb/schema";
import { describe, expect, it, vi } from "vitest";
import { fileSource, writeFile } from "../src/index.ts";
import { fixture, noticedOutcome, rowsOf, saved, scratch } from "./scratch.ts";

const layout = (name: string) => fixture(`layouts/${name}`);
const titled = (key: string, ids: number[]) => ids.map((id, at) => ({ [key]: id, title: "abc"[at] }));

describe("a pandas index of evenly spaced integers", () => {
  it.each(["range-index.parquet", "range-index.feather"])("is a column of %s", async (name) => {
    const rows = titled("doc_id", [101, 103, 105]);
    expect(await rowsOf(layout(name), { partitions: 3 })).toEqual(rows);
    expect(await rowsOf(layout(name), {}, { columns: ["doc_id"] })).toEqual(
      rows.map(({ doc_id }) => ({ doc_id })),
    );
    expect(await rowsOf(layout(name), {}, { filters: [{ op: "=", column: "title", value: "c" }] })).toEqual([
      rows[2],
    ]);
    expect(await fileSource({ path: layout(name) }).count()).toBe(3);
  });

  it("has pyarrow's name if it has none", async () => {
    expect(await rowsOf(layout("range-unnamed.parquet"))).toEqual(titled("__index_level_0__", [9, 8, 7]));
  });

  it("is a notice if it was made for other rows", async () => {
    expect(await noticedOutcome(layout("range-stale.parquet"))).toMatchObject({
      rows: [{ title: "b" }, { title: "c" }],
      codes: ["pandas_index_lost"],
    });
  });
});

it.each(["variant.parquet", "variant-shredded.parquet"])("reads the values of %s", async (name) => {
  expect((await rowsOf(layout(name))).map(({ meta }) => meta)).toEqual([
    { lang: "en", n: 1, tags: ["a", null], price: 12.5 },
    { n: "two", extra: { big: 9007199254740993n, whole: float(2) } },
    "note",
    [
      ...[
        "2024-03-05",
        "2024-03-05T10:20:30.123456",
        "10:20:30",
        "6ba7b810-9dad-11d1-80b4-00c04fd430c8",
        "YWI=",
      ],
      ...[true, 0.5, "0.12345678901234567890123", -7, "é".repeat(40)],
    ],
  ]);
});

describe("a file that cannot be read is refused by what it is", () => {
  it.each([
    ["titles.orc", "an ORC file"],
    ["footer.encrypted", "encrypted Parquet"],
    ["columns.encrypted", "encrypted Parquet"],
  ])("%s", async (name, kind) => {
    await expect(rowsOf(layout(name))).rejects.toThrow(kind);
    await expect(rowsOf(saved("a.parquet", readFileSync(layout(name))))).rejects.toThrow(kind);
  });

  it.each(["file", "stream"] as const)("a big-endian Arrow %s", async (kind) => {
    const { addEndianness } = FlatSchema;
    const spy = vi
      .spyOn(FlatSchema, "addEndianness")
      .mockImplementation((builder) => addEndianness(builder, 1));
    const bytes = tableToIPC(tableFromArrays({ id: Int32Array.of(1) }), kind);
    spy.mockRestore();
    await expect(rowsOf(saved("a.arrow", bytes))).rejects.toThrow("big-endian");
  });

  it("other binary data, and an Iceberg table", async () => {
    const bytes = Buffer.from(Float32Array.from({ length: 400 }, (_, at) => Math.sin(at)).buffer);
    await expect(rowsOf(saved("vectors.fbin", bytes))).rejects.toThrow("not text, nor any format");

    const table = scratch();
    mkdirSync(join(table, "metadata"));
    writeFileSync(join(table, "metadata", "v1.metadata.json"), "{}");
    await expect(rowsOf(table)).rejects.toThrow("Iceberg");
  });

  it("but not text that starts with the same letters", async () => {
    expect(await rowsOf(saved("a.csv", "ORCID,PARENT\nx,y\n"))).toEqual([{ ORCID: "x", PARENT: "y" }]);
    expect(await rowsOf(saved("a.csv", "PARENT\ny\n"))).toEqual([{ PARENT: "y" }]);
  });
});

describe("a folder of Hugging Face's save_to_disk", () => {
  it("gives its shards, without its descriptions and caches", async () => {
    const folder = scratch();
    cpSync(layout("dataset"), folder, { recursive: true });
    cpSync(join(folder, "data-00000-of-00002.arrow"), join(folder, "cache-1a2b.arrow"));
    expect(await noticedOutcome(folder)).toMatchObject({ rows: titled("id", [1, 2, 3]), notices: [] });
  });

  it("names its splits if it has several", async () => {
    await expect(rowsOf(layout("dataset-splits"))).rejects.toThrow("the splits train, test");
    expect(await rowsOf(layout("dataset-splits/test"))).toEqual(titled("id", [1]));

    const single = scratch();
    cpSync(layout("dataset-splits"), single, { recursive: true });
    writeFileSync(join(single, "dataset_dict.json"), '{"splits": ["train"]}');
    expect(await rowsOf(single)).toEqual(titled("id", [1, 2, 3]));
  });
});

describe("zstd around text", () => {
  const bytes = readFileSync(layout("checksummed.jsonl.zst"));
  const rows = Array.from({ length: 300 }, (_, id) => ({ id }));

  it("is read from a file or a pipe, in any number of frames", async () => {
    const skippable = Buffer.from("502a4d1802000000abcd", "hex");
    expect(await rowsOf(saved("a.jsonl.zst", Buffer.concat([skippable, bytes, bytes])))).toEqual([
      ...rows,
      ...rows,
    ]);
    expect(await rowsOf("-", { stdin: Readable.from([bytes.subarray(0, 1), bytes.subarray(1)]) })).toEqual(
      rows,
    );
  });

  it("is an error if it is cut or changed", async () => {
    for (const at of [4, 9, 30, bytes.length >> 1, bytes.length - 4, bytes.length - 1]) {
      const changed = Buffer.from(bytes);
      changed[at] ^= 4;
      for (const content of [bytes.subarray(0, at), changed]) {
        await expect(rowsOf(saved("a.jsonl.zst", content)), `at ${at}`).rejects.toThrow(
          "zstd data is cut short or damaged",
        );
      }
    }
  });

  it.each(["a.csv.zst", "a.json.zst"])("is written to %s, by several jobs at once", async (name) => {
    const long = Array.from({ length: 40 }, (_, id) => ({ id, text: `film ${id}`.repeat(2000) }));
    const paths = [scratch(name), scratch(name)];
    await Promise.all(paths.map((path) => writeFile(path, long)));

    expect(readFileSync(paths[0]).toString("hex", 0, 4)).toBe("28b52ffd");
    expect(await Promise.all(paths.map((path) => rowsOf(path)))).toEqual([long, long]);
  });
});

it("keeps a row's own value under the name of a folder column", async () => {
  const folder = scratch();
  mkdirSync(join(folder, "year=2024"));
  writeFileSync(join(folder, "year=2024", "a.jsonl"), '{"id":1,"year":1999}\n{"id":2}\n');
  expect((await rowsOf(folder, {}, { shape: "open" })).map(({ year }) => year)).toEqual([1999, 2024]);
});
