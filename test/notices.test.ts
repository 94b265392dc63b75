// The table in docs/notices.md is generated from the packages' definitions, by `npm run docs`.
import { expect, it } from "vitest";
import { expectGeneratedTable, markdownTable } from "./docs/generated.ts";

const KINDS = ["loss", "change", "caution"];

const modules = import.meta.glob("../packages/*/src/**/*notices.ts", { eager: true });
const notices = Object.values(modules)
  .flatMap((module) => Object.values(module).filter((each) => typeof each === "object"))
  .flatMap((definitions) => Object.entries(definitions).filter(([, maker]) => KINDS.includes(maker?.kind)))
  .sort(([left], [right]) => left.localeCompare(right, "en"));

it("gives every notice a code of its own", () => {
  const codes = notices.map(([code]) => code);
  expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
});

it("lists every notice in the docs", () => {
  const rows = notices.map(([code, { kind, meaning }]) => [`\`${code}\``, kind, meaning]);
  expectGeneratedTable("docs/notices.md", "notices", markdownTable(["Code", "Kind", "Meaning"], rows));
});
