// Runs against the built packages: `npm test` builds them first.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { createTempFolder } from "@vecferry/testkit";
import { afterAll, describe, expect, it } from "vitest";
import { allPages, type Page, readPage, root } from "./docs/pages.ts";
import { createProject } from "./docs/project.ts";
import { examples } from "./docs/run-examples.ts";
import { isQuick, runPageIn } from "./docs/run-page.ts";

const pages = allPages();
const project = createTempFolder("docs");
createProject(project.path);
afterAll(project.remove);

const runPage = (page: Page) => runPageIn(project.path, page);

describe.concurrent("the examples run", () => {
  for (const page of pages.filter((each) => examples(each).length > 0 && isQuick(each))) {
    it(page.path, () => runPage(page), 180_000);
  }
});

it("fails an example that exits with an error or prints something else", async () => {
  const run = (code: string, output?: string) =>
    runPage({ path: "made-up.md", prose: "", blocks: [{ language: "sh", line: 7, code, output }] });

  await expect(run("false | cat\necho on")).rejects.toThrow("made-up.md:7 ended with 1");
  await expect(run("echo this", "that")).rejects.toThrow("the output of made-up.md:7");
});

// A JavaScript block with a title is a module, which a later command of its page loads.
it("every block is in a language that is run, or is plain data", () => {
  const known = ["ts", "sh", "python", "text", "json", "jsonl", "csv", "sql", "yaml", "mermaid"];
  const unknown = pages.flatMap(({ path, blocks }) =>
    blocks
      .filter(({ language, title }) => !known.includes(language) && !(language === "js" && title))
      .map(({ line }) => `${path}:${line}`),
  );
  expect(unknown).toEqual([]);
});

it("every relative link leads to a file, and to a heading if it names one", () => {
  const broken = pages.flatMap((page) =>
    relativeLinks(page)
      .filter((link) => !resolves(link, page))
      .map((link) => `${page.path}: ${link}`),
  );
  expect(broken).toEqual([]);
});

function relativeLinks({ prose }: Page): string[] {
  return [...prose.replace(/`[^`\n]*`/g, "").matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(
    ([, link]) => link as string,
  );
}

function resolves(link: string, page: Page): boolean {
  const [file, anchor] = link.split("#");
  const path = file ? join(dirname(page.path), file) : page.path;
  if (!existsSync(join(root, path))) return false;
  if (!anchor || !path.endsWith(".md")) return true;

  const headings = [...readPage(path).prose.matchAll(/^#+ (.*)/gm)].map(([, heading = ""]) =>
    heading.toLowerCase(),
  );
  return headings.some((heading) => heading.replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-") === anchor);
}
