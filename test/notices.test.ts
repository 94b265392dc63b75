// After you add or change a notice, run this file with VECFERRY_UPDATE_DOCS=1 to rewrite the table.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";

const PAGE = new URL("../docs/notices.md", import.meta.url);
const TABLE = /^\| Code .*\n(\|.*\n)+/m;
const KINDS = ["loss", "change", "caution"];

const modules = import.meta.glob("../packages/*/src/**/*notices.ts", { eager: true });
const notices = Object.values(modules)
  .flatMap((module) => Object.values(module).filter((each) => typeof each === "object"))
  .flatMap((definitions) => Object.entries(definitions).filter(([, maker]) => KINDS.includes(maker?.kind)))
  .sort(([left], [right]) => left.localeCompare(right, "en"));

const cellsOf = (table: string) => table.replace(/ +/g, " ").replace(/-{3,}/g, "---").split("\n");

it("gives every notice a code of its own", () => {
  const codes = notices.map(([code]) => code);
  expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
});

it("lists every notice in the docs", () => {
  const rows = notices.map(([code, { kind, meaning }]) => `| \`${code}\` | ${kind} | ${meaning} |\n`);
  const table = `| Code | Kind | Meaning |\n| --- | --- | --- |\n${rows.join("")}`;
  if (process.env.VECFERRY_UPDATE_DOCS)
    writeFileSync(
      PAGE,
      readFileSync(PAGE, "utf8").replace(TABLE, () => table),
    );

  expect(cellsOf(TABLE.exec(readFileSync(PAGE, "utf8"))[0])).toEqual(cellsOf(table));
});
