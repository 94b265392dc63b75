import { Readable } from "node:stream";
import { fieldKind, float, LIMITS } from "@vecferry/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fileSource } from "../src/index.ts";
import { DocumentScanner } from "../src/json/document-scanner.ts";
import { RecordCutter } from "../src/text/cut-records.ts";
import { outcomeOf, rowsOf, saved } from "./scratch.ts";

const open = { shape: "open" } as const;
const TWO = [{ id: 1, title: "é]}" }, { id: 2 }];
const [FIRST, SECOND] = TWO.map((row) => JSON.stringify(row));

it.each<[string, string, string | Buffer]>([
  ["lines", "a.jsonl", `${FIRST}\n${SECOND}`],
  ["lines with a mark, CRLF and gaps", "a.ndjson", `\ufeff\r\n${FIRST}\r\n \r\n${SECOND}\r\n`],
  ["lines ended by CR", "a.jsonl", `${FIRST}\r${SECOND}\r`],
  ["lines named .json", "a.json", `${FIRST}\n${SECOND}\n`],
  ["lines without a telling name", "dump", `${FIRST}\n${SECOND}\n`],
  ["lines that end in commas", "a.jsonl", `${FIRST},\n${SECOND},\n`],
  ["UTF-16", "a.jsonl", Buffer.from(`\ufeff${FIRST}\r\n${SECOND}`, "utf16le")],
  ["UTF-16 without a mark", "a.json", Buffer.from(JSON.stringify(TWO), "utf16le").swap16()],
  ["windows-1252", "a.jsonl", Buffer.from(`${FIRST}\n${SECOND}`, "latin1")],
  ["a list", "a.json", JSON.stringify(TWO, null, 2)],
  ["a list named .jsonl", "a.jsonl", JSON.stringify(TWO)],
  [
    "indented objects, as jq prints them",
    "a.json",
    TWO.map((row) => JSON.stringify(row, null, 2)).join("\n"),
  ],
  ["objects on one line", "a.json", `${FIRST}${SECOND}`],
])("reads %s", async (_, name, content) => {
  expect(await rowsOf(saved(name, content), {}, open)).toEqual(TWO);
});

it("finds the rows of any list, however the bytes are cut into chunks", () => {
  const rows = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })), { maxLength: 4 });

  const property = fc.property(rows, fc.nat(2), fc.integer({ min: 1, max: 9 }), (given, indent, step) => {
    const bytes = Buffer.from(
      JSON.stringify({ points: 1, result: { other: [{}], points: given } }, null, indent),
    );
    const scanner = new DocumentScanner(["result", "points"]);
    const cutter = new RecordCutter(scanner, 0x0a, { byte: 0, line: 1 });

    const found = [];
    for (let at = 0; at < bytes.length; at += step) {
      for (const record of cutter.cut(bytes.subarray(at, at + step))) {
        if (scanner.isRow) found.push(JSON.parse(record.bytes.toString()));
      }
    }
    scanner.finish();
    expect(JSON.stringify(found)).toBe(JSON.stringify(given));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it("asks before it takes a whole table for one row", async () => {
  const wrapped = saved("a.json", JSON.stringify({ result: { points: TWO }, status: "ok" }));
  await expect(rowsOf(wrapped)).rejects.toThrow("set json_path=result.points");
  expect(await rowsOf(wrapped, { json_path: "result.points" }, open)).toEqual(TWO);
  await expect(rowsOf(wrapped, { json_path: "points" })).rejects.toThrow('no list at json_path "points"');

  await expect(rowsOf(saved("a.json", '{"id":{"0":1},"title":{"0":"a"}}'))).rejects.toThrow(
    'orient="records"',
  );
  expect(await rowsOf(saved("a.json", '{\n"id": 1,\n"items": [{"a": 1}]\n}'))).toEqual([
    { id: 1, items: [{ a: 1 }] },
  ]);
});

describe("shapes", () => {
  const path = saved(
    "a.jsonl",
    '{"id":18446744073709551615,"payload":{"a":1.0,"b":null}}\n{"id":2,"payload":{"a":2}}\n',
  );
  const exact = [
    { id: 18446744073709551615n, payload: { a: float(1), b: null } },
    { id: 2, payload: { a: 2 } },
  ];

  it("open and lossless keep absent keys, nulls and 1.0", async () => {
    expect(await rowsOf(path, {}, open)).toEqual(exact);
    expect(await rowsOf(path, {}, { shape: "lossless" })).toEqual(exact);

    const { schema } = await fileSource({ path }).plan({ shape: "lossless" });
    expect(schema.fields.map(fieldKind)).toEqual([undefined, "json"]);
  });

  it("typed infers over all rows, or rejects what a sample did not show", async () => {
    const late = saved("a.jsonl", '{"a":1}\n{"a":2.5}\n{"a":3,"b":true}\n');
    expect(await rowsOf(late)).toEqual([{ a: float(1) }, { a: 2.5 }, { a: float(3), b: true }]);

    const { rows, rejects } = await outcomeOf(late, { sample_rows: 1 });
    expect(rows).toEqual([{ a: 1 }]);
    expect(rejects.map(({ column }) => column)).toEqual(["a", "b"]);
  });

  it("open warns of a column that may be misspelt", async () => {
    expect((await outcomeOf(path, {}, { ...open, columns: ["paylod"] })).warnings).toEqual([
      expect.stringContaining('"paylod"'),
    ]);
  });
});

it.each(["open", "typed"] as const)("rejects bad lines with their place and text (%s)", async (shape) => {
  const deep = `{"a":${"[".repeat(200)}${"]".repeat(200)}}`;
  const path = saved("a.jsonl", `{"id":1}\n\n{"id":}\n7\n${deep}\n{"id":2}\n{"id":3,"ti`);
  const { rows, rejects } = await outcomeOf(path, {}, { shape });

  expect(rows).toEqual([{ id: 1 }, { id: 2 }]);
  expect(rejects).toMatchObject([
    { row: 2, location: `${path} line 3`, value: '{"id":}' },
    { row: 3, reason: "expected a JSON object, got 7" },
    { row: 4, reason: expect.stringContaining("nested deeper than 128") },
    { row: 6, location: `${path} line 7`, value: '{"id":3,"ti' },
  ]);
});

it("loads a mended rejects file as its rows, and refuses a newer one", async () => {
  const line = (row: unknown, version = 1) => JSON.stringify({ vecferry_reject: version, position: 9, row });
  const path = saved("rejects.jsonl", [line({ id: 1 }), line('{"id":2}'), line(line({ id: 3 }))].join("\n"));

  for (const shape of ["open", "typed"] as const) {
    expect(await rowsOf(path, {}, { shape })).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
  }
  await expect(rowsOf(saved("rejects.jsonl", line({}, 2)))).rejects.toThrow(/version 2.*upgrade/);
});

it("gives each line to one partition, wherever the bounds fall", async () => {
  const rows = Array.from({ length: 6 }, (_, id) => ({ id }));
  const path = saved("a.jsonl", `\ufeff${rows.map((row) => JSON.stringify(row)).join("\n")}`);
  for (const partitions of [2, 3, 5, 7, 28, 100])
    expect(await rowsOf(path, { partitions }, open)).toEqual(rows);
});

it("refuses a line past the limit without reading on", async () => {
  let mebibytes = 0;
  function* endless() {
    yield '{"id":1}\n{"text":"';
    for (const chunk = Buffer.alloc(2 ** 20, "x"); ; mebibytes++) yield chunk;
  }

  const reading = rowsOf("-", { stdin: Readable.from(endless(), { highWaterMark: 1 }) }, open);
  await expect(reading).rejects.toThrow("line 2 is longer than the limit of 64 MiB");
  expect(mebibytes).toBeLessThan(LIMITS.rowBytes / 2 ** 20 + 4);
});
