import type { Block, Page } from "./pages.ts";

/** Commands that cannot run inside the docs test, and what runs them instead. */
const COMMANDS: [command: RegExp, runBy: string][] = [
  [/^npm (test|run (build|lint|typecheck|test:install|test:servers))$|^\.ci\/run$/, ".ci/run"],
  [/^npm run (build:wheel|build:jar|test:spark)$|^pip install |--engine spark /, "npm run test:spark"],
  [/^npm run test:faults\b/, ".ci/run"],
  [/^npm run demo\b/, "apps/demo/test"],
  [/^npm run (pack|release)\b|^npm install --global |^git clone |^cd vecferry$/, "npm run test:install"],
];

/** Pages whose every example is run by another suite. */
const PAGES: Record<string, string> = {
  "docs/install.md": "npm run test:install",
  "docs/guides/run-on-spark.md": "npm run test:spark",
};

export function runsElsewhere(page: Page, block: Block): boolean {
  if (page.path in PAGES) return true;
  if (block.language !== "sh") return false;

  const lines = block.code.replaceAll("\\\n", " ").split("\n");
  const commands = lines.map((line) => line.replace(/(^|\s)#.*/, "").trim()).filter(Boolean);
  return commands.every((command) => COMMANDS.some(([pattern]) => pattern.test(command)));
}
