import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseJson } from "@vecferry/core";
import { startClickHouse, startQdrant } from "@vecferry/testkit";
import ts from "typescript";
import { expect } from "vitest";
import type { Block, Page } from "./pages.ts";
import { runsElsewhere } from "./run-elsewhere.ts";

/** The host `new` is a second Qdrant, for examples that move data between two. */
const USUAL_ADDRESS = /\b(localhost|127\.0\.0\.1|old|new):(6333|6334|8123)\b/g;
const OTHER_SERVER = /localhost|(?:qdrant|clickhouse)\+\w+:\/\/(?!(?:[^@\s/]*@)?127\.0\.0\.1:)/;

export const fileName = ({ title, line }: Block) => title ?? `line-${line}.ts`;

export function examples(page: Page): Block[] {
  return page.blocks.filter(
    (block) => (["ts", "sh"].includes(block.language) || block.title) && !runsElsewhere(page, block),
  );
}

/** Runs examples in order, in `folder`, against servers of their own. `signal` ends one that hangs. */
export async function runExamples(
  path: string,
  blocks: Block[],
  folder: string,
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
): Promise<void> {
  mkdirSync(folder, { recursive: true });

  const mentions = (ports: RegExp) => blocks.some(({ code }) => ports.test(code));
  const qdrant = mentions(/:633[34]\b/) ? await startQdrant() : undefined;
  const second = mentions(/\bnew:633[34]\b/) ? await startQdrant() : undefined;
  const clickhouse = mentions(/:8123\b/) ? await startClickHouse() : undefined;
  const redirect = (text: string) =>
    text.replace(USUAL_ADDRESS, (_, host: string, port: "6333" | "6334" | "8123") => {
      const server = host === "new" ? second : qdrant;
      const urls = { 6333: server?.httpUrl, 6334: server?.grpcUrl, 8123: clickhouse?.url };
      return new URL(urls[port] ?? "").host;
    });

  try {
    for (const block of blocks) {
      const place = `${path}:${block.line}`;
      const code = redirect(block.code);
      expect(code, `${place} names a server that is not a test server`).not.toMatch(OTHER_SERVER);

      const command = prepare({ ...block, code }, folder);
      if (!command) continue;

      const printed = await execute(command, folder, env, place, signal);
      if (block.output)
        expect(comparable(printed), `the output of ${place}`).toEqual(comparable(redirect(block.output)));
    }
  } finally {
    await Promise.all([qdrant?.stop(), second?.stop(), clickhouse?.stop()]);
  }
}

/** The lines of an output. Qdrant gives a payload's keys in any order, so a line with a payload counts by its values. */
function comparable(output: string): unknown[] {
  return output
    .trim()
    .split("\n")
    .map((line) => (/^\{.*"payload":\{.*\}$/.test(line) ? parseJson(line) : line));
}

/** Saves what the block needs saved, and gives the command that runs it, if it is code. */
function prepare(block: Block, folder: string): [string, ...string[]] | undefined {
  if (block.language === "sh") return ["bash", "-euo", "pipefail", "-c", block.code];

  if (block.language !== "ts") {
    writeFileSync(join(folder, fileName(block)), block.code);
    return undefined;
  }

  const script = fileName(block).replace(/ts$/, "js");
  const options = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  writeFileSync(join(folder, script), ts.transpile(block.code, options));
  return [process.execPath, script];
}

function execute(
  [command, ...args]: [string, ...string[]],
  cwd: string,
  variables: NodeJS.ProcessEnv,
  place: string,
  signal: AbortSignal,
): Promise<string> {
  // Where the command is missing, npx must not fetch a stranger's package of that name.
  const env = { ...process.env, ...variables, FORCE_COLOR: undefined, npm_config_yes: "false" };

  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { cwd, env, signal }, (error, stdout, stderr) => {
      if (error)
        reject(
          new Error(`${place} ended with ${error.signal ?? error.code}:\n${stdout.slice(-3000)}${stderr}`),
        );
      else resolve(stdout);
    });
    child.stdin?.end();
  });
}
