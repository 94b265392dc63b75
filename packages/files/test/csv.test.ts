import { readFileSync } from "node:fs";
import { float, type Row, stringifyJson } from "@vecferry/core";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { csvScanner, splitCells } from "../src/csv/split-cells.ts";
import { writeFile } from "../src/index.ts";
import { RecordCutter, type TextRecord } from "../src/text/cut-records.ts";
import { type Options, outcomeOf, rowsOf, saved, scratch } from "./scratch.ts";

const FILMS = [
  { id: 1, title: "Amélie", price: 12.5, vector: Float64Array.of(0.1, 2) },
  { id: 2, title: "Heat", price: 1234.75, vector: Float64Array.of(-0.5, 0.00001) },
];
const CLEAN = 'id,title,price,vector\n1,Amélie,12.5,"[0.1, 2]"\n2,Heat,1234.75,"[-0.5, 1e-05]"\n';
const SEMICOLONS = "id;title;price;vector\n1;Amélie;12,5;[0.1, 2]\n2;Heat;1.234,75;[-0,5 0,00001]\n";

const csv = (content: string | Buffer, options?: Options) => outcomeOf(saved("a.csv", content), options);
const cells = async (content: string, options?: Options) =>
  (await csv(content, options)).rows.map(({ a }) => a);

describe("a file as people save it reads like a clean one", () => {
  it.each<[string, string | Buffer]>([
    ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["CR alone", CLEAN.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["UTF-32", Buffer.from(Uint32Array.from(`\ufeff${CLEAN}`, (letter) => letter.charCodeAt(0)).buffer)],
    ["windows-1252", Buffer.from(CLEAN, "latin1")],
    ["semicolons and decimal commas", SEMICOLONS],
    ["Excel's sep line", `sep=;\n${SEMICOLONS}`],
    [
      "tabs and thousands",
      SEMICOLONS.replace(/;(?! )/g, "\t")
        .replace("12,5", "12.5")
        .replace("1.234,75", "1,234.75"),
    ],
    ["a title and blank rows", `Films, March 2024\n\n${CLEAN.replace("\n2", "\n,,,\n\n2")}\n`],
    ["a title padded with commas", `Films,,,\n,,,\n${CLEAN}`],
    ["a space after each comma", CLEAN.replace(/,(?! )/g, ", ")],
    ["spaces around the names", CLEAN.replace("id,title,", " id,title  ,")],
    ["a comma that ends each line", CLEAN.replaceAll("\n", ",\n")],
    [
      "quotes around everything",
      CLEAN.replace(/"[^"]*"|[^,\n]+/g, (cell) => `"${cell.replaceAll('"', "")}"`),
    ],
    ["a repeated header", CLEAN.replace("\n2", "\nid,title,price,vector\n2")],
    [
      "NumPy's vectors",
      CLEAN.replace("[0.1, 2]", "[0.1\n 2.  ]").replace("[-0.5, 1e-05]", "[-5.e-01  1.e-05]"),
    ],
    [
      "Python's vectors",
      CLEAN.replace("[0.1, 2]", "array([0.1, 2. ], dtype=float32)").replace("-0.5", "np.float32(-0.5)"),
    ],
  ])("%s", async (_, content) => {
    const { rows, rejects } = await csv(content);
    expect({ rows, rejects }).toEqual({ rows: FILMS, rejects: [] });
  });

  it("names in another case, where a request or a schema names them", async () => {
    const path = saved("a.csv", "ID,Title\n007,a\n");
    const schema = { type: "struct", fields: [{ name: "id", type: "long" }] };

    expect(await rowsOf(path, {}, { columns: ["title"] })).toEqual([{ title: "a" }]);
    expect(await rowsOf(path, { schema: JSON.stringify(schema) })).toEqual([{ id: 7 }]);
  });
});

describe("nothing is misread in silence", () => {
  it.each([
    ["007", "12"],
    ["+4930123", "1"],
    ["123456789012345678901234567890", "1"],
    ["0.12345678901234567890123", "0.5"],
    ["9007199254740993", "0.5"],
    ["01/02/2024", "03/04/2024"],
    ["1e999", "1"],
    ["NA", "US"],
  ])("%s beside %s stays text", async (...column) => {
    expect(await cells(`a,b\n${column.map((cell) => `${cell},x\n`).join("")}`)).toEqual(column);
  });

  it("a quoted number stays text, also with a tab beside it between tabs", async () => {
    expect(await cells('a\tb\n"0\t"\t1\n"1"\t2\n')).toEqual(["0\t", "1"]);
    expect(await cells('a\tb\n"0\t"\t1\n')).toEqual(["0\t"]);
  });

  it("numbers keep all their digits, and NA among them is null", async () => {
    expect(await cells("a\n9007199254740993\nNA\n")).toEqual([9007199254740993n, null]);
    expect(await cells("a\n1.000000000000000056e-01\n2\n")).toEqual([0.1, float(2)]);
  });

  it("1.234 between semicolons waits for the option decimal", async () => {
    const content = "a;b\n1.234;x\n";
    expect(await csv(content)).toMatchObject({
      rows: [{ a: "1.234" }],
      warnings: [expect.stringContaining("decimal")],
    });
    expect(await cells(content, { decimal: "," })).toEqual([1234]);
    expect(await cells(content, { decimal: "." })).toEqual([1.234]);
  });

  it("a word that turns a column of numbers into text is pointed out", async () => {
    expect((await csv("a,b\n1,x\n2,y\nTotal,z\n")).warnings).toEqual([
      expect.stringContaining('line 4 has the text "Total"'),
    ]);
  });

  it("windows-1252 is announced, and any other code page must be named", async () => {
    const western = await csv(Buffer.from("a\n5 \x80 \x93x\x94\n", "latin1"));
    expect(western).toMatchObject({
      rows: [{ a: "5 € “x”" }],
      warnings: [expect.stringContaining("windows-1252")],
    });

    const russian = Buffer.from("a\n\xcf\xf0\xe8\xe2\xe5\xf2\n", "latin1");
    await expect(csv(russian)).rejects.toThrow("option encoding");
    expect((await csv(russian, { encoding: "cp1251" })).rows).toEqual([{ a: "Привет" }]);
  });

  it("a first row of data is not taken for names", async () => {
    await expect(csv("1,Heat\n2,Up\n")).rejects.toThrow("header=false");
    expect((await csv("1,Heat\n", { header: false })).rows).toEqual([{ column_1: 1, column_2: "Heat" }]);
  });

  it("one column of text with commas is not taken for a title above a table", async () => {
    expect(await csv("a\nplain\nyes, but\nmore\n")).toMatchObject({
      rows: [{ a: "plain" }, { a: "more" }],
      rejects: [{ value: "yes, but" }],
    });
  });

  it("two columns of one name are both kept", async () => {
    expect((await csv("a,a\n1,2\n")).rows).toEqual([{ a: 1, a_2: 2 }]);
  });

  it("rows that do not line up, abbreviated vectors and a cut last row are rejects", async () => {
    const { rows, rejects } = await csv(
      `${CLEAN}3,Up, Down,1,[1]\n4,Up\n5,Up,1,[0.1 ... 0.2]\n6,Up,1,"[0.1, 0`,
    );
    expect(rows).toEqual(FILMS);
    expect(rejects.map(({ row, reason }) => [row, reason])).toEqual([
      [3, expect.stringContaining("has 5 cells")],
      [4, expect.stringContaining("has 2 cells")],
      [5, expect.stringContaining("NumPy left out")],
      [6, expect.stringContaining("never ends")],
    ]);
  });
});

it("a rejected row loads from the rejects file once its text is mended", async () => {
  const [reject] = (await csv(`${CLEAN}3,Up, Down,1.5,[1]\n`)).rejects;
  const rejectsFile = (row: string) =>
    saved("rejects.jsonl", stringifyJson({ vecferry_reject: 1, row, layout: reject?.layout ?? null }));
  const text = String(reject?.value);

  await expect(rowsOf(rejectsFile(text), {}, { shape: "open" })).rejects.toThrow(
    "still does not have the 4 cells",
  );
  expect(await rowsOf(rejectsFile(text.replace("Up, Down", '"Up, Down"')), {}, { shape: "open" })).toEqual([
    { id: 3, title: "Up, Down", price: 1.5, vector: [1] },
  ]);
});

it("reads long vectors, with odd numbers and nulls among the usual ones", async () => {
  const usual = Array.from({ length: 20 }, (_, at) => Math.sin(at + 1) / 10);
  const vectors = [usual, [...usual, 1e-9, 0, -3, ...usual]];
  const content = `a\n${vectors.map((vector) => `"[${vector.join(", ")}]"\n`).join("")}`;

  expect(await cells(content)).toEqual(vectors.map((vector) => Float64Array.from(vector)));
  expect(await cells(`${content}"[${usual},null]"\n`)).toContainEqual([...usual, null]);
});

it("refuses more columns than the limit", async () => {
  const header = Array.from({ length: 10_001 }, (_, at) => `c${at}`).join();
  await expect(csv(`${header}\n`)).rejects.toMatchObject({ code: "limit_exceeded" });
});

describe("output", () => {
  it("guards formulas, unless asked not to", async () => {
    const rows = ["=1+1", "+x", "-x", "@x", "\tx", "'=x", "-1.5"].map((text) => ({ "=name": text, n: -1 }));
    const [guarded, raw] = [scratch("a.csv"), scratch("a.csv")];
    await writeFile(guarded, rows);
    await writeFile(raw, rows, { guard_formulas: false });

    const firstCells = (path: string) => parse(readFileSync(path)).map(([cell]) => cell);
    expect(firstCells(guarded)).toEqual(["'=name", "'=1+1", "'+x", "'-x", "'@x", "'\tx", "''=x", "-1.5"]);
    expect(firstCells(raw)).toEqual(["=name", ...rows.map((row) => row["=name"])]);
    expect(await rowsOf(guarded)).toEqual(rows);
  });

  it("gives back any text and any null as it was", async () => {
    const pieces = [
      '"',
      ",",
      ";",
      "\t",
      "\n",
      "\r",
      " ",
      "\\",
      "'",
      "=",
      "#",
      "1",
      "0",
      ".",
      "a",
      "b",
      "N",
      "é",
      "true",
      "NA",
    ];
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(""));
    const tables = fc.constantFrom(["a"], ["a", "b"], ["a", "1", " b"]).chain((names) =>
      fc.array(fc.record(Object.fromEntries(names.map((name) => [name, fc.option(text)]))), {
        minLength: 1,
        maxLength: 4,
      }),
    );

    const property = fc.asyncProperty(tables, fc.constantFrom("csv", "tsv"), async (rows: Row[], format) => {
      const path = scratch(`any.${format}`);
      await writeFile(path, rows);
      expect(await rowsOf(path)).toEqual(rows);
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.VECFERRY_FUZZ_RUNS ?? 100) });
  });
});

it("splits cells as csv-parse does, however the bytes are cut into chunks", () => {
  const syntax = { delimiter: ",", escape: '"' };
  const texts = fc
    .array(fc.constantFrom('"', '""', ",", "\n", "a", "é"), { maxLength: 14 })
    .map((parts) => parts.join(""));

  const property = fc.property(texts, fc.integer({ min: 1, max: 5 }), (text, step) => {
    const bytes = Buffer.from(text);
    const cutter = new RecordCutter(csvScanner(syntax, 0x0a), 0x0a, { byte: 0, line: 1 });
    const records: TextRecord[] = [];
    for (let at = 0; at < bytes.length; at += step)
      records.push(...cutter.cut(bytes.subarray(at, at + step)));
    const split = () =>
      [...records, ...cutter.rest()].map((record) =>
        splitCells(record.bytes.toString(), syntax, 99).map((cell) => cell.text),
      );

    let expected: string[][];
    try {
      expected = parse(text, { relax_column_count: true });
    } catch (error) {
      // A stray quote inside a bare cell is text to us, and an error to csv-parse.
      if ((error as { code: string }).code === "CSV_QUOTE_NOT_CLOSED") expect(split).toThrow("never ends");
      return;
    }
    expect(split()).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
