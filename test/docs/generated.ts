import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { root } from "./pages.ts";

export function markdownTable(header: string[], rows: string[][]): string {
  const lines = [header, header.map(() => "---"), ...rows];
  return lines
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`)
    .join("");
}

/** The formatter pads a table's cells, which must not count as a difference. */
const unpadded = (table: string) => table.replace(/ +/g, " ").replace(/-{3,}/g, "---").trim().split("\n");

/**
 * Checks that a page holds `table` after its comment `<!-- generated:NAME -->`. With VECFERRY_UPDATE_DOCS=1 it first
 * writes the table there.
 */
export function expectGeneratedTable(page: string, name: string, table: string): void {
  const path = join(root, page);
  const section = new RegExp(`(<!-- generated:${name} -->\n+)((?:\\|.*\n)*)`);

  if (process.env.VECFERRY_UPDATE_DOCS) {
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(section, (_, comment) => comment + table),
    );
  }

  const found = section.exec(readFileSync(path, "utf8"))?.[2] ?? "";
  expect(unpadded(found), `Run "npm run docs" to bring ${page} up to date.`).toEqual(unpadded(table));
}
