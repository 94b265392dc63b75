import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { fieldKind } from "@vecferry/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fileSource } from "../src/index.ts";
import { noticedOutcome, type Options, rowsOf, saved } from "./scratch.ts";

const open = { shape: "open" } as const;
const read = (value: unknown, options: Options = {}) =>
  rowsOf(saved("a.json", JSON.stringify(value)), options, open);

const VECTORS = [
  [0.5, 0.25],
  [0.125, 1.5],
];
const CHROMA = {
  ids: ["a", "b"],
  embeddings: VECTORS,
  documents: ['one, "]', null],
  uris: null,
  included: ["embeddings", "documents"],
  metadatas: [{ year: 1 }, null],
};
const ROWS = [
  { id: "a", embedding: VECTORS[0], document: 'one, "]', metadata: { year: 1 } },
  { id: "b", embedding: VECTORS[1], document: null, metadata: null },
];

describe("an object with a list for each column", () => {
  it.each<[string, string | Buffer]>([
    ["a.json", JSON.stringify(CHROMA)],
    ["a.json", `\ufeff${JSON.stringify(CHROMA, null, 2)}`],
    ["a.jsonl", `${JSON.stringify(CHROMA)}\n`],
    ["a.json.gz", gzipSync(JSON.stringify(CHROMA))],
    ["a.json", Buffer.from(`\ufeff${JSON.stringify(CHROMA)}`, "utf16le")],
  ])("is read as rows (%#)", async (name, content) => {
    expect(await noticedOutcome(saved(name, content), {}, open)).toMatchObject({ rows: ROWS, notices: [] });
  });

  it("is read from a pipe, past its first bytes", async () => {
    const documents = ["x".repeat(300_000), "y"];
    const stdin = Readable.from([JSON.stringify({ documents, ids: [1, 2] })]);
    expect(await rowsOf("-", { stdin })).toEqual(documents.map((document, at) => ({ document, id: at + 1 })));
  });

  it("may have named vectors, and lie inside another object", async () => {
    const batch = { ids: [1, 2], vectors: { text: VECTORS }, payloads: [{}, { a: 1 }] };
    await expect(read({ batch })).rejects.toThrow("json_path=batch and json_layout=columns");
    expect(await read({ batch }, { json_path: "batch", json_layout: "columns" })).toEqual([
      { id: 1, vector: { text: VECTORS[0] }, payload: {} },
      { id: 2, vector: { text: VECTORS[1] }, payload: { a: 1 } },
    ]);
  });

  it("may be one of many pages", async () => {
    const path = saved("a.jsonl", `${JSON.stringify(CHROMA)}\n`.repeat(2));
    await expect(rowsOf(path)).rejects.toThrow("json_layout=columns");
    expect(await rowsOf(path, { json_layout: "columns" }, open)).toEqual([...ROWS, ...ROWS]);
    expect(await rowsOf(path, { json_layout: "rows" }, open)).toEqual([CHROMA, CHROMA]);
  });

  it("names the members that it leaves out, and refuses lists of unequal length", async () => {
    const { notices } = await noticedOutcome(saved("a.json", JSON.stringify({ ...CHROMA, model: "m" })));
    expect(notices).toMatchObject([
      { code: "json_members_left_out", message: expect.stringContaining("model") },
    ]);
    await expect(read({ ...CHROMA, documents: ["x"] })).rejects.toThrow(
      '"ids" has 2 items and "documents" has 1',
    );
  });

  it("gives back any values", async () => {
    const rows = fc.array(fc.record({ id: fc.string(), a: fc.jsonValue({ maxDepth: 2 }) }), { maxLength: 4 });
    const property = fc.asyncProperty(rows, fc.nat(1), async (given, indent) => {
      const columns = { a: given.map(({ a }) => a), id: given.map(({ id }) => id) };
      const found = await rowsOf(saved("a.json", JSON.stringify(columns, null, indent)), {}, open);
      expect(
        JSON.parse(JSON.stringify(found, (_, value) => (typeof value === "bigint" ? Number(value) : value))),
      ).toEqual(JSON.parse(JSON.stringify(given)));
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

it("reads rows that lie under their ids", async () => {
  const fetched = {
    vectors: { a: { id: "a", values: VECTORS[0] }, b: { values: VECTORS[1] } },
    namespace: "",
  };
  expect(await read(fetched, { json_path: "vectors", json_layout: "keyed" })).toEqual([
    { id: "a", values: VECTORS[0] },
    { id: "b", values: VECTORS[1] },
  ]);
  expect(await read({ a: VECTORS[0], b: { id: 7 }, c: 1 }, { json_layout: "keyed" })).toEqual([
    { id: "a", vector: VECTORS[0] },
    { key: "b", id: 7 },
    { id: "c", value: 1 },
  ]);
});

const hit = (id: number) => ({ id, embedding: VECTORS[0] });

it.each<[string, object]>([
  ["json_path=hits.hits", { took: 1, hits: { total: { value: 2 }, hits: [hit(1), hit(2)] } }],
  ["json_path=matches", { matches: [hit(1)], namespace: "" }],
  ["json_path=data", { id: "embd-1", object: "list", data: [hit(1), hit(2)] }],
  ["json_path=points", { points: [], next: null }],
  ["json_path=vectors and json_layout=keyed", { vectors: { a: hit(1) }, namespace: "" }],
  ["json_layout=keyed", { a: VECTORS[0], b: [1, 2, 3] }],
  ["json_layout=keyed", { a: hit(1), b: { ...hit(2), text: "x" } }],
  ["json_layout=columns", { embeddings: VECTORS, documents: ["a", "b"] }],
  ["json_layout=columns", { embeddings: VECTORS }],
  ["json_layout=columns", { id: "answer-1", texts: ["a", "b"], embeddings: VECTORS }],
  ["json_layout=columns", { ids: [["a", "b"]], distances: [[0.1, 0.2]] }],
  ['orient="records"', { columns: ["a"], index: [0], data: [[1]] }],
])("refuses a table in one object, and suggests %s (%#)", async (advice, table) => {
  await expect(read(table)).rejects.toThrow(advice);
  expect(await read(table, { json_layout: "rows" })).toEqual([table]);
});

it("sees a list whose items are not indented", async () => {
  const path = saved("a.json", '{"points":[\n{"id":1},\n{"id":2}\n]}');
  await expect(rowsOf(path)).rejects.toThrow("json_path=points");
});

it.each([
  { id: 1, vector: VECTORS, tokens: ["a", "b"] },
  { vector: { text: VECTORS[0], image: VECTORS[1] }, payload: { tags: ["a", "b"] } },
  { title: "a", embedding: VECTORS[0], authors: [{ name: "x" }, { name: "y" }] },
  { title: "a", tags: ["x", "y"], size: { width: 1 } },
])("reads a single row as a row (%#)", async (row) => {
  expect(await read(row)).toEqual([row]);
});

it("keeps the payload of points from the Python client as JSON", async () => {
  const point = (payload: object) =>
    JSON.stringify({ id: 1, payload, vector: [0.5], shard_key: null, order_value: null });
  const path = saved("a.jsonl", `${point({ a: 1 })}\n${point({ b: null })}\n`);
  const { schema } = await fileSource({ path }).plan({ shape: "lossless" });
  expect(fieldKind(schema.fields[1])).toBe("json");
});
