// What `npm test` has no time or no server for. It runs against the built packages, with their types.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { createTempFolder } from "@vecferry/testkit";
import ts from "typescript";
import { afterAll, expect, it } from "vitest";
import { allPages } from "./docs/pages.ts";
import { createProject } from "./docs/project.ts";
import { fileName } from "./docs/run-examples.ts";
import { isQuick, runPageIn } from "./docs/run-page.ts";

const pages = allPages();
const project = createTempFolder("docs");
createProject(project.path);
afterAll(project.remove);

for (const page of pages.filter((each) => !isQuick(each))) {
  // On a new machine the time includes installing the server.
  it(`the examples of ${page.path} run`, () => runPageIn(project.path, page), 600_000);
}

it("the TypeScript examples type-check", () => {
  const folder = join(project.path, "check");
  const files = pages.flatMap((page) =>
    page.blocks
      .filter(({ language }) => language === "ts")
      .map((block) => {
        const file = join(folder, page.path, fileName(block));
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, block.code);
        return file;
      }),
  );

  const program = ts.createProgram(files, {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    typeRoots: [join(project.path, "node_modules/@types")],
  });
  const problems = ts
    .getPreEmitDiagnostics(program)
    .map(
      ({ file, messageText }) =>
        `${relative(folder, file?.fileName ?? folder)}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
  expect(problems).toEqual([]);
}, 120_000);
