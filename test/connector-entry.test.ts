import { readFileSync } from "node:fs";
import * as entry from "@vecferry/core/connector";
import { expect, it } from "vitest";

it("the guide's table names every value of the entry for authors", () => {
  const guide = readFileSync(new URL("../docs/write-a-connector.md", import.meta.url), "utf8");
  const table = guide.slice(guide.indexOf("## The entry for authors"));
  expect(Object.keys(entry).filter((name) => !table.includes(`\`${name}\``))).toEqual([]);
});
