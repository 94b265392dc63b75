import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringifyJson } from "@vecferry/core";
import { describe, expect, it } from "vitest";
import { writeFile } from "../src/index.ts";
import { noticedOutcome, type Options, rowsOf, saved, scratch, sparkSchema } from "./scratch.ts";

const read = (name: string, content: string, options?: Options) =>
  noticedOutcome(saved(name, content), options);
const texts = async (name: string, content: string, options?: Options) =>
  (await rowsOf(saved(name, content), options)).map(({ text }) => text);
const table = (delimiter: string, cells: string[]) =>
  `id${delimiter}text\n${cells.map((cell, id) => `${id}${delimiter}${cell}\n`).join("")}`;

/** More than the first rows, and more than the first bytes, from which a dialect is guessed. */
const FILLER = Array.from({ length: 150 }, () => "x".repeat(2000));

describe.each([
  ["a.tsv", "\t"],
  ["a.csv", "|"],
])("%s without quoting", (name, delimiter) => {
  const story = ['"It began', "and went on", 'to the end."'];

  it.each([[[]], [FILLER]])("is not merged into one row where a quoted cell fits as well", async (before) => {
    const content = table(delimiter, [...before, ...story]);
    await expect(texts(name, content)).rejects.toThrow("set quote=none");
    expect(await texts(name, content, { quote: "none" })).toEqual([...before, ...story]);
    expect(await texts(name, content, { quote: '"' })).toHaveLength(before.length + 1);
  });

  it.each([
    [[...story, 'a 5" disk']],
    [['"Hello"', 'He said "hi"']],
    [['"never closed', "more"]],
    [['"one', '"two', "three"]],
  ])("keeps its quotes where no quoting explains them: %j", async (cells) => {
    const { rows, codes, rejects } = await read(name, table(delimiter, cells));
    expect([rows.map(({ text }) => text), codes, rejects]).toEqual([cells, ["csv_quoting_guessed"], []]);
  });

  it("says so when it removes quotes that nothing needed", async () => {
    expect(await read(name, table(delimiter, ['"Hello"', "x"]))).toMatchObject({
      rows: [{ text: "Hello" }, { text: "x" }],
      codes: ["csv_quotes_removed"],
    });
  });

  it("is told from a file whose cell really spans lines", async () => {
    expect(await read(name, table(delimiter, ['"one\ntwo"', "C:\\new"]))).toMatchObject({
      rows: [{ text: "one\ntwo" }, { text: "C:\\new" }],
      codes: [],
    });
  });
});

describe("a database's escapes", () => {
  const escaped = ["one\\ntwo\\tthree", "C:\\\\new", "\\\\N", "", '"as is"'];
  const decoded = ["one\ntwo\tthree", "C:\\new", "\\N", "", '"as is"'];

  it("are decoded where \\N shows a database", async () => {
    expect(await texts("a.tsv", `${table("\t", [...FILLER, ...escaped, "\\N"])}\\.\n`)).toEqual([
      ...FILLER,
      ...decoded,
      null,
    ]);
  });

  it("otherwise wait for an option", async () => {
    const content = table("\t", escaped.slice(0, 2));
    await expect(texts("a.tsv", content)).rejects.toThrow("escape=none");
    expect(await texts("a.tsv", content, { quote: "none", escape: "\\" })).toEqual(decoded.slice(0, 2));
    expect(await texts("a.tsv", content, { escape: "none" })).toEqual(escaped.slice(0, 2));
  });

  it("include MySQL's line break after a backslash", async () => {
    expect(await texts("a.tsv", table("\t", ["a\\\nb\\\tc"]), { quote: "none", escape: "\\" })).toEqual([
      "a\nb\tc",
    ]);
  });

  it("are not seen in Windows paths", async () => {
    expect(await texts("a.tsv", table("\t", ["C:\\new", "C:\\Users"]))).toEqual(["C:\\new", "C:\\Users"]);
  });
});

describe("a dialect holds for the whole file", () => {
  const late = table(",", ['"a, b\\\\"', ...FILLER, '"say \\"hi\\""']);
  const schema = sparkSchema({ text: "string" });

  it.each([{}, { schema }])("when the first escaped quote comes late (%#)", async (options) => {
    expect(await texts("a.csv", late, options)).toEqual(["a, b\\", ...FILLER, 'say "hi"']);
  });

  it("and past a sample, a row in another dialect is a reject that names the option", async () => {
    const reasons = async (name: string, content: string) =>
      (await read(name, content, { sample_rows: 5 })).rejects.map(({ reason }) => reason);

    expect(await reasons("a.csv", late)).toEqual([expect.stringContaining("escape=")]);
    for (const cells of [['"a', 'b"'], ["a\\nb"]]) {
      expect(await reasons("a.tsv", table("\t", [...FILLER, ...cells]))).toEqual([
        expect.stringContaining("quote=none"),
      ]);
    }
  });

  it("and for the parts of a folder that show no escaped quote themselves", async () => {
    const folder = scratch();
    writeFileSync(join(folder, "part-0.csv"), table(",", ['"a, b\\\\c"']));
    writeFileSync(join(folder, "part-1.csv"), table(",", ['"say \\"hi\\""']));
    expect((await rowsOf(folder)).map(({ text }) => text)).toEqual(["a, b\\c", 'say "hi"']);
  });

  it("when only the first rows quote every cell, or have a space after each comma", async () => {
    const quoted = `"text","n"\n${'"12",\n'.repeat(150)}"13",7\n`;
    expect((await texts("a.csv", quoted)).at(0)).toBe("12");
    expect((await texts("a.csv", `id, text\n${"1, a\n".repeat(150)}2,b \n`)).at(-1)).toBe("b ");
  });

  it("when lines end in CR and a cell holds LF", async () => {
    expect(await texts("a.csv", 'id,text\r1,"a\nb"\r2,c\r')).toEqual(["a\nb", "c"]);
  });
});

describe("what a read changes or passes over is a notice", () => {
  const content = "text\n'@ann was here'\n'=1\n'tis\n";

  it("an apostrophe, unless the option is set either way", async () => {
    expect((await read("a.csv", content)).notices).toEqual([
      { code: "formula_guard_removed", count: 2, message: expect.stringContaining("guard_formulas=false") },
    ]);
    expect((await read("a.csv", content, { guard_formulas: true })).notices).toEqual([]);
    expect(await read("a.csv", content, { guard_formulas: false })).toMatchObject({
      rows: [{ text: "'@ann was here'" }, { text: "'=1" }, { text: "'tis" }],
      notices: [],
    });
  });

  it.each([
    ["csv_empty_rows_skipped", 2, "a,b\n1,2\n,\n\n,\n"],
    ["csv_empty_rows_skipped", 1, "a\n1\n\n2\n"],
    ["csv_header_repeated", 2, "a,b\n1,2\na,b\n3,4\na,b\n"],
    ["csv_null_words", 2, "a\n1\nNA\nNULL\n"],
    ["csv_title_skipped", 1, "Films\na,b\n1,2\n"],
    ["csv_column_renamed", 1, "a,a\n1,2\n"],
  ])("%s, counted once (%i)", async (code, count, text) => {
    expect((await read("a.csv", text)).notices).toMatchObject([{ code, count }]);
  });
});

it.each(["6ba7b810-9dad-11d1-80b4-00c04fd430c8\tHeat", "Heat\t\\N", "2024-03-05 10:20:30\tHeat"])(
  "does not take the first row of a dump for names: %s",
  async (line) => {
    await expect(read("a.tsv", `${line}\n${line}\n`)).rejects.toThrow("header=false");
  },
);

it("reads a mended row by the options of its file", async () => {
  const options = { quote: "none", guard_formulas: false, null_values: ["-"] } as const;
  const [reject] = (await read("a.tsv", 'a\tb\tc\nx\ty\tz\n"x"\t\'=y\n', options)).rejects;
  const line = stringifyJson({
    vecferry_reject: 1,
    row: `${reject?.value}\t-`,
    layout: reject?.layout ?? null,
  });
  expect(await rowsOf(saved("rejects.jsonl", line))).toEqual([{ a: '"x"', b: "'=y", c: null }]);
});

it("writes a TSV whose cell spans lines so that it reads back", async () => {
  const [path, rows] = [scratch("a.tsv"), [{ text: "It began\nand went on" }]];
  await writeFile(path, rows);
  expect(await rowsOf(path)).toEqual(rows);
});
