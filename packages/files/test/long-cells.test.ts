import { expect, it } from "vitest";
import { splitCells } from "../src/csv/split-cells.ts";

it.each([
  ['"', '""', '"'],
  ["\\", '\\"\\\\""', '"\\"'],
])("unescapes a long cell under the escape %s, wherever its pieces are cut", (mark, written, meant) => {
  for (const lead of ["", "a", "😀b", "abcde"]) {
    const [cell] = splitCells(
      `"${lead}${`${written}😀`.repeat(40_000)}"`,
      { delimiter: ",", escape: mark },
      2,
    );
    expect(cell?.text === lead + `${meant}😀`.repeat(40_000)).toBe(true);
  }
});
